"""Article 3(10): which stops are ports of call."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from fueleu.rules.figures import ZERO, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import EARLIEST, LATEST, LogEntry, Place, ShipRecords, Stop
from fueleu.rules.vocabulary import Purpose, ShipType
from fueleu.rules.voyages.offshore import is_offshore
from fueleu.rules.voyages.yard_voyages import YARD_VOYAGES, why_not_a_yard_voyage

CARGO_NOISE = Decimal("0.01")  # Boil-off and new surveys move the figure a little.
MOVES_CARGO = frozenset(purpose for purpose in Purpose if purpose.moves_cargo)
CALL_PURPOSES = MOVES_CARGO - {Purpose.SHIP_TO_SHIP}
PURPOSE_MISSING = "purpose-missing"
LONGEST_BREAK_IN_A_VOYAGE = timedelta(minutes=1)  # From 23:59 to midnight.


@dataclass(frozen=True, slots=True)
class JudgedStop:
    stop: Stop
    passed_because: str
    """Why the stop does not end the voyage; empty for a port of call."""
    findings: tuple[Finding, ...]
    yard_mark: Purpose | None = None
    """Set where the ship's delivery voyage starts or its last voyage ends, if the records agree."""

    @property
    def is_call(self) -> bool:
        return not self.passed_because


def is_transhipment(locode: str, ship_type: ShipType, scope: ScopeRules) -> bool:
    return ship_type is ShipType.CONTAINER and locode in scope.transhipment_ports


def judge_stops(records: ShipRecords, scope: ScopeRules) -> list[JudgedStop]:
    """The stops in order of time, each with its verdict."""
    stops = _without_splits(sorted(records.stops, key=_in_order))
    laden = sorted((e for e in records.entries if e.cargo_t is not None), key=lambda e: e.start)
    call_purposes = CALL_PURPOSES
    if scope.offshore_crew_calls and is_offshore(records):
        call_purposes |= {Purpose.CREW}
    judged = []
    for index, stop in enumerate(stops):
        before = stops[index - 1] if index else None
        after = stops[index + 1] if index + 1 < len(stops) else None
        passed = ""
        if is_transhipment(stop.place.locode, records.ship_type, scope):
            passed = "transhipment port"
        elif stop.purposes and call_purposes.isdisjoint(stop.purposes):
            passed = ", ".join(purpose.label.lower() for purpose in stop.purposes)
        findings = (
            *_doubts(stop, _cargo_changed(stop, before, after, laden), records.ship_type, scope),
            *_missing_times(stop, before, after),
        )
        judged.append(JudgedStop(stop, passed, findings))
    calls = {one.stop.id for one in judged if one.is_call}
    return [_with_yard_mark(one, stops, calls, records) for one in judged]


def _with_yard_mark(
    judged: JudgedStop, stops: Sequence[Stop], calls: set[int], records: ShipRecords
) -> JudgedStop:
    """A mark that the records contradict is ignored, even as a reason to pass the stop."""
    stop = judged.stop
    for mark in filter(YARD_VOYAGES.__contains__, stop.purposes):
        if not (reason := why_not_a_yard_voyage(mark, stop, stops, calls, records)):
            judged = replace(judged, yard_mark=mark)
            continue
        text = (
            f'has the purpose "{mark.label}", but {reason}. So no {YARD_VOYAGES[mark]} is left '
            "out. Correct the stop's purposes, or the other record."
        )
        finding = _about(stop, "yard-voyage-contradicted", Severity.BLOCKING, text)
        passed = "" if stop.purposes == (mark,) else judged.passed_because
        judged = replace(judged, passed_because=passed, findings=(*judged.findings, finding))
    return judged


def _in_order(stop: Stop) -> tuple[datetime, datetime, bool]:
    """At one instant, an arrival comes before a departure."""
    return stop.start, stop.end, stop.arrival is None


def _without_splits(stops: Sequence[Stop]) -> list[Stop]:
    """Leaves out the ends that a voyage gains when it is reported in two parts.

    The ETS and MRV guidance (5.1.2) has a voyage over New Year arrive at its destination at
    midnight, and leave its origin again. The ship was in neither port.
    """
    virtual = {
        stop.id
        for arrived, left in pairwise(stops)
        if not arrived.departure
        and not left.arrival
        and left.start - arrived.start <= LONGEST_BREAK_IN_A_VOYAGE
        and _is_at(left, arrived.came_from)
        and _is_at(arrived, left.bound_for)
        for stop in (arrived, left)
    }
    return [stop for stop in stops if stop.id not in virtual]


def _is_at(stop: Stop, place: Place | None) -> bool:
    return place is not None and place.locode == stop.place.locode


def _cargo_changed(
    stop: Stop, before: Stop | None, after: Stop | None, laden: Sequence[LogEntry]
) -> bool:
    last_in = bisect_right(laden, stop.start, key=lambda entry: entry.end) - 1
    first_out = bisect_left(laden, stop.end, key=lambda entry: entry.start)
    if last_in < 0 or first_out == len(laden):
        return False
    inbound, outbound = laden[last_in], laden[first_out]
    adjacent = inbound.end > (before.start if before else EARLIEST) and outbound.start < (
        after.start if after else LATEST
    )
    before_t, after_t = inbound.cargo_t or ZERO, outbound.cargo_t or ZERO
    return adjacent and abs(after_t - before_t) > CARGO_NOISE * max(before_t, after_t)


def _about(stop: Stop, code: str, severity: Severity, text: str) -> Finding:
    message = f"The stop at {stop.place} on {moment(stop.start)} {text}"
    return Finding(code, severity, message, record=f"stop/{stop.id}")


def _doubts(
    stop: Stop, cargo_changed: bool, ship_type: ShipType, scope: ScopeRules
) -> Iterator[Finding]:
    if is_transhipment(stop.place.locode, ship_type, scope):
        return
    if not stop.purposes and not cargo_changed:
        text = "has no purpose, so it counts as a port of call. Give its purpose."
        yield _about(stop, PURPOSE_MISSING, Severity.WARNING, text)
    if stop.purposes and cargo_changed and MOVES_CARGO.isdisjoint(stop.purposes):
        text = "is not marked for cargo, yet the cargo on board changed there. Check its purposes."
        yield _about(stop, "purpose-contradicted", Severity.BLOCKING, text)
    listed = scope.territories.maybe_transhipment.get(stop.place.locode, "")
    if is_transhipment(listed, ship_type, scope):
        text = f"may have been at the transhipment terminal. If so, change its port to {listed}."
        yield _about(stop, "maybe-transhipment", Severity.WARNING, text)


def _missing_times(stop: Stop, before: Stop | None, after: Stop | None) -> Iterator[Finding]:
    if before and not stop.arrival and not before.departure:
        text = (
            f"is a departure from a port that the ship never reached: it last arrived at "
            f"{before.place}. Correct a port, or add the voyage between them."
        )
        yield _about(stop, "departure-without-arrival", Severity.BLOCKING, text)
    for name, missing in (
        ("arrival", before and before.departure and not stop.arrival),
        ("departure", after and after.arrival and not stop.departure),
    ):
        if missing:
            text = f"has no {name}, so the stay cannot be told from the voyage. Add it."
            yield _about(stop, "stop-incomplete", Severity.BLOCKING, text)
