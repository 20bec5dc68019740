"""A ship's log, looked up by time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, fraction, hours, total
from fueleu.rules.records import LogEntry, Operations
from fueleu.rules.voyages.electricity import Span, overlap
from fueleu.rules.voyages.legs import Leg

NO_OPERATIONS = Operations()


def operations_of(entry: LogEntry) -> Operations:
    return entry.operations or NO_OPERATIONS


class Log:
    def __init__(self, entries: Iterable[LogEntry]) -> None:
        self.entries = sorted(entries, key=lambda entry: entry.start)

    def during(self, start: datetime, end: datetime) -> Sequence[LogEntry]:
        first = bisect_right(self.entries, start, key=lambda entry: entry.end)
        return self.entries[first : bisect_left(self.entries, end, key=lambda entry: entry.start)]

    def parts(self, span: Span) -> Iterator[tuple[LogEntry, Decimal]]:
        """Each entry, with the part of its time that lies in the span."""
        for entry in self.during(*span):
            yield entry, fraction(overlap((entry.start, entry.end), span), entry.end - entry.start)

    def ending_at(self, moment: datetime) -> Sequence[LogEntry]:
        """The report made at that moment, if there is one."""
        index = bisect_left(self.entries, moment, key=lambda entry: entry.end)
        return [entry for entry in self.entries[index : index + 1] if entry.end == moment]


def hours_at_sea(voyage: Leg, span: Span, log: Log) -> Decimal:
    """Annex II, A.1(a): berth to berth, less anchoring. A stop on the way is not at sea either."""
    stops = [(judged.stop.start, judged.stop.end) for judged in voyage.stops]

    def stopped(within: Span) -> Decimal:
        return hours(sum((overlap(stop, within) for stop in stops), timedelta()))

    def anchored(entry: LogEntry, part: Decimal) -> Decimal:
        """Beyond its stops, which may be the same anchoring."""
        start, end = max(entry.start, span[0]), min(entry.end, span[1])
        stated = min((operations_of(entry).hours_at_anchor or ZERO) * part, hours(end - start))
        return max(stated - stopped((start, end)), ZERO)

    at_anchor = total(anchored(entry, part) for entry, part in log.parts(span))
    return hours(span[1] - span[0]) - stopped(span) - at_anchor


def part_under_way(entry: LogEntry) -> Decimal:
    """As for CII, an entry with distance is under way throughout unless it says for how long."""
    stated, length = operations_of(entry).hours_under_way, hours(entry.end - entry.start)
    return min(length if stated is None else stated, length) / length if entry.distance_nm else ZERO
