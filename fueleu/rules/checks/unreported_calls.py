"""Signs of a port call inside a voyage: the ports that its stops name, a standstill, its cargo."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby, pairwise
from statistics import median

from fueleu.rules.checks.logbook import Logbook, Row, State
from fueleu.rules.figures import grouped, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import EARLIEST, LATEST, Place, Stop
from fueleu.rules.vocabulary import Purpose, Zone
from fueleu.rules.voyages.calls import is_transhipment
from fueleu.rules.voyages.legs import Leg, zone_on

LONG_STANDSTILL_HOURS, SHORTEST_CALL_HOURS = 24, 6
OFF_A_PORT_NM = 100  # Nearer than this to a stop, a ship that lies still is waiting for it.
CARGO_STEP = Decimal("0.1")


@dataclass(frozen=True, slots=True)
class Sign:
    text: str
    place: Place | None = None
    span: tuple[datetime, datetime] | None = None


@dataclass(frozen=True, slots=True)
class Suspect:
    leg: Leg
    signs: tuple[Sign, ...]
    record: str

    @property
    def place(self) -> Place | None:
        return next((sign.place for sign in self.signs if sign.place), None)

    def as_stop(self, zone: Zone) -> Stop:
        """Where the signs name no port, it lies in `zone`. Where they give no time, half way."""
        middle = self.leg.start + (self.leg.end - self.leg.start) / 2
        span = next((sign.span for sign in self.signs if sign.span), (middle, middle))
        return Stop(0, self.place or Place("", zone=zone), *span, (Purpose.CARGO,))


def unreported_calls(book: Logbook) -> Iterator[Finding]:
    suspects = list(_suspects(book))
    for index, suspect in enumerate(suspects):
        leg, euros = suspect.leg, None if index else _euros_if_all_called(suspects, book)
        signs = "; ".join(sign.text for sign in suspect.signs)
        message = (
            f"The {leg.title}, from {moment(leg.start)}, may hide a port call: "
            f"{signs}. Add the stop, or correct the record."
        )
        if euros and len(suspects) > 1:
            message += f" The euros are for all {len(suspects)} such voyages."
        is_missing = len(suspect.signs) > 1 and _could_change_a_share(suspect, book)
        code = "call-missing" if is_missing else "call-suspected"
        severity = Severity.BLOCKING if is_missing else Severity.WARNING
        yield Finding(code, severity, message, euros, suspect.record)


def _suspects(book: Logbook) -> Iterator[Suspect]:
    stops = sorted(book.records.stops, key=lambda stop: stop.start)
    left_at = {stop.end: stop for stop in stops}
    reached_at = {stop.start: stop for stop in reversed(stops)}
    stays = [(stop.end - stop.start).total_seconds() / 3600 for stop in stops]
    usual_stay_hours = median([hours for hours in stays if hours] or [LONG_STANDSTILL_HOURS])
    long_hours = min(max(usual_stay_hours, SHORTEST_CALL_HOURS), LONG_STANDSTILL_HOURS)
    for leg in book.legs:
        if leg.is_stay or leg.start == EARLIEST or leg.end == LATEST:
            continue
        rows = book.rows_of(leg)
        path = [left_at[leg.start], *(judged.stop for judged in leg.stops), reached_at[leg.end]]
        signs = [*_other_ports(path, book)]
        for passage in _passages(rows, path):
            signs += [*_standstills(passage, long_hours), *_cargo_changes(passage)]
        if signs:
            yield Suspect(leg, tuple(signs), f"stop/{path[-1].id}")


def _other_ports(path: Sequence[Stop], book: Logbook) -> Iterator[Sign]:
    known = {stop.place.locode for stop in path}

    def is_other(place: Place | None) -> bool:
        if place is None or place.locode in known:
            return False
        return not is_transhipment(place.locode, book.records.ship_type, book.scope)

    for left, reached in pairwise(path):
        # A ship that arrives from where it left was merely diverted.
        was_diverted = reached.came_from is not None and reached.came_from.locode in known
        if is_other(left.bound_for) and not was_diverted:
            yield Sign(f"the ship left {left.place} for {left.bound_for}", left.bound_for)
        if is_other(reached.came_from):
            yield Sign(f"it reached {reached.place} from {reached.came_from}", reached.came_from)


def _passages(rows: Sequence[Row], path: Sequence[Stop]) -> Iterator[list[Row]]:
    """The entries between each stop and the next."""
    for left, reached in pairwise(path):
        yield [r for r in rows if r.entry.start >= left.end and r.entry.end <= reached.start]


def _standstills(passage: Sequence[Row], long_hours: float) -> Iterator[Sign]:
    behind_nm, whole_nm = 0.0, sum(row.distance_nm for row in passage)
    for is_idle, rows in groupby(passage, lambda r: r.state is State.IDLE and r.is_measured):
        run = list(rows)
        hours, start = sum(row.hours for row in run), run[0].entry.start
        behind_nm += sum(row.distance_nm for row in run)
        if is_idle and hours >= long_hours and OFF_A_PORT_NM < behind_nm < whole_nm - OFF_A_PORT_NM:
            text = f"it lay still for {hours:,.0f} hours from {moment(start)}"
            yield Sign(text, span=(start, run[-1].entry.end))
            return  # Waiting twice is no better evidence than waiting once.


def _cargo_changes(passage: Sequence[Row]) -> Iterator[Sign]:
    if any(row.entry.operations and row.entry.operations.is_sts for row in passage):
        return
    loads = [
        (row.entry, row.entry.cargo_t)
        for row in passage
        if row.state is State.SAILING and row.entry.cargo_t is not None
    ]
    for (before, before_t), (after, after_t) in pairwise(loads):
        if abs(after_t - before_t) > CARGO_STEP * max(before_t, after_t):
            text = (
                f"its cargo went from {grouped(before_t)} t to {grouped(after_t)} t by "
                f"{moment(after.start)}"
            )
            yield Sign(text, span=(before.end, after.start))
            return


def _could_change_a_share(suspect: Suspect, book: Logbook) -> bool:
    leg = suspect.leg
    places = (leg.origin, leg.destination, *(sign.place for sign in suspect.signs if sign.place))
    zones = {zone_on(place, leg.start.date(), book.records, book.scope) for place in places}
    return suspect.place is None or zones not in ({Zone.MEMBER_STATE}, {Zone.THIRD_COUNTRY})


def _euros_if_all_called(suspects: Sequence[Suspect], book: Logbook) -> Decimal | None:
    """A call in a Member State costs a dirty ship more, and one elsewhere a clean ship."""
    if not book.stakes:
        return None
    readings = {
        (*book.records.stops, *(suspect.as_stop(zone) for suspect in suspects))
        for zone in (Zone.MEMBER_STATE, Zone.THIRD_COUNTRY)
    }
    costs = [book.stakes.if_records_were(replace(book.records, stops=one)) for one in readings]
    return max(filter(None, costs), default=None)
