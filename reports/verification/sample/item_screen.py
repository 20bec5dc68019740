"""What stands beside an item while it is checked."""

from typing import Any

from django.http import HttpRequest

from bunkering.imports.source_rows import source_rows
from fueleu.rules.voyages.itinerary import LegLine
from fueleu.web.pages import page_of
from fueleu.web.scoping import Access
from reports.models import Submission
from reports.verification.record_references import find_records
from reports.verification.sample.items import Item, Kind, title_of


def item_context(request: HttpRequest, submission: Submission, item: Item) -> dict[str, Any]:
    leg, ship = _leg_of(submission, item), submission.ship_year.ship
    context: dict[str, Any] = {"leg": leg, "leg_title": leg and title_of(leg), "papers": []}
    # A former verifier keeps the frozen figures, but not the ship's records.
    if not ship.allows(request.user, Access.VIEW):
        return context
    page = page_of(request, list(item.entries))
    stored = ship.entries.filter(pk__in=[entry.id for entry in page])
    entries = list(stored.order_by("start").prefetch_related("fuel_lines__note"))
    own = find_records(_own_references(submission, item, leg), ship)
    rows = source_rows([*own, *entries], request.user)
    papers = [paper for record in own for paper in (record, *record.stored_parts())]
    if item.is_leg:
        notes = {line.note: None for entry in entries for line in entry.fuel_lines.all()}
        papers += filter(None, notes)
    return context | {
        "page": page,
        "own": [(record, rows.get(record)) for record in own],
        "entries": [(entry, rows.get(entry)) for entry in entries],
        "papers": papers,
    }


def _leg_of(submission: Submission, item: Item) -> LegLine | None:
    """For a note or a connection, the leg that the ship was on then."""
    legs = submission.assessment.legs
    if item.kind is Kind.STAY:
        return next(leg for leg in legs if leg.record == item.record)
    if item.kind is Kind.VOYAGE:
        return next(leg for leg in legs if leg.start == item.start and not leg.is_stay)
    return next((leg for leg in legs if leg.start <= item.start < leg.end), None)


def _own_references(submission: Submission, item: Item, leg: LegLine | None) -> list[str]:
    """A voyage's own records are the stops at its ends and along it."""
    if item.kind is not Kind.VOYAGE or leg is None:
        return [item.record]
    stops = sorted(submission.inputs.records.stops, key=lambda stop: stop.start)
    return [f"stop/{stop.id}" for stop in stops if stop.end >= leg.start and stop.start <= leg.end]
