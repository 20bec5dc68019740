"""What a kind of filing must say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from django.urls import reverse

from fueleu.rules.figures import grouped, hours
from fueleu.rules.findings import Severity
from fueleu.rules.voyages.coverage import Coverage, length_of
from fueleu.rules.voyages.hours import Cover
from reports.filings.document import Content, Document, Lack
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.presentation.coverage_view import CoverageView
from reports.workflow.deadlines import Due
from reports.workings import kept_for_year

SubjectT = TypeVar("SubjectT", ShipSubject, CompanySubject)


@dataclass(frozen=True)
class ExtraFile(Generic[SubjectT]):
    """A download beside the PDF and the workbook, such as a regulator's upload file."""

    key: str
    """Its format's name in addresses and in `--format`, such as "ports-xml"."""
    label: str
    write: Callable[[SubjectT], bytes]
    ending: str = "xml"
    content_type: str = "application/xml"


class Filing(ABC, Generic[SubjectT]):
    """Lists ask `touches`, `due` and `lacks` of a whole fleet, so those must not read the log."""

    name: ClassVar[str]
    """In addresses and in `--document`."""
    title: ClassVar[str]
    source: ClassVar[str]
    needs: ClassVar[Sequence[str]] = ()
    """The keys of the particulars without which it is a draft."""
    is_on_todo_list: ClassVar[bool] = True
    extra_files: Sequence[ExtraFile[SubjectT]] = ()

    @abstractmethod
    def touches(self, subject: SubjectT) -> bool:
        """A subject that it does not touch never sees it."""

    @abstractmethod
    def due(self, subject: SubjectT) -> Due | None:
        """None if the law sets no day. A deadline that is near joins the home page's list."""

    @abstractmethod
    def build(self, subject: SubjectT) -> Content: ...

    @abstractmethod
    def document(self, subject: SubjectT) -> Document: ...

    def title_for(self, subject: SubjectT) -> str:
        return self.title

    def other_lacks(self, subject: SubjectT) -> Iterable[Lack]:
        """What it lacks beside particulars and the log."""
        return ()

    def lacks(self, subject: SubjectT) -> list[Lack]:
        return [*subject.particulars.lacks(self.needs), *self.other_lacks(subject)]

    def _all_lacks(self, subject: SubjectT, content: Content) -> tuple[Lack, ...]:
        printed: list[Lack] = [cell.lack for cell in content.cells() if cell.lack]
        return tuple(dict.fromkeys([*self.lacks(subject), *printed]))


class ShipFiling(Filing[ShipSubject]):
    rests_on_log: ClassVar[bool] = True
    """Whether a partial log, or a finding that blocks, makes it a draft.

    What such a filing builds is kept, so it may read only the ship's records and the particulars.
    """
    has_partial_report: ClassVar[bool] = True
    """Whether the company that handed a ship over files it for its own part of the year."""

    def title_for(self, subject: ShipSubject) -> str:
        is_partial = self.has_partial_report and subject.transferred_on
        return f"{self.title} (partial)" if is_partial else self.title

    def lacks(self, subject: ShipSubject) -> list[Lack]:
        return [*(log_lacks(subject) if self.rests_on_log else ()), *super().lacks(subject)]

    def document(self, subject: ShipSubject) -> Document:
        content, identity = self._content(subject), subject.identity
        return Document(
            *(self.name, self.title_for(subject), self.source, subject.year),
            *(identity.name, identity.imo, identity.company),
            content=content,
            lacks=self._all_lacks(subject, content),
            marks=tuple(log_marks(subject)) if self.rests_on_log else (),
        )

    def _content(self, subject: ShipSubject) -> Content:
        if subject.handover or not self.rests_on_log:
            return self.build(subject)
        given = subject.identity, subject.has_ship, subject.particulars.of_company()
        return kept_for_year(
            subject.ship_year, self.name, Content, lambda: self.build(subject), given=given
        )


class CompanyFiling(Filing[CompanySubject]):
    def document(self, subject: CompanySubject) -> Document:
        content, name = self.build(subject), subject.company.name
        return Document(
            *(self.name, self.title_for(subject), self.source, subject.year, name, "", name),
            content=content,
            lacks=self._all_lacks(subject, content),
        )


def coverage_of_subject(subject: ShipSubject) -> Coverage | None:
    return (subject.assessment.coverage or None) if subject.handover else subject.ship_year.coverage


def log_lacks(subject: ShipSubject) -> Iterator[Lack]:
    def path(route: str) -> str:
        if subject.handover:
            return reverse("partial-report", args=[subject.handover.pk])
        return reverse(route, args=[subject.ship.pk, subject.year])

    coverage, blocking = coverage_of_subject(subject), subject.ship_year.blocking
    if coverage and (lacking := hours(length_of(coverage.of(Cover.MISSING)))) >= 1:
        yield Lack(f"The log for {grouped(lacking)} h of the year", path("year-gaps"))
    if subject.handover:
        blocking = sum(one.severity is Severity.BLOCKING for one in subject.assessment.findings)
    elif subject.ship_year.lacks_other_company_part and not subject.transferred_on:
        yield Lack("The log of the other company's part of the year", path("year-gaps"))
    if blocking:
        yield Lack(
            f"Corrections for the findings that must be fixed ({blocking})", path("ship-year")
        )


def log_marks(subject: ShipSubject) -> Iterator[str]:
    if coverage := coverage_of_subject(subject):
        if subject.transferred_on:
            yield f"The company's part of the year, until the transfer on {subject.transferred_on}"
        if coverage.of(Cover.MISSING) or not subject.transferred_on:
            yield from filter(None, [CoverageView(coverage).data_until])
        if estimated := hours(length_of(coverage.of(Cover.ESTIMATED))):
            yield f"{grouped(estimated)} h rest on estimates"
