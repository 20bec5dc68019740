"""Cuts a gap at arrivals and departures, since scope and consumption both change there."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from fueleu.rules.estimates.proposal import NotUsable, Piece
from fueleu.rules.figures import moment
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import EARLIEST, LATEST, Place, ShipRecords, Stop
from fueleu.rules.voyages.calls import JudgedStop, judge_stops

LONGEST_BEYOND_THE_RECORDS = timedelta(days=1)


class Whereabouts:
    def __init__(self, records: ShipRecords, scope: ScopeRules) -> None:
        self.judged = judge_stops(records, scope)
        self.stops = [judged.stop for judged in self.judged]
        spans = [(stop.start, stop.end) for stop in self.stops]
        spans += [(entry.start, entry.end) for entry in records.entries]
        self.known_from = min((start for start, _ in spans), default=LATEST)
        self.known_until = max((end for _, end in spans), default=EARLIEST)
        self.marks = sorted({at for stop in self.stops for at in (stop.start, stop.end)})

    def cut(self, start: datetime, end: datetime) -> list[Piece]:
        inside = self.marks[bisect_right(self.marks, start) : bisect_right(self.marks, end)]
        spans = pairwise([start, *(at for at in inside if at < end), end])
        return [Piece(since, until, self._stop_at(since)) for since, until in spans]

    def pieces_of_gap(self, start: datetime, end: datetime) -> list[Piece]:
        """Refuses a gap in which the ship may have called somewhere that is not recorded."""
        if not self.stops:
            raise NotUsable("The ship has no stops, so sea cannot be told from port. Add them.")
        if max(self.known_from - start, end - self.known_until) > LONGEST_BEYOND_THE_RECORDS:
            raise NotUsable(
                "No record says where the ship was for most of this time. Add its stops first."
            )
        pieces = self.cut(start, end)
        for piece in pieces:
            if not piece.stop and (doubt := next(self._doubts_at_sea(piece), None)):
                raise NotUsable(doubt)
        return pieces

    def _stop_at(self, at: datetime) -> Stop | None:
        """The first stop may lack its arrival, and the last its departure."""
        if not (begun := self._begun_by(at)):
            return self.stops[0] if self.stops and not self.stops[0].arrival else None
        stop = self.stops[begun - 1]
        return stop if at < stop.end or (begun == len(self.stops) and not stop.departure) else None

    def _begun_by(self, at: datetime) -> int:
        return bisect_right(self.stops, at, key=lambda stop: stop.start)

    def _doubts_at_sea(self, piece: Piece) -> Iterator[str]:
        begun = self._begun_by(piece.start)
        if not 0 < begun < len(self.stops):
            return
        left, reached = self.stops[begun - 1], self.stops[begun]
        for stop, name in ((left, "departure"), (reached, "arrival")):
            if getattr(stop, name) is None:
                yield f"The stop at {stop.place} on {moment(stop.start)} has no {name}. Add it."
        # A ship can be diverted, so where it came from is better evidence than where it was bound.
        if reached.came_from:
            named, stops = reached.came_from, self.judged[begun - 1 :: -1]
        elif left.bound_for:
            named, stops = left.bound_for, self.judged[begun:]
        else:
            return
        if not _is_on_the_voyage(named, stops):
            yield (
                f"The stops on either side name {named}, but no stop there is recorded between "
                f"{left.place} and {reached.place}. Add it, or correct them."
            )


def _is_on_the_voyage(place: Place, stops: Sequence[JudgedStop]) -> bool:
    """Whether it is among the stops, up to and including the first port of call."""
    for judged in stops:
        if judged.stop.place.locode == place.locode:
            return True
        if judged.is_call:
            return False
    return True
