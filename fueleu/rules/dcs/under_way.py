"""Which log entries lie on a sea passage: from full ahead on passage to its end (MEPC.401(83))."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from fueleu.rules.figures import ZERO, hours, total
from fueleu.rules.records import LogEntry, Operations, Stop

# Enough for a long river, in and out. Beyond it, a passage's events are taken to be missing.
FURTHEST_OFF_PASSAGE_NM = 500


def on_passage(entries: Sequence[LogEntry], stops: Sequence[Stop]) -> dict[int, bool]:
    """By id, for the entries that the events settle. Both sequences are in order of time.

    One forgotten event must not put a stay under way or a voyage in port, so the entries between
    two events count only if those events, the stops and the distance agree.
    """
    events = list(_events(entries))
    if not events:
        return {}
    starts, ends = [stop.start for stop in stops], [stop.end for stop in stops]
    # The log's own ends stand in for the events beyond them.
    bounds = [(0, not events[0][1]), *events, (len(entries), not events[-1][1])]
    settled: dict[int, bool] = {}
    for index, ((first, is_passage), (last, next_is_passage)) in enumerate(pairwise(bounds)):
        run = entries[first:last]
        if not run or is_passage == next_is_passage:
            continue
        made = stops[bisect_right(ends, run[0].start) : bisect_left(starts, run[-1].end)]
        if not is_passage:
            off = _off_passage(run, made, after_event=index > 0, before_event=index < len(events))
            settled |= {entry.id: False for entry in off}
        elif not made:
            settled |= {entry.id: True for entry in run}
    return settled


def hours_under_way(entry: LogEntry, *, is_on_passage: bool) -> Decimal:
    """Of an entry that is under way. A stop at sea is part of a passage, but anchoring is not."""
    stated = entry.operations or Operations()
    if stated.hours_under_way is not None and not is_on_passage:
        return stated.hours_under_way
    return max(hours(entry.end - entry.start) - (stated.hours_at_anchor or ZERO), ZERO)


def _events(entries: Sequence[LogEntry]) -> Iterator[tuple[int, bool]]:
    """The index of the first entry after each event, and whether the event begins a passage."""
    for index, entry in enumerate(entries):
        if event := entry.sea_passage:
            yield index + (not event.is_at_start), event.is_beginning


def _off_passage(
    run: Sequence[LogEntry], stops: Sequence[Stop], *, after_event: bool, before_event: bool
) -> list[LogEntry]:
    """The run without its voyages that have no event of their own.

    Its stops cut it into stretches. Only the first and the last can adjoin an event.
    """
    known = {n for n, (left, reached) in enumerate(pairwise(stops), 1) if _is_shift(left, reached)}
    if after_event:
        known.add(0)
    if before_event:
        known.add(len(stops))
    starts, ends = [stop.start for stop in stops], [stop.end for stop in stops]

    def stretches(entry: LogEntry) -> range:
        return range(bisect_right(starts, entry.start), bisect_left(ends, entry.end) + 1)

    off = [entry for entry in run if known.issuperset(stretches(entry))]
    return off if total(entry.distance_nm for entry in off) <= FURTHEST_OFF_PASSAGE_NM else []


def _is_shift(left: Stop, reached: Stop) -> bool:
    """To or from a port's own anchorage, which is no voyage."""
    return left.place.locode == reached.place.locode and (left.at_anchorage or reached.at_anchorage)
