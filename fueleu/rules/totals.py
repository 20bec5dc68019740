"""All that a ship logged in a year, worldwide and whatever regime applies."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, fraction
from fueleu.rules.records import (
    DeliveryNote,
    FuelLine,
    LogEntry,
    ShipRecords,
    ShoreConnection,
    new_year,
)
from fueleu.rules.voyages.electricity import TOLERATED_DIFFERENCE, Berths, Span, overlap


@dataclass(frozen=True, slots=True)
class Totals:
    fuel_t: dict[str, Decimal]
    """By fuel code."""
    distance_nm: Decimal
    shore_power_kwh: Decimal


def totals_of(records: ShipRecords, year: int) -> Totals:
    """An entry that crosses New Year is split by time."""
    the_year = new_year(year), new_year(year + 1)
    notes = {note.id: note for note in records.notes}
    fuel_t: dict[str, Decimal] = defaultdict(Decimal)
    distance_nm = ZERO
    for entry in records.entries:
        if in_year := overlap((entry.start, entry.end), the_year):
            part = fraction(in_year, entry.end - entry.start)
            distance_nm += entry.distance_nm * part
            for line in entry.lines:
                for fuel, tonnes in _fuels_in(line, notes):
                    fuel_t[fuel] += tonnes * part
    burnt_t = {fuel: tonnes for fuel, tonnes in sorted(fuel_t.items()) if tonnes}
    return Totals(burnt_t, distance_nm, _shore_power_kwh(records, the_year))


def _fuels_in(line: FuelLine, notes: Mapping[int, DeliveryNote]) -> Iterator[tuple[str, Decimal]]:
    if line.note_id is None:
        yield line.fuel, line.tonnes
        return
    note = notes[line.note_id]
    for component in note.components:
        yield component.batch.fuel, line.tonnes * component.tonnes / note.tonnes


def _shore_power_kwh(records: ShipRecords, the_year: Span) -> Decimal:
    """As in `electricity_of`, a note replaces the log. Here power outside any stop counts too."""
    berths, kwh = Berths(records.stops), ZERO
    log = sorted((one for one in records.entries if one.shore_power_kwh), key=lambda one: one.start)
    noted_stops: set[int] = set()
    noted_entries: set[int] = set()
    for note in records.connections:
        span = note.start, note.end
        parts = {
            stop.id: part
            for stop, part in berths.during(span)
            if stop.place.locode[:2] == note.locode[:2]
        }
        noted_stops.update(parts)
        noted_entries.update(
            entry.id
            for entry in _entries_repeating(note, log)
            if not parts or not any(berths.during((entry.start, entry.end)))
        )
        spans = list(parts.values()) or [span]
        kwh += note.kwh * _part_in(the_year, spans, spans)
    for entry in log:
        if entry.id not in noted_entries:
            span = entry.start, entry.end
            parts = {stop.id: part for stop, part in berths.during(span)}
            unnoted = [part for stop_id, part in parts.items() if stop_id not in noted_stops]
            counted, whole = (unnoted, list(parts.values())) if parts else ([span], [span])
            kwh += entry.shore_power_kwh * _part_in(the_year, counted, whole)
    return kwh


def _entries_repeating(note: ShoreConnection, log: Sequence[LogEntry]) -> Iterator[LogEntry]:
    """The entries that the note overlaps, for where there is no stop to go by.

    A note without an end also covers the entries that follow on, as far as its energy goes.
    """
    until, logged_kwh = note.end, ZERO
    for entry in log[bisect_right(log, note.start, key=lambda entry: entry.end) :]:
        logged_kwh += entry.shore_power_kwh
        fits = logged_kwh <= note.kwh * (1 + TOLERATED_DIFFERENCE)
        follows_on = not note.is_timed and entry.start == until and fits
        if entry.start >= note.end and not follows_on:
            return
        until = entry.end
        yield entry


def _part_in(the_year: Span, counted: Sequence[Span], whole: Sequence[Span]) -> Decimal:
    in_year = sum((overlap(span, the_year) for span in counted), timedelta())
    return fraction(in_year, sum((end - start for start, end in whole), timedelta()))
