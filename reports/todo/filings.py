"""The filings' deadlines. Nothing here knows what was handed in, so a line goes after its day."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone

from reports.filings.listing import Listed, filings_path
from reports.filings.registry import filings_of_company, filings_of_ship
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.models import Handover, ShipYear
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task

KEY = "filing"
SHOWN_AHEAD = timedelta(days=120)


def filings(fleet: Fleet) -> Iterator[Task]:
    today = timezone.now().date()
    for one in _documents(fleet):
        if one.due and today <= one.due.day <= today + SHOWN_AHEAD:
            subject = one.subject
            kind = Kind(f"{KEY}-{one.filing.name}", f"Hand in the {one.title} for {{year}}")
            name = subject.ship.name if isinstance(subject, ShipSubject) else subject.company.name
            yield Task(kind, subject.company.pk, name, filings_path(subject), subject.year, one.due)


def _documents(fleet: Fleet) -> Iterator[Listed]:
    parts = _parts_handed_over(fleet)
    for company in fleet.companies:
        for year in (fleet.this_year - 1, fleet.this_year):
            results = [
                one for one in fleet.results if (one.company_id, one.year) == (company.pk, year)
            ]
            for result in results:
                result.company = company
            handed_over = [one for one in parts if (one.company, one.year) == (company, year)]
            whole = CompanySubject(company, year)
            whole.ships = [*map(ShipSubject, results), *handed_over]
            for ship in whole.ships:
                yield from (Listed(one, ship) for one in filings_of_ship(ship, for_todo_list=True))
            if whole.ships:
                yield from (
                    Listed(one, whole) for one in filings_of_company(whole, for_todo_list=True)
                )


def _parts_handed_over(fleet: Fleet) -> list[ShipSubject]:
    given = Handover.objects.filter(giver__in=fleet.companies, day__year__gte=fleet.this_year - 1)
    handovers = [one for one in given.select_related("giver") if one.needs_partial_report]
    ship_years = ShipYear.objects.filter(ship__in=[one.ship_id for one in handovers])
    return [
        ShipSubject(ship_year, handover)
        for ship_year in ship_years.select_related("ship").defer("report_json")
        for handover in handovers
        if (handover.ship_id, handover.day.year) == (ship_year.ship_id, ship_year.year)
    ]
