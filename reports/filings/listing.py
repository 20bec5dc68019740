"""Each filing's deadline and what it lacks, for the Filings pages and the API."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import reverse

from reports.filings.document import Document, Lack
from reports.filings.files import Subject, current_documents, formats_of
from reports.filings.filing import Filing, ShipFiling
from reports.filings.fueleu_report import FuelEuReport
from reports.filings.registry import all_filings, filings_of_company, filings_of_ship
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.workflow.deadlines import Due

# A company's document reads the log of every ship, so a list builds it only for a small fleet.
MOST_SHIPS_TO_BUILD = 10


@dataclass
class Listed:
    filing: Filing[Any]
    subject: Subject
    document: Document | None = None
    """Some of what it lacks shows only once it is built."""

    @property
    def is_checked_in_full(self) -> bool:
        return self.document is not None

    @property
    def title(self) -> str:
        return self.filing.title_for(self.subject)

    @cached_property
    def due(self) -> Due | None:
        return self.filing.due(self.subject)

    @cached_property
    def lacks(self) -> list[Lack]:
        if self.document:
            return list(self.document.lacks)
        return list(dict.fromkeys(self.filing.lacks(self.subject)))

    @property
    def status(self) -> str:
        """It claims no more than was checked."""
        if self.lacks:
            return "Draft" if self.is_checked_in_full else "Draft; open it to check the rest"
        if self.is_checked_in_full:
            return "Nothing is missing"
        if isinstance(self.filing, ShipFiling) and self.filing.rests_on_log:
            return "Particulars and log are complete; open it to check the rest"
        return "Nothing is known to be missing; open it to check the rest"

    @property
    def missing_particulars(self) -> list[Lack]:
        return [lack for lack in self.lacks if lack.particular]

    @property
    def other_lacks(self) -> list[Lack]:
        return [lack for lack in self.lacks if not lack.particular]

    @property
    def formats(self) -> dict[str, str]:
        return formats_of(self.filing)

    @property
    def path(self) -> str:
        return f"{filings_path(self.subject)}{self.filing.name}/"

    @property
    def particulars_path(self) -> str:
        return f"{filings_path(self.subject)}#particulars"


def filings_path(subject: Subject) -> str:
    if isinstance(subject, CompanySubject):
        return reverse("company-filings", args=[subject.company.pk, subject.year])
    if subject.handover:
        return reverse("handover-filings", args=[subject.handover.pk])
    return reverse("year-filings", args=[subject.ship.pk, subject.year])


def listed(subject: Subject, *, in_full: bool = False) -> list[Listed]:
    filings: Sequence[Filing[Any]] = (
        filings_of_company(subject)
        if isinstance(subject, CompanySubject)
        else filings_of_ship(subject)
    )
    if not (in_full and filings):
        return [Listed(filing, subject) for filing in filings]
    built = zip(filings, current_documents(filings, subject), strict=True)
    return [Listed(filing, subject, document) for filing, document in built]


def to_hand_in(subject: ShipSubject) -> Listed | None:
    """The report that the next submission would keep."""
    report = FuelEuReport()
    return Listed(report, subject) if report.touches(subject) and not subject.version else None


@dataclass(frozen=True)
class ShipRow:
    subject: ShipSubject
    documents: list[Listed]

    @property
    def path(self) -> str:
        return filings_path(self.subject)


@dataclass(frozen=True)
class ForFleet:
    """One kind of filing, over all the ships that it touches."""

    filing: Filing[Any]
    documents: list[Listed]

    @property
    def formats(self) -> dict[str, str]:
        return formats_of(self.filing)

    @property
    def deadlines(self) -> list[tuple[Due, int]]:
        """Each with its number of ships. A partial report has one of its own."""
        days = Counter(one.due.day for one in self.documents if one.due)
        due_on = {one.due.day: one.due for one in self.documents if one.due}
        return [(due_on[day], days[day]) for day in sorted(days)]

    @property
    def drafts(self) -> int:
        return sum(bool(one.lacks) for one in self.documents)

    @property
    def unchecked(self) -> list[Listed]:
        """Those that may yet prove to be drafts."""
        return [one for one in self.documents if not one.lacks]


class FleetFilings:
    def __init__(self, fleet: CompanySubject) -> None:
        rows = (ShipRow(subject, listed(subject)) for subject in fleet.ships)
        self.ships = [row for row in rows if row.documents]
        self.own = listed(fleet, in_full=len(fleet.ships) <= MOST_SHIPS_TO_BUILD)

    @property
    def documents(self) -> list[Listed]:
        return [*(one for row in self.ships for one in row.documents), *self.own]

    @property
    def kinds(self) -> list[ForFleet]:
        of_ships = [one for row in self.ships for one in row.documents]
        kinds = (
            ForFleet(filing, [one for one in of_ships if one.filing.name == name])
            for name, filing in all_filings().items()
        )
        return [kind for kind in kinds if kind.documents]
