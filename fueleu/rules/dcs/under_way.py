"""Which log entries lie on a sea passage: from full ahead on passage to its end (MEPC.401(83))."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fueleu.rules.figures import total
from fueleu.rules.records import LogEntry, Stop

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
    events = [(0, not events[0][1]), *events, (len(entries), not events[-1][1])]
    settled: dict[int, bool] = {}
    for (first, is_passage), (last, next_is_passage) in pairwise(events):
        run = entries[first:last]
        if not run or is_passage == next_is_passage:
            continue
        made = stops[bisect_right(ends, run[0].start) : bisect_left(starts, run[-1].end)]
        if (not made) if is_passage else _keeps_to_one_port(run, made):
            settled |= {entry.id: is_passage for entry in run}
    return settled


def _events(entries: Sequence[LogEntry]) -> Iterator[tuple[int, bool]]:
    """The index of the first entry after each event, and whether the event begins a passage."""
    for index, entry in enumerate(entries):
        if event := entry.sea_passage:
            yield index + (not event.is_at_start), event.is_beginning


def _keeps_to_one_port(run: Sequence[LogEntry], stops: Sequence[Stop]) -> bool:
    sailed_nm = total(entry.distance_nm for entry in run)
    return len({stop.place.locode for stop in stops}) <= 1 and sailed_nm <= FURTHEST_OFF_PASSAGE_NM
