"""G5: which of a tanker's ship-to-ship voyages are short enough to be corrected."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from fueleu.rules.cii.parameters import CorrectionRules
from fueleu.rules.figures import hours, total
from fueleu.rules.records import LogEntry, Stop
from fueleu.rules.voyages.calls import CARGO_NOISE, MOVES_CARGO


@dataclass(slots=True)
class StsVoyage:
    under_way: list[LogEntry] = field(default_factory=list)
    at_rest: list[LogEntry] = field(default_factory=list)
    """Its waits, and the transfers at its ends. Two voyages share the transfer between them."""

    @property
    def entries(self) -> list[LogEntry]:
        return [*self.under_way, *self.at_rest]

    def is_too_long(self, rules: CorrectionRules) -> bool:
        """Only time under way counts."""
        length = sum((entry.end - entry.start for entry in self.under_way), timedelta())
        distance_nm = total(entry.distance_nm for entry in self.under_way)
        return distance_nm > rules.longest_sts_nm or hours(length) > rules.longest_sts_hours


def sts_voyages(entries: Sequence[LogEntry], stops: Sequence[Stop]) -> Iterator[StsVoyage]:
    """A voyage runs from one transfer of cargo to the next, however often the ship waits.

    The entries are in order of time.
    """
    transfers = sorted(
        stop.start
        for stop in stops
        if not stop.purposes or not MOVES_CARGO.isdisjoint(stop.purposes)
    )
    for run in _runs(entries):
        voyage = StsVoyage()
        pause: list[LogEntry] = []
        for entry in run:
            if not entry.distance_nm:
                pause.append(entry)
                continue
            voyage.at_rest += pause
            if voyage.under_way and _cargo_moved(voyage.under_way[-1], pause, entry, transfers):
                yield voyage
                voyage = StsVoyage(at_rest=pause)
            voyage.under_way.append(entry)
            pause = []
        voyage.at_rest += pause
        yield voyage


def _runs(entries: Sequence[LogEntry]) -> Iterator[list[LogEntry]]:
    """The ship-to-ship entries, parted wherever the ship sails on other business."""
    run: list[LogEntry] = []
    for entry in entries:
        if is_sts(entry) or (run and not entry.distance_nm):
            run.append(entry)
        elif run:
            yield run
            run = []
    if run:
        yield run


def is_sts(entry: LogEntry) -> bool:
    return bool(entry.operations and entry.operations.is_sts)


def _cargo_moved(
    before: LogEntry, pause: Sequence[LogEntry], after: LogEntry, transfers: Sequence[datetime]
) -> bool:
    """Shown by a stop, by the cargo pumps or by the cargo on board."""
    following = bisect_left(transfers, before.start + timedelta.resolution)
    if following < len(transfers) and transfers[following] <= after.start:
        return True
    if any(e.operations and (e.operations.pump_t or e.operations.pump_kwh) for e in pause):
        return True
    loads = [entry.cargo_t for entry in (before, *pause, after) if entry.cargo_t is not None]
    return bool(loads) and max(loads) - min(loads) > CARGO_NOISE * max(loads)
