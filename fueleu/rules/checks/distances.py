"""Holds each voyage's logged distance against the sea route between its ports."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from fueleu.rules.checks.logbook import Logbook, Row, oil_burnt_t
from fueleu.rules.figures import moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import EARLIEST, LATEST
from fueleu.rules.voyages.legs import Leg
from fueleu.rules.voyages.sea_routes import great_circle_nm, sea_distance_nm

# Weather routing, pilotage and drifting lengthen a voyage. Short cuts that the network lacks,
# such as the Kiel Canal, shorten it.
LONGER, LONGER_NM = 1.12, 450
SHORTER, SHORTER_NM = 0.92, 400
BELOW_GREAT_CIRCLE, BELOW_GREAT_CIRCLE_NM = 0.9, 100
SHORTEST_JUDGED_NM = 200
LARGEST_UNLOGGED_PART = 0.02
# No single passage takes this long, so such an entry sums up trade that is not itemised.
LONGEST_ENTRY_HOURS = 60 * 24


def distances_against_routes(book: Logbook) -> Iterator[Finding]:
    for leg in book.legs:
        if leg.is_stay or leg.start == EARLIEST or leg.end == LATEST:
            continue
        rows = book.rows_of(leg)
        if _tell_the_distance(rows, leg) and (finding := _off_route(leg, rows, book)):
            yield finding


def _tell_the_distance(rows: Sequence[Row], leg: Leg) -> bool:
    hours = (leg.end - leg.start).total_seconds() / 3600
    return (
        bool(rows)
        and abs(sum(row.hours for row in rows) - hours) <= LARGEST_UNLOGGED_PART * hours
        and all(row.is_measured and row.hours <= LONGEST_ENTRY_HOURS for row in rows)
    )


def _off_route(leg: Leg, rows: Sequence[Row], book: Logbook) -> Finding | None:
    places = (leg.origin, *(judged.stop.place for judged in leg.stops), leg.destination)
    hops = list(pairwise(place.locode if place else "" for place in places))
    logged_nm = sum(row.distance_nm for row in rows)
    # A log with no distances at all has nothing to check, and CII says what it lacks.
    if not (logged_nm or book.distance_nm):
        return None
    direct_nm = _sum([great_circle_nm(*hop) for hop in hops])
    if direct_nm is None or max(logged_nm, direct_nm) < SHORTEST_JUDGED_NM:
        return None
    route_nm = _sum([sea_distance_nm(*hop) for hop in hops])
    if route_nm is None or _fits(logged_nm, route_nm, direct_nm):
        return None
    around_nm = _sum([sea_distance_nm(*hop, by_canal=False) for hop in hops]) or route_nm
    if _fits(logged_nm, around_nm, direct_nm):
        return None

    share, oil_t = float(leg.share.value), oil_burnt_t(rows)
    if logged_nm > route_nm:
        code, in_scope_t = "distance-above-route", oil_t * (1 - route_nm / logged_nm) * (1 - share)
        advice = "Extra miles flatter the CII. Check the distance, or add the stops on the way."
    else:
        lacking_t = book.oil_t * (route_nm - logged_nm) / max(book.distance_nm, route_nm)
        code, in_scope_t = "distance-below-route", lacking_t * share
        advice = "Check its ports, and that no part of its log is left out."
    other_way = f", or {around_nm:,.0f} nm without a canal" if around_nm != route_nm else ""
    message = (
        f"The {leg.title}, from {moment(leg.start)}, logs {logged_nm:,.0f} nm, but the sea route "
        f"is about {route_nm:,.0f} nm{other_way}. {advice}"
    )
    euros = book.euros_for(in_scope_t)
    return Finding(code, Severity.WARNING, message, euros, f"entry/{rows[0].entry.id}")


def _fits(logged_nm: float, route_nm: float, direct_nm: float) -> bool:
    least_nm = max(
        SHORTER * route_nm - SHORTER_NM, BELOW_GREAT_CIRCLE * direct_nm - BELOW_GREAT_CIRCLE_NM
    )
    return least_nm <= logged_nm <= LONGER * route_nm + LONGER_NM


def _sum(distances: Sequence[float | None]) -> float | None:
    return None if None in distances else sum(one or 0 for one in distances)
