"""The monitoring plan as a document: the Annex to Regulation (EU) 2024/2031."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Prefetch, prefetch_related_objects
from django.urls import reverse
from django.utils import timezone

from reports.filings.document import (
    NOT_APPLICABLE,
    Cell,
    Content,
    Document,
    Entry,
    Lack,
    Value,
    part,
    table,
)
from reports.filings.filing import ShipFiling
from reports.filings.reach import is_beyond_fueleu
from reports.filings.subjects import ShipSubject
from reports.models import PlanVersion, ShipYear
from reports.monitoring.contents import Contents, FilledTable
from reports.monitoring.draft import contents_of, lacks_of
from reports.monitoring.facts import COMPANY_PARTICULARS, SHIP_PARTICULARS
from reports.monitoring.tables import REVISIONS, plan_tables
from reports.workflow.plan_versions import last_in_force, versions_of
from ships.models import Ship

UNASSESSED = "A version that the verifier has assessed as in compliance"
REVISION_COLUMNS = ("Version", "Date", "Applies from", "Status", "Chapters changed and why")


class MonitoringPlanFiling(ShipFiling):
    """The version in force in the year, or else the working draft."""

    name = "monitoring-plan"
    title = "Monitoring plan"
    source = "Implementing Regulation (EU) 2024/2031, Annex"
    needs = (*SHIP_PARTICULARS, *COMPANY_PARTICULARS)
    rests_on_log = False
    has_partial_report = False

    def touches(self, subject: ShipSubject) -> bool:
        """Not a year under an earlier company: neither company may read the other's procedures."""
        if not subject.has_ship or subject.ship_year.status == ShipYear.Status.OUT_OF_SCOPE:
            return False
        return not is_beyond_fueleu(subject.ship_year)

    def due(self, subject: ShipSubject) -> None:
        """It falls due once, after the ship's first call, and not in each year."""

    def lacks(self, subject: ShipSubject) -> list[Lack]:
        if _in_force(subject):
            return []
        return [*super().lacks(subject), Lack(UNASSESSED, _page_of(subject.ship))]

    def build(self, subject: ShipSubject) -> Content:
        return self.document(subject).content

    def document(self, subject: ShipSubject) -> Document:
        if version := _in_force(subject):
            return version_document(version, subject.year)
        day = min(timezone.now().date(), date(subject.year, 12, 31))
        return draft_document(subject.ship, day, subject.year)


def _in_force(subject: ShipSubject) -> PlanVersion | None:
    """Reads the company's versions once, because a fleet's list asks this of every ship."""
    company: Any = subject.company
    stored = PlanVersion.objects.select_related("assessment").defer("contents_json")
    prefetch_related_objects([company], Prefetch("plan_versions", stored, "listed_plan_versions"))
    own = (one for one in company.listed_plan_versions if one.ship_id == subject.ship.pk)
    return last_in_force(own, subject.year)


def _page_of(ship: Ship) -> str:
    return reverse("monitoring-plan", args=[ship.pk])


def version_document(version: PlanVersion, year: int) -> Document:
    versions = versions_of(version.ship_id, version.company_id).filter(number__lte=version.number)
    lacks = [] if version.is_in_compliance else [Lack(UNASSESSED, version.get_absolute_url())]
    revisions = [_revision(one) for one in reversed(versions)]
    mark = f"Version {version.number}, from {version.applies_from}. {version.status}"
    return _document(version.contents, revisions, year, lacks, mark)


def draft_document(ship: Ship, day: date, year: int) -> Document:
    contents, page = contents_of(ship, day), _page_of(ship)
    revisions = [_revision(one) for one in reversed(versions_of(ship.pk, ship.company_id))]
    status = "Under revision" if revisions else "Working draft"
    revisions.append(("This draft", timezone.now().date(), NOT_APPLICABLE, status, "Not submitted"))
    lacks = [Lack(text, page) for text in (*lacks_of(contents), UNASSESSED)]
    return _document(contents, revisions, year, lacks, f"{status}, with the ship as of {day}")


def _revision(version: PlanVersion) -> Sequence[Value]:
    tables = f"Tables {', '.join(version.changed_tables)}." if version.changed_tables else ""
    changes = (tables if version.number > 1 else "First version.", version.reason)
    why = " ".join(filter(None, (*changes, version.get_grounds_display())))
    number = Cell(str(version.number), path=version.get_absolute_url())
    return number, version.submitted_at.date(), version.applies_from, version.status, why


def _document(
    contents: Contents, revisions: list[Sequence[Value]], year: int, lacks: list[Lack], mark: str
) -> Document:
    tables, filing = plan_tables(), MonitoringPlanFiling
    first = tables[REVISIONS]
    parts = [part(first.part, [table(REVISIONS, first.title, REVISION_COLUMNS, revisions)])]
    for title, run in groupby(contents, lambda filled: tables[filled.number].part):
        parts.append(part(title, (entry for filled in run for entry in _entries(filled))))
    ship, company = (dict(filled.entries) for filled in contents[:2])
    return Document(
        name=filing.name,
        title=filing.title,
        source=filing.source,
        year=year,
        subject=ship["Name"],
        imo=ship["IMO number"],
        company=company["Name"],
        content=Content(parts),
        lacks=tuple(lacks),
        marks=(mark,),
    )


def _entries(filled: FilledTable) -> Iterator[Entry]:
    number, title = filled.number, filled.title
    if filled.not_applicable:
        yield table(number, title, (), (), if_empty=f"{NOT_APPLICABLE}. {filled.not_applicable}")
    if filled.entries:
        yield table(number, title, ("Item", "Entry"), filled.entries)
    if filled.rows:
        yield table(number, title, filled.columns, filled.rows)
