"""Article 3(10): which stops are ports of call."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import ZERO, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import EARLIEST, LATEST, LogEntry, ShipRecords, Stop
from fueleu.rules.vocabulary import Purpose, ShipType

CARGO_NOISE = Decimal("0.01")  # Boil-off and new surveys move the figure a little.
CALL_PURPOSES = frozenset({Purpose.CARGO, Purpose.PASSENGERS, Purpose.REPORTED_CALL})


@dataclass(frozen=True, slots=True)
class JudgedStop:
    stop: Stop
    passed_because: str
    """Why the stop does not end the voyage; empty for a port of call."""
    findings: tuple[Finding, ...]

    @property
    def is_call(self) -> bool:
        return not self.passed_because


def is_transhipment(locode: str, ship_type: ShipType, scope: ScopeRules) -> bool:
    return ship_type is ShipType.CONTAINER and locode in scope.transhipment_ports


def judge_stops(records: ShipRecords, scope: ScopeRules) -> list[JudgedStop]:
    """The stops in order of time, each with its verdict."""
    stops = sorted(records.stops, key=lambda stop: (stop.start, stop.end))
    laden = sorted((e for e in records.entries if e.cargo_t is not None), key=lambda e: e.start)
    judged = []
    for index, stop in enumerate(stops):
        before = stops[index - 1] if index else None
        after = stops[index + 1] if index + 1 < len(stops) else None
        passed = ""
        if is_transhipment(stop.place.locode, records.ship_type, scope):
            passed = "transhipment port"
        elif stop.purposes and CALL_PURPOSES.isdisjoint(stop.purposes):
            passed = ", ".join(purpose.label.lower() for purpose in stop.purposes)
        findings = (
            *_doubts(stop, _cargo_changed(stop, before, after, laden), records.ship_type, scope),
            *_missing_times(stop, before, after),
        )
        judged.append(JudgedStop(stop, passed, findings))
    return judged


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
        yield _about(stop, "purpose-missing", Severity.WARNING, text)
    if stop.purposes and cargo_changed and CALL_PURPOSES.isdisjoint(stop.purposes):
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
