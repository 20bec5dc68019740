"""Writes one ship's log. It runs the models' own checks, then stores new rows in bulk."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter
from typing import Any

from bunkering.imports.drafts import EntryDraft, LineDraft, ShipDrafts
from bunkering.imports.giving_way import overlapped_by, reached_by
from bunkering.imports.journal import Journal
from bunkering.imports.note_choice import NoteChooser
from bunkering.imports.problems import Origin
from bunkering.imports.sea_passages import hand_on_events
from bunkering.imports.spans import CLOCK_CHANGE, with_starts, without_repeats
from bunkering.imports.tally import WrittenLog
from bunkering.models import DeliveryNote, FuelLine
from bunkering.models.consumption import line_faults
from fueleu.rules.figures import total
from fueleu.rules.vocabulary import SeaPassage
from fueleu.web.bulk import Rows, insert_records, insert_rows, stored_moment
from ships.holdings import Holdings
from ships.models import FuelConsumer, LogEntry, Ship, Stop
from ships.models.log import ESTIMATE, QUANTITIES, no_operations, overlap_message, span_faults
from ships.movements import Movement, plan_stops
from ships.services import usual_consumer

LINE_FIELDS = ("consumer_id", "fuel", "note_id", "mass_t", "ice_mass_t")
ENTRY_IDS = Rows(LogEntry.objects.order_by("start"), "ship", "id")
line_values = attrgetter(*LINE_FIELDS)


def _fault_finder(model: Any, name: str) -> Callable[[Any], str]:
    return lru_cache(maxsize=20_000)(model._meta.get_field(name).within.fault)


QUANTITY_FAULTS = [(name, _fault_finder(LogEntry, name)) for name in QUANTITIES]
NO_OPERATIONS = no_operations()
OPERATION_FAULTS = {n: _fault_finder(LogEntry, n) for n, v in NO_OPERATIONS.items() if v is None}
mass_fault = _fault_finder(FuelLine, "mass_t")


def _insert_columns(model: Any, columns: Mapping[str, Sequence[Any]]) -> None:
    """Only those that the file fills: binding an empty value costs more than any other."""
    filled = {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}
    insert_rows(model, list(filled), zip(*filled.values(), strict=True))


def _warn_of_dropped_events(reports: list[EntryDraft], stops: list[Stop]) -> None:
    by_time = {at: stop for stop in stops for at in (stop.arrival, stop.departure)}
    for report in reports:
        if report.event and not report.movements and (stop := by_time.get(report.end)):
            message = f"The stop at {stop.port} has this time and stays. If it is wrong, delete it."
            report.origin.warn("event", message)


def _estimate_values(entry: EntryDraft) -> dict[str, str]:
    mark = entry.estimate
    values = (mark.method.value, mark.reason, mark.working) if mark else ("", "", "")
    return dict(zip(ESTIMATE, values, strict=True))


def _passage_values(stored: LogEntry, entry: EntryDraft) -> dict[str, str]:
    """A row that now names another event takes back the one that was stored for its time."""
    is_withdrawn = entry.event and stored.sea_passage in (SeaPassage.BEGINS, SeaPassage.ENDS)
    if entry.sea_passage or is_withdrawn:
        return {"sea_passage": str(entry.sea_passage or "")}
    return {}


class LogWriter:
    def __init__(self, ship: Ship, drafts: ShipDrafts, journal: Journal) -> None:
        self.ship, self.drafts, self.journal = ship, drafts, journal
        self.held = Holdings(ship)
        self.consumers = self.held.all(FuelConsumer)
        self.notes = {note.number.casefold(): note.pk for note in self.held.all(DeliveryNote)}
        self.note_chooser, self.written = NoteChooser(ship), WrittenLog()
        self.faulty_notes = {number.casefold() for number in drafts.faulty_notes}
        self._consumer_ids: dict[tuple[str, date | None], int | None] = {}
        self._consumers_change = any(one.valid_from or one.valid_until for one in self.consumers)

    def write(self) -> None:
        reports = without_repeats(self.drafts.entries)
        stored = {entry.end: entry for entry in self.held.all(LogEntry, "fuel_lines")}
        stops = self.held.all(Stop)
        if stored:
            self._join(reports, stored)
            _warn_of_dropped_events(reports, stops)
        estimates = [entry for entry in stored.values() if entry.estimate_method]
        times = [*stored.keys() - reached_by(reports, estimates)]
        times += [stop.departure for stop in stops if stop.departure]
        entries = list(filter(self._is_sound, with_starts(reports, times)))
        hand_on_events(reports)
        self._withdraw(estimates, entries, stored)
        if self._leaves_no_overlap(entries, stored):
            new = [entry for entry in entries if entry.end not in stored]
            self._insert(new, {entry.pk for entry in stored.values()})
            for entry in entries:
                if entry.end in stored:
                    self._correct(stored.pop(entry.end), entry)
            self.written.entries, self.written.others = entries, list(stored.values())
        movements = [movement for entry in reports for movement in entry.movements]
        self._write_stops([*movements, *self.drafts.movements, *self._confirmed()], stops)

    def _withdraw(
        self, estimates: list[LogEntry], entries: list[EntryDraft], stored: dict[datetime, LogEntry]
    ) -> None:
        """An estimate goes whole, because its working holds for no part of it alone."""
        ends = {entry.end for entry in entries} if estimates else set()
        for estimate, entry in overlapped_by(entries, estimates):
            if entry.start > estimate.start or estimate.end not in ends:
                entry.origin.warn(
                    "",
                    f"This replaces all of the entry from {estimate}. Any part of that which the "
                    "files do not cover is a gap again.",
                )
            if estimate.end not in ends:  # Otherwise it is corrected, as any entry is.
                tonnes = total(line.mass_t for line in estimate.fuel_lines.all())
                reason = f"It replaces the stored entry of {estimate}, with these tonnes."
                entry.origin.pass_over(tonnes, reason)
                self.journal.erase(stored.pop(estimate.end), entry.origin)

    def _confirmed(self) -> Iterator[Movement]:
        for stop, origin in self.drafts.proposed_stops:
            for is_arrival, at in ((True, stop.arrival), (False, stop.departure)):
                if stop.is_confirmed and at:
                    yield Movement(is_arrival, at, stop.port, origin=origin)

    def _join(self, reports: list[EntryDraft], stored: dict[datetime, LogEntry]) -> None:
        """A later part of the log, imported first, began by its own clock."""
        if not reports or (last := reports[-1]).start is not None or last.end in stored:
            return
        following = stored.get(min((end for end in stored if end > last.end), default=last.end))
        if (
            following
            and following.source_file_id
            and not following.estimate_method
            and abs(following.start - last.end) <= CLOCK_CHANGE
            and following.start != last.end
        ):
            following.start = last.end
            self.journal.write(following, last.origin, checked=True)

    def _is_sound(self, entry: EntryDraft) -> bool:
        faults = [
            (name, fault)
            for name, find in QUANTITY_FAULTS
            if (value := getattr(entry, name)) and (fault := find(value))
        ]
        faults += span_faults(entry)
        for name, value in entry.operations.items():
            if name in OPERATION_FAULTS and (fault := OPERATION_FAULTS[name](value)):
                faults.append((name, fault))
        if entry.is_mapped:
            self.note_chooser.choose(entry)
        linked = True
        for line in entry.lines:
            line.consumer_id = self._consumer_id(line, entry) if line.role else None
            if line.note and not self._link_note(line, entry.origin):
                linked = False
            elif fault := mass_fault(line.mass_t):
                faults.append((line.column, fault))
            else:
                for _, message in line_faults(line, entry):
                    faults.append((line.column, message))
        for column, message in faults:
            entry.origin.error(column, message)
        return linked and not faults

    def _link_note(self, line: LineDraft, origin: Origin) -> bool:
        line.note_id = self.notes.get(line.note.casefold())
        if line.note_id is None and line.note.casefold() not in self.faulty_notes:
            origin.error(
                line.note_column,
                f'there is no delivery note "{line.note}" for IMO {self.ship.imo}. '
                "Import its bunker report too.",
            )
        return line.note_id is not None

    def _consumer_id(self, line: LineDraft, entry: EntryDraft) -> int | None:
        key = line.role, entry.end.date() if self._consumers_change else None
        if key not in self._consumer_ids:
            self._consumer_ids[key] = self._find_consumer(line.role, entry.end.date(), entry.origin)
        return self._consumer_ids[key]

    def _find_consumer(self, role: str, day: date, origin: Origin) -> int | None:
        """Where a role has several classes, the file does not say which of them burnt the fuel."""
        of_role = [consumer for consumer in self.consumers if consumer.role == role]
        if not of_role:
            added = usual_consumer(self.ship, role)
            if self.journal.write(added, origin):
                self.consumers.append(added)
            return added.pk
        serving = [consumer for consumer in of_role if day in consumer.period]
        if len({consumer.kind for consumer in serving}) == 1:
            return serving[0].pk
        label = FuelConsumer.Role(role).label.lower()
        origin.source.warn(
            f"IMO {self.ship.imo} has no single class of {label} in service for some rows, so "
            "their fuel has no consumer."
        )
        return None

    def _leaves_no_overlap(self, entries: list[EntryDraft], stored: dict[Any, LogEntry]) -> bool:
        final: dict[Any, Any] = stored | {entry.end: entry for entry in entries}
        clear = True
        for first, second in pairwise(sorted(final.values(), key=attrgetter("start"))):
            if second.start < first.end:
                new, other = (second, first) if isinstance(second, EntryDraft) else (first, second)
                is_stored = isinstance(other, LogEntry) and other.source_file_id
                advice = " If this file corrects its times, undo the earlier import first."
                new.origin.error("start", overlap_message(other) + (advice if is_stored else ""))
                clear = False
        return clear

    def _insert(self, entries: list[EntryDraft], stored_ids: set[int]) -> None:
        if not entries:
            return
        operations = {"adjustment", "is_sts"}.union(*(entry.operations for entry in entries))
        columns: dict[str, list[Any]] = {
            "ship": [self.ship.pk] * len(entries),
            "version": [1] * len(entries),
            "source_file_id": [e.origin.source.file_id for e in entries],
            "source_row": [e.origin.row for e in entries],
            "start": [stored_moment(e.start) for e in entries],
            "end": [stored_moment(e.end) for e in entries],
            "remaining_t": [e.remaining_t and json.dumps(e.remaining_t) for e in entries],
            **{name: list(map(attrgetter(name), entries)) for name in QUANTITIES},
            **{n: [e.operations.get(n, NO_OPERATIONS[n]) for e in entries] for n in operations},
        }
        if any(entry.estimate for entry in entries):
            marks = list(map(_estimate_values, entries))
            columns |= {name: [mark[name] for mark in marks] for name in ESTIMATE}
        if any(entry.sea_passage for entry in entries):
            columns["sea_passage"] = [str(entry.sea_passage or "") for entry in entries]
        _insert_columns(LogEntry, columns)
        added = (pk for (pk,) in ENTRY_IDS.of(self.ship.pk) if pk not in stored_ids)
        ids = zip(added, entries, strict=True)
        lines = [(pk, *line_values(line)) for pk, entry in ids for line in entry.lines]
        if lines:
            names = ["entry", *(name.removesuffix("_id") for name in LINE_FIELDS)]
            _insert_columns(FuelLine, dict(zip(names, zip(*lines, strict=True), strict=True)))
        self.journal.count(LogEntry, "new", len(entries))

    def _correct(self, stored: LogEntry, entry: EntryDraft) -> None:
        lines = [line_values(line) for line in entry.lines]
        same_lines = Counter(lines) == Counter(map(line_values, stored.fuel_lines.all()))
        # What the file has no column for, such as a safety adjustment, stays as it was typed.
        values = {name: getattr(entry, name) for name in ("start", *QUANTITIES)} | entry.operations
        values |= {"remaining_t": entry.remaining_t} if entry.remaining_t else {}
        values |= _passage_values(stored, entry)
        same_values = all(getattr(stored, name) == value for name, value in values.items())
        if stored.estimate_method and same_values and not lines:
            self.written.still_estimated.append(stored.pk)
            self.journal.count(LogEntry, "unchanged")
            return
        # The same tonnes from a file without the mark are the estimate still, not a measurement.
        if entry.estimate or not same_lines:
            values |= _estimate_values(entry)
        if same_lines and all(getattr(stored, name) == value for name, value in values.items()):
            self.journal.count(LogEntry, "unchanged")
            return
        if not same_lines:
            before_t = total(line.mass_t for line in stored.fuel_lines.all())
            entry.origin.pass_over(
                before_t, f"It replaces the stored entry of {stored}, with these tonnes."
            )
        for name, value in values.items():
            setattr(stored, name, value)
        parts = [FuelLine(**dict(zip(LINE_FIELDS, line, strict=True))) for line in lines]
        self.journal.write(stored, entry.origin, None if same_lines else parts, checked=True)

    def _write_stops(self, movements: Iterable[Movement], stored: list[Stop]) -> None:
        plan = plan_stops(self.ship, stored, movements, corrects=True)
        for origin, message in plan.faults:
            origin.error("", message)
        if plan.faults:
            return
        new, first_seen = [], self.drafts.first_seen
        for change in plan.changes:
            origin = change.origin or first_seen
            if change.before is not None:
                self.journal.write(change.stop, origin, checked=True)
                continue
            change.stop.source_file_id, change.stop.source_row = origin.source.file_id, origin.row
            new.append(change.stop)
        for stop in plan.removed:
            self.journal.erase(stop, first_seen)
        insert_records(Stop, new)
        self.journal.count(Stop, "new", len(new))
        self.journal.count(Stop, "unchanged", plan.unchanged)
