"""How far a year reaches into a ship's records, given that voyages and stays cross New Year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from fueleu.rules.records import (
    EARLIEST,
    LATEST,
    Absence,
    LogEntry,
    ShipRecords,
    ShoreConnection,
    Stop,
    new_year,
)
from fueleu.rules.voyages.calls import CALL_PURPOSES
from fueleu.rules.voyages.transhipment import possible_transhipment_ports


@dataclass(frozen=True)
class YearWindow:
    records: ShipRecords
    year: int

    @cached_property
    def opens(self) -> datetime:
        return new_year(self.year)

    @cached_property
    def closes(self) -> datetime:
        return new_year(self.year + 1)

    def overlaps(self, record: LogEntry | ShoreConnection | Absence | Stop) -> bool:
        return record.end > self.opens and record.start < self.closes

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        return _stops_around(self.records.stops, self.opens, self.closes)

    @cached_property
    def first_voyage_starts(self) -> datetime:
        return min(self.opens, self.stops[0].start) if self.stops else self.opens

    @cached_property
    def last_voyage_ends(self) -> datetime:
        return max(self.closes, self.stops[-1].end) if self.stops else self.closes

    def overlaps_voyages(self, record: LogEntry | ShoreConnection) -> bool:
        """In the year, or in a voyage or stay that crosses one of its ends."""
        return record.end > self.first_voyage_starts and record.start < self.last_voyage_ends

    @cached_property
    def last_record_ends(self) -> datetime:
        """Fuel and shore power after this cannot count, and may be a later company's."""
        ends = [stop.end for stop in self.stops if stop.start <= self.closes]
        ends += [entry.end for entry in self.entries_in_year]
        ends += [one.end for one in self.records.connections if self.overlaps(one)]
        return max([self.closes, *ends])

    @cached_property
    def entries_in_year(self) -> tuple[LogEntry, ...]:
        return tuple(filter(self.overlaps, self.records.entries))

    @cached_property
    def cited_note_ids(self) -> set[int]:
        """The notes that the year's own fuel lines cite."""
        return set(note_ids_in(self.entries_in_year))

    @cached_property
    def stock_note_ids(self) -> set[int]:
        """The notes delivered in the year, or burnt on its voyages."""
        entries = [entry for entry in self.records.entries if self.overlaps_voyages(entry)]
        delivered = {note.id for note in self.records.notes if note.delivered.year == self.year}
        return delivered.union(note_ids_in(entries))

    @cached_property
    def entries_with_fuel(self) -> tuple[LogEntry, ...]:
        """Those of the year's voyages, and earlier ones that drew on its stock."""
        return tuple(
            entry
            for entry in self.records.entries
            if (self.overlaps_voyages(entry) and entry.start < self.last_record_ends)
            or (
                entry.start < self.opens
                and any(line.note_id in self.stock_note_ids for line in entry.lines)
            )
        )


def note_ids_in(entries: Sequence[LogEntry]) -> Iterator[int]:
    return (line.note_id for entry in entries for line in entry.lines if line.note_id is not None)


def _stops_around(stops: Sequence[Stop], opens: datetime, closes: datetime) -> tuple[Stop, ...]:
    """From the last sure port of call before the year to the first after it."""
    calls = [
        stop
        for stop in stops
        if not CALL_PURPOSES.isdisjoint(stop.purposes)
        and stop.place.locode not in possible_transhipment_ports(opens.year)
        and stop.arrival
        and stop.departure
    ]
    first = max((stop.start for stop in calls if stop.end < opens), default=EARLIEST)
    last = min((stop.start for stop in calls if stop.start > closes), default=LATEST)
    return tuple(sorted((s for s in stops if first <= s.start <= last), key=lambda s: s.start))
