"""Cuts a ship's records down to the time in which one company had it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import hours
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import (
    EARLIEST,
    Absence,
    LogEntry,
    Period,
    ShipRecords,
    ShoreConnection,
    Stop,
    midnight,
)
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.rules.voyages.calls import judge_stops


def company_part(
    records: ShipRecords, start: datetime, end: datetime, scope: ScopeRules
) -> ShipRecords:
    """Nothing dated after `end` is left, unless an earlier entry cites it.

    A record that crosses `start` or `end` is divided by time. `start` may be EARLIEST.
    """
    last_day = (end - timedelta.resolution).date()

    def overlaps(record: LogEntry | ShoreConnection) -> bool:
        return record.start < end and record.end > start

    def has_begun(period: Period) -> bool:
        return period.first is None or period.first <= last_day

    entries = tuple(_entry(one, start, end) for one in records.entries if overlaps(one))
    # An entry that crosses `end` may cite a note or a consumer that is dated after it.
    note_ids = {line.note_id for entry in entries for line in entry.lines}
    consumer_ids = {line.consumer_id for entry in entries for line in entry.lines}
    return replace(
        records,
        stops=tuple(_stops(records, start, end, scope)),
        entries=entries,
        connections=tuple(
            _connection(one, start, end) for one in records.connections if overlaps(one)
        ),
        notes=tuple(
            replace(note, taken_off=tuple((at, t) for at, t in note.taken_off if at < end))
            for note in records.notes
            if note.delivered < end or note.id in note_ids
        ),
        machines=tuple(
            replace(machine, tests=tuple(test for test in machine.tests if has_begun(test.valid)))
            for machine in records.machines
            if has_begun(machine.in_service) or machine.id in consumer_ids
        ),
        installations=tuple(one for one in records.installations if has_begun(one.in_service)),
        plans=tuple(plan for plan in records.plans if plan.valid_from <= last_day),
        absences=tuple(_absences(records.absences, start, end)),
    )


def until_handover(records: ShipRecords, day: date | None, scope: ScopeRules) -> ShipRecords:
    """What a company may know of a ship that it handed over on `day`; all of it without a day."""
    return company_part(records, EARLIEST, midnight(day), scope) if day else records


def _share(record: LogEntry | ShoreConnection, start: datetime, end: datetime) -> Decimal:
    return hours(min(record.end, end) - max(record.start, start)) / hours(record.end - record.start)


def _entry(entry: LogEntry, start: datetime, end: datetime) -> LogEntry:
    if start <= entry.start and entry.end <= end:
        return entry
    share, event = _share(entry, start, end), entry.sea_passage
    keeps_event = event and start <= (entry.start if event.is_at_start else entry.end) <= end
    return replace(
        entry,
        start=max(entry.start, start),
        end=min(entry.end, end),
        lines=tuple(
            replace(line, tonnes=line.tonnes * share, ice_tonnes=line.ice_tonnes * share)
            for line in entry.lines
        ),
        distance_nm=entry.distance_nm * share,
        ice_distance_nm=entry.ice_distance_nm * share,
        shore_power_kwh=entry.shore_power_kwh * share,
        shore_power_hours=entry.shore_power_hours * share,
        operations=None,
        remaining_t=entry.remaining_t if entry.end <= end else (),
        sea_passage=event if keeps_event else None,
    )


def _connection(connection: ShoreConnection, start: datetime, end: datetime) -> ShoreConnection:
    if start <= connection.start and connection.end <= end:
        return connection
    return replace(
        connection,
        start=max(connection.start, start),
        end=min(connection.end, end),
        kwh=connection.kwh * _share(connection, start, end),
    )


def _stops(
    records: ShipRecords, start: datetime, end: datetime, scope: ScopeRules
) -> Iterator[Stop]:
    """A voyage's share depends on both its ends, so the calls on either side are named."""
    calls = [judged.stop for judged in judge_stops(records, scope) if judged.is_call]
    since = max((call.start for call in calls if call.start <= start), default=EARLIEST)
    next_call = next((call.place for call in calls if call.start >= end), None)
    own = [stop for stop in records.stops if since <= stop.start < end]
    yield from own[:-1]
    for last in own[-1:]:
        has_left = last.departure is not None and last.departure < end
        departure = last.departure if has_left else end
        is_on_a_voyage = has_left or last not in calls
        bound_for = (next_call or last.bound_for) if is_on_a_voyage else None
        yield replace(last, departure=departure, bound_for=bound_for)


def _absences(absences: Sequence[Absence], start: datetime, end: datetime) -> Iterator[Absence]:
    if start > EARLIEST:
        yield Absence(0, AbsenceReason.OTHER_COMPANY, end=start)
    for absence in absences:
        if absence.start < end and absence.end > start:
            yield replace(absence, start=max(absence.start, start), end=min(absence.end, end))
    yield Absence(0, AbsenceReason.OTHER_COMPANY, start=end)
