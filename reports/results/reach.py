"""How far back a change reaches, and how far back the records of the years it reaches go.

Both rest on one fact of `YearWindow`: a year looks no further beyond its ends than the nearest
sure port of call.
"""

from datetime import datetime, timedelta

from django.db.models import F, Max, Min

from bunkering.models import FuelLine
from bunkering.rules_input import notes_in_use, records_of
from fueleu.rules.records import EARLIEST, ShipRecords, new_year
from fueleu.rules.voyages.calls import CALL_PURPOSES
from fueleu.rules.voyages.transhipment import transhipment_ports_of_any_year
from ships.models import Ship

EVERY_YEAR = 0
"""As a first year."""
HISTORY_OF_A_FORECAST = timedelta(days=366)


def first_year_reached(ship: Ship, since: datetime) -> int:
    """By a change that says nothing of any time before `since`."""
    call = _last_sure_call(ship, before=since)
    return (call - timedelta.resolution).year if call else EVERY_YEAR


def records_from(ship: Ship, first_year: int) -> ShipRecords:
    """All that this year and the later ones rest on, their forecasts included."""
    if first_year == EVERY_YEAR:
        return records_of(ship)
    opens, closes = new_year(first_year), new_year(first_year + 1)
    log_ends = ship.entries.filter(start__lt=closes).aggregate(last=Max("end"))["last"]
    history_starts = min(log_ends or closes, closes) - HISTORY_OF_A_FORECAST
    call = _last_sure_call(ship, before=min(opens, history_starts))
    if call is None:
        return records_of(ship)
    under_way = ship.entries.filter(start__lt=call).aggregate(last=Max("start"))["last"]
    since = under_way or call
    # What is left of a note depends on all that was ever burnt from it.
    drawn = FuelLine.objects.filter(note__in=ship.notes.filter(notes_in_use(ship, since)))
    first_drawn = drawn.aggregate(first=Min("entry__start"))["first"]
    return records_of(ship, min(since, first_drawn or since))


def _last_sure_call(ship: Ship, before: datetime) -> datetime | None:
    """Its arrival. It is a port of call in every regime and year, and was left before then."""
    if before == EARLIEST:
        return None
    left = ship.stops.filter(arrival__lt=F("departure"), departure__lt=before).order_by("-arrival")
    for arrival, port, purposes in left.values_list("arrival", "port", "purposes").iterator(10):
        if port not in transhipment_ports_of_any_year() and not CALL_PURPOSES.isdisjoint(purposes):
            return arrival
    return None
