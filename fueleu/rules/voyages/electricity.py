"""Shore power at each stop. Energy that is both in the log and on a delivery note counts once."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, fraction, grouped, hours, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import ShipRecords, ShoreConnection, Stop, new_year

TOLERATED_DIFFERENCE = Decimal("0.02")
LONGEST_OPEN_STAY = timedelta(days=30)

Span = tuple[datetime, datetime]


def overlap(one: Span, other: Span) -> timedelta:
    return max(min(one[1], other[1]) - max(one[0], other[0]), timedelta())


@dataclass(slots=True)
class Drawn:
    """What one source says of one stop. Only `whole_kwh` looks beyond the year."""

    kwh: Decimal = ZERO
    hours: Decimal = ZERO
    whole_kwh: Decimal = ZERO


@dataclass(slots=True)
class Electricity:
    by_stop: dict[int, Drawn] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    notes_by_stop: dict[int, list[ShoreConnection]] = field(default_factory=dict)

    def at(self, stop: Stop) -> Drawn:
        return self.by_stop.get(stop.id, Drawn())

    def notes_at(self, stop: Stop) -> list[ShoreConnection]:
        """Rejected ones too."""
        return self.notes_by_stop.get(stop.id, [])

    def without(self, stops: Iterable[Stop]) -> "Electricity":
        left_out = {stop.id for stop in stops}
        return Electricity({key: one for key, one in self.by_stop.items() if key not in left_out})


class Berths:
    def __init__(self, stops: Sequence[Stop]) -> None:
        self.stops = sorted(stops, key=lambda stop: (stop.start, stop.end))

    def span(self, stop: Stop) -> Span:
        is_first, is_last = stop is self.stops[0], stop is self.stops[-1]
        start = stop.start - LONGEST_OPEN_STAY if is_first and not stop.arrival else stop.start
        return start, stop.end + LONGEST_OPEN_STAY if is_last and not stop.departure else stop.end

    def during(self, span: Span) -> Iterator[tuple[Stop, Span]]:
        first = bisect_right(self.stops, span[0], key=lambda stop: self.span(stop)[1])
        for stop in self.stops[first:]:
            start, end = self.span(stop)
            if start >= span[1]:
                break
            if start < end:
                yield stop, (max(start, span[0]), min(end, span[1]))


def electricity_of(records: ShipRecords, year: int) -> Electricity:
    """Where a stop has delivery notes they count, and the log only checks them.

    A rejected note counts as nothing, and the log does not take its place.
    """
    result, berths = Electricity(), Berths(records.stops)
    the_year = new_year(year), new_year(year + 1)
    noted: dict[int, Drawn] = defaultdict(Drawn)
    logged: dict[int, Drawn] = defaultdict(Drawn)

    def spread(
        into: dict[int, Drawn],
        span: Span,
        kwh: Decimal,
        logged_hours: Decimal | None,
        record: str,
        country: str = "",
    ) -> list[Stop]:
        # One port can have several codes, so only the country is held against a note.
        parts = [part for part in berths.during(span) if part[0].place.locode.startswith(country)]
        if kwh and not parts and overlap(span, the_year):
            result.findings.append(_outside_stay(span, kwh, record))
        in_port = sum((end - start for _, (start, end) in parts), timedelta())
        for stop, part in parts:
            in_year, drawn = overlap(part, the_year), into[stop.id]
            drawn.whole_kwh += kwh * fraction(part[1] - part[0], in_port)
            drawn.kwh += kwh * fraction(in_year, in_port)
            if logged_hours is None:
                drawn.hours += hours(in_year)
            else:
                drawn.hours += min(logged_hours * fraction(in_year, in_port), hours(in_year))
        return [stop for stop, _ in parts]

    for note in records.connections:
        stops = spread(
            noted,
            (note.start, note.end),
            ZERO if note.is_rejected else note.kwh,
            None if note.is_timed and not note.is_rejected else ZERO,
            f"connection/{note.id}",
            note.locode[:2],
        )
        for stop in stops:
            result.notes_by_stop.setdefault(stop.id, []).append(note)
    for entry in records.entries:
        if entry.shore_power_kwh:
            span, record = (entry.start, entry.end), f"entry/{entry.id}"
            spread(logged, span, entry.shore_power_kwh, entry.shore_power_hours, record)

    result.by_stop = {**logged, **noted}
    for stop in berths.stops:
        notes = result.notes_at(stop)
        if notes and stop.id in logged and not any(note.is_rejected for note in notes):
            on_notes, in_log = noted[stop.id], logged[stop.id]
            on_notes.hours = on_notes.hours or in_log.hours
            if on_notes.kwh or in_log.kwh:
                result.findings += _disagreement(stop, on_notes, in_log)
    return result


def _outside_stay(span: Span, kwh: Decimal, record: str) -> Finding:
    return Finding(
        "shore-power-outside-stay",
        Severity.WARNING,
        f"{grouped(kwh)} kWh of shore power from {moment(span[0])} falls in no stop at its port, "
        "so it does not count. Correct it, or add the stop.",
        record=record,
    )


def _disagreement(stop: Stop, noted: Drawn, logged: Drawn) -> Iterator[Finding]:
    if abs(noted.whole_kwh - logged.whole_kwh) > TOLERATED_DIFFERENCE * noted.whole_kwh:
        yield Finding(
            "shore-power-differs",
            Severity.WARNING,
            f"At {stop.place} on {moment(stop.start)} the log has {grouped(logged.whole_kwh)} kWh "
            f"and the delivery notes {grouped(noted.whole_kwh)} kWh. The notes count.",
            record=f"stop/{stop.id}",
        )
