"""A ship's delivery voyage and its last one, which are outside MRV if it sails them empty.

The source is Table 1 of the ETS and MRV guidance. A purpose of the stop at the yard marks them.
"""

from collections.abc import Sequence
from itertools import takewhile

from fueleu.rules.figures import moment
from fueleu.rules.records import EARLIEST, LATEST, LogEntry, ShipRecords, Stop
from fueleu.rules.vocabulary import AbsenceReason, Purpose

SOURCE = "ETS and MRV guidance, Table 1"
YARD_VOYAGES = {Purpose.NEWBUILDING: "delivery voyage", Purpose.SCRAPPING: "last voyage"}
TRADING_ELSEWHERE = (AbsenceReason.OUTSIDE_SCOPE, AbsenceReason.OTHER_COMPANY)


def why_not_a_yard_voyage(
    mark: Purpose, yard: Stop, stops: Sequence[Stop], calls: set[int], records: ShipRecords
) -> str:
    """What contradicts the mark, if anything. `stops` are in order, and `calls` are their ids."""
    is_delivery = mark is Purpose.NEWBUILDING
    inwards = list(stops if is_delivery else reversed(stops))
    outside, inside = inwards[: inwards.index(yard)], inwards[inwards.index(yard) :]
    if yard.id in calls:
        return "it is also a port of call"
    if sign := _sign_of_life_beyond(yard, outside, calls, records, is_delivery=is_delivery):
        return f"the ship {sign} {'before' if is_delivery else 'after'} it"

    passed = list(takewhile(lambda stop: stop.id not in calls, inwards))
    call = next((stop for stop in inside if stop.id in calls), None)
    if is_delivery:
        start, end = EARLIEST, call.start if call else LATEST
    else:
        start, end = call.end if call else EARLIEST, LATEST
    for stop in passed:
        if any(purpose.moves_cargo for purpose in stop.purposes):
            return f"cargo moved on that voyage, at {stop.place}"
    for entry in records.entries:
        if entry.is_laden and start < entry.start + (entry.end - entry.start) / 2 < end:
            return f"the log has cargo or passengers on that voyage, on {moment(entry.start)}"
    return ""


def _sign_of_life_beyond(
    yard: Stop, outside: Sequence[Stop], calls: set[int], records: ShipRecords, *, is_delivery: bool
) -> str:
    """Sea trials start and end at the yard, so they are no such sign."""
    for stop in reversed(outside):
        if stop.id in calls or stop.place.locode != yard.place.locode:
            return f"stopped at {stop.place} on {moment(stop.start)},"
    outermost = outside[0] if outside else yard
    stated = outermost.came_from if is_delivery else outermost.bound_for
    if stated and stated.locode != yard.place.locode:
        return f"is stated to be at {stated}"

    def is_beyond(entry: LogEntry) -> bool:
        return entry.end <= outermost.start if is_delivery else entry.start >= outermost.end

    if any(entry.distance_nm and is_beyond(entry) for entry in records.entries):
        return "has distance in its log"
    for absence in records.absences:
        lies_beyond = absence.start < yard.start if is_delivery else absence.end > yard.end
        if lies_beyond and absence.reason in TRADING_ELSEWHERE:
            return "is recorded as trading"
    return ""
