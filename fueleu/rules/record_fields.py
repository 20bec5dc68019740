"""How a submitted year freezes and locks each field of `ShipRecords`.

Each field has one `RecordField`, which registers itself. The defaults are the safe ones: all of
the field is frozen, and all that is frozen is locked. A declaration names what it leaves out, so a
field that is added to a record is locked without being listed.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from typing import Any, ClassVar

from fueleu.rules.checks.remaining_on_board import AROUND_A_DELIVERY
from fueleu.rules.records import (
    FOR_MRV,
    Absence,
    Decisions,
    DeliveryNote,
    FuelConsumer,
    LogEntry,
    MonitoringPlan,
    Operations,
    Period,
    ShipRecords,
    ShoreConnection,
    Stop,
)
from fueleu.rules.vocabulary import Review, SeaPassage
from fueleu.rules.year_window import YearWindow, note_ids_in

Facts = Iterator[tuple[str, object]]
"""Each record's reference, as "kind/id", with what is compared of it."""
Verdicts = Iterator[tuple[str, Review]]
SHIP_REFERENCE = "ship/0"

_DECLARED: dict[str, "RecordField"] = {}


class RecordField:
    is_setting: ClassVar[bool] = False
    """A setting holds for open years only. A submitted year keeps the value that it froze."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __init_subclass__(cls, *, names: tuple[str, ...]) -> None:
        for name in names:
            if name in _DECLARED or name not in ShipRecords.__dataclass_fields__:
                raise TypeError(f"{name} is declared twice, or is not a field of ShipRecords.")
            _DECLARED[name] = cls(name)

    def frozen(self, window: YearWindow) -> Any:
        """The part of the field that a submission of the year stores."""
        return getattr(window.records, self.name)

    def own(self, window: YearWindow) -> Facts:
        """What belongs to the year itself. The rest of what is frozen only gives it context."""
        if not self.is_setting:
            yield SHIP_REFERENCE, getattr(window.records, self.name)

    def locked(self, window: YearWindow) -> Facts:
        """What must stay as it was submitted. Anything else may change if no figure does."""
        return self.own(window)

    def unreviewed(self, records: ShipRecords) -> Any:
        """The field without the verifier's verdicts, which may be given in a locked year."""
        return getattr(records, self.name)

    def as_submitted(self, submitted: ShipRecords, records: ShipRecords) -> Any:
        """The field of `records` on the terms of a submission, so that the two can be compared."""
        return getattr(submitted if self.is_setting else records, self.name)

    def verdicts(self, window: YearWindow) -> Verdicts:
        """The proofs and certificates that the year rests on."""
        return iter(())


def record_fields() -> list[RecordField]:
    """One for every field of `ShipRecords`. An undeclared field is frozen and locked whole."""
    return [*_DECLARED.values(), *map(RecordField, undeclared_fields())]


def undeclared_fields() -> list[str]:
    return [field.name for field in fields(ShipRecords) if field.name not in _DECLARED]


class ShipFacts(RecordField, names=("ship_type", "gross_tonnage", "exclusion", "particulars")):
    """Frozen and locked whole."""


class Settings(RecordField, names=("allocation", "unknown_ports")):
    is_setting = True


class LegalDecisions(RecordField, names=("decisions",)):
    is_setting = True

    def frozen(self, window: YearWindow) -> Decisions:
        decisions, ports = window.records.decisions, {stop.place.locode for stop in window.stops}
        visited = tuple(port for port in decisions.coverage if port.locode in ports)
        # One port is enough to tell that the administrator keeps the list.
        return replace(decisions, coverage=visited or decisions.coverage[:1])


class Entries(RecordField, names=("entries",)):
    def frozen(self, window: YearWindow) -> tuple[LogEntry, ...]:
        return (*window.entries_with_fuel, *self._later_cargo_readings(window))

    def _later_cargo_readings(self, window: YearWindow) -> list[LogEntry]:
        """The cargo on each side of a stop shows whether it ended the last voyage."""
        if window.last_voyage_ends <= window.last_record_ends:
            return []
        entries = filter(window.overlaps_voyages, window.records.entries)
        laden = sorted((e for e in entries if e.cargo_t is not None), key=lambda e: e.start)
        beside_stops = set()
        for stop in window.stops[:-1]:
            last_in = bisect_right(laden, stop.start, key=lambda entry: entry.end) - 1
            first_out = bisect_left(laden, stop.end, key=lambda entry: entry.start)
            beside_stops |= {last_in, first_out}
        return [
            LogEntry(entry.id, entry.start, entry.end, cargo_t=entry.cargo_t)
            for index, entry in enumerate(laden)
            if index in beside_stops and entry.start >= window.last_record_ends
        ]

    def own(self, window: YearWindow) -> Facts:
        """Importing a log again may add sea passages and MRV's fields, which move no figure."""
        for entry in window.entries_in_year:
            yield f"entry/{entry.id}", _without_mrv(_with_event(entry, None))

    def as_submitted(self, submitted: ShipRecords, records: ShipRecords) -> tuple[LogEntry, ...]:
        events = {entry.id: entry.sea_passage for entry in submitted.entries}
        return tuple(_with_event(entry, events.get(entry.id)) for entry in records.entries)


class Notes(RecordField, names=("notes",)):
    def frozen(self, window: YearWindow) -> tuple[DeliveryNote, ...]:
        burnt_ids = set(note_ids_in(window.entries_with_fuel))
        # A delivery just after New Year can explain the year's last tank reading.
        latest = window.closes + AROUND_A_DELIVERY
        notes = (
            note
            for note in window.records.notes
            if note.id in burnt_ids
            or (note.id in window.stock_note_ids and note.delivered <= latest)
        )
        return tuple(sorted(notes, key=lambda note: note.id))

    def own(self, window: YearWindow) -> Facts:
        for note in window.records.notes:
            if note.id in window.cited_note_ids or note.delivered.year == window.year:
                taken_off = tuple((at, t) for at, t in note.taken_off if at < window.closes)
                yield f"note/{note.id}", replace(note, taken_off=taken_off)

    def locked(self, window: YearWindow) -> Facts:
        """Uncited notes and de-bunkerings are locked by their dates, as they are written.

        Release 5b1dc7a let them change after submission. Comparing them here would make every
        later edit of such a ship look like a change to the year.
        """
        return ((f"note/{note.id}", replace(note, taken_off=())) for note in self._cited(window))

    def unreviewed(self, records: ShipRecords) -> tuple[DeliveryNote, ...]:
        return tuple(
            replace(note, components=tuple(map(_pending, note.components)))
            for note in records.notes
        )

    def verdicts(self, window: YearWindow) -> Verdicts:
        for note in self._cited(window):
            for component in note.components:
                if component.batch.claims_own_value:
                    yield f"component/{component.id}", component.review

    def _cited(self, window: YearWindow) -> Iterator[DeliveryNote]:
        return (note for note in window.records.notes if note.id in window.cited_note_ids)


class Plans(RecordField, names=("plans",)):
    def frozen(self, window: YearWindow) -> tuple[MonitoringPlan, ...]:
        return tuple(plan for plan in window.records.plans if plan.valid_from.year <= window.year)

    def own(self, window: YearWindow) -> Facts:
        return ((f"plan/{plan.id}", plan) for plan in self.frozen(window))


class WithPapers(RecordField, names=()):
    """Records that each have a `Paper`."""

    def unreviewed(self, records: ShipRecords) -> tuple[Any, ...]:
        return tuple(
            replace(one, paper=one.paper and _pending(one.paper))
            for one in getattr(records, self.name)
        )

    def as_submitted(self, submitted: ShipRecords, records: ShipRecords) -> tuple[Any, ...]:
        """A year that was submitted before papers were asked for is not held to them."""
        excused_ids = {one.id for one in getattr(submitted, self.name) if one.paper is None}
        return tuple(
            replace(one, paper=None) if one.id in excused_ids else one
            for one in getattr(records, self.name)
        )

    def _verdicts_on(self, kind: str, claims: Iterable[Any]) -> Verdicts:
        """An incomplete paper is not put to the verifier: it earns nothing, or blocks the year."""
        for claim in claims:
            if claim.paper and (claim.paper.is_rejected or not claim.paper.lacks):
                yield f"{kind}/{claim.id}", claim.paper.review


class Connections(WithPapers, names=("connections",)):
    def frozen(self, window: YearWindow) -> tuple[ShoreConnection, ...]:
        return tuple(
            connection
            for connection in window.records.connections
            if window.overlaps_voyages(connection) and connection.start < window.last_record_ends
        )

    def own(self, window: YearWindow) -> Facts:
        for connection in filter(window.overlaps, window.records.connections):
            # Its version stands for its paper.
            yield f"connection/{connection.id}", replace(connection, paper=None)

    def verdicts(self, window: YearWindow) -> Verdicts:
        in_year = filter(window.overlaps, window.records.connections)
        return self._verdicts_on("connection", sorted(in_year, key=lambda one: one.start))


class Consumers(RecordField, names=("machines",)):
    def own(self, window: YearWindow) -> Facts:
        for consumer in self._used(window):
            # A consumer outlives the year, so these may change while no figure does.
            lasting = replace(consumer, role="", power_kw=None, in_service=Period(), tests=())
            yield f"consumer/{consumer.id}", lasting
            for test in consumer.tests:
                if test.valid.touches(window.year):
                    yield f"test/{test.id}", test

    def unreviewed(self, records: ShipRecords) -> tuple[FuelConsumer, ...]:
        return tuple(
            replace(consumer, tests=tuple(map(_pending, consumer.tests)))
            for consumer in records.machines
        )

    def verdicts(self, window: YearWindow) -> Verdicts:
        for consumer in self._used(window):
            for test in consumer.tests:
                if test.valid.touches(window.year):
                    yield f"test/{test.id}", test.review

    def _used(self, window: YearWindow) -> Iterator[FuelConsumer]:
        used_ids = {line.consumer_id for entry in window.entries_in_year for line in entry.lines}
        return (consumer for consumer in window.records.machines if consumer.id in used_ids)


class Technologies(WithPapers, names=("installations",)):
    def own(self, window: YearWindow) -> Facts:
        """A technology outlives the year, so it may change while no figure does."""
        return iter(())

    def verdicts(self, window: YearWindow) -> Verdicts:
        used_ids = {stop.technology_id for stop in filter(window.overlaps, window.records.stops)}
        used = (one for one in window.records.installations if one.id in used_ids)
        return self._verdicts_on("technology", used)


class Stops(RecordField, names=("stops",)):
    def frozen(self, window: YearWindow) -> tuple[Stop, ...]:
        return window.stops

    def own(self, window: YearWindow) -> Facts:
        for stop in self._in_year(window):
            arrival, departure = (
                at if at and window.opens <= at < window.closes else None
                for at in (stop.arrival, stop.departure)
            )
            facts = replace(
                stop,
                place=replace(stop.place, name=""),  # The port list gives the name.
                arrival=arrival,
                departure=departure,
                # A stop that the ship has not left by New Year is still being written.
                purposes=stop.purposes if departure else (),
                # These only stand in for stops that are not recorded yet.
                came_from=None,
                bound_for=None,
                certificate=None,
            )
            yield f"stop/{stop.id}", facts
            if stop.certificate:
                yield f"certificate/{stop.certificate.id}", stop.certificate

    def unreviewed(self, records: ShipRecords) -> tuple[Stop, ...]:
        return tuple(
            replace(stop, certificate=_pending(stop.certificate)) if stop.certificate else stop
            for stop in records.stops
        )

    def verdicts(self, window: YearWindow) -> Verdicts:
        for stop in self._in_year(window):
            if stop.certificate:
                yield f"certificate/{stop.certificate.id}", stop.certificate.review

    def _in_year(self, window: YearWindow) -> Iterator[Stop]:
        stops = window.records.stops
        return (stop for stop in stops if stop.end >= window.opens and stop.start < window.closes)


class Absences(RecordField, names=("absences",)):
    def frozen(self, window: YearWindow) -> tuple[Absence, ...]:
        """Cut at the year's ends, so that a lay-up can be ended after the year is submitted."""
        return tuple(
            replace(one, start=max(one.start, window.opens), end=min(one.end, window.closes))
            for one in window.records.absences
            if window.overlaps(one)
        )

    def own(self, window: YearWindow) -> Facts:
        return ((f"absence/{absence.id}", absence) for absence in self.frozen(window))


def _with_event(entry: LogEntry, event: SeaPassage | None) -> LogEntry:
    return entry if entry.sea_passage is event else replace(entry, sea_passage=event)


def _without_mrv(entry: LogEntry) -> LogEntry:
    if entry.operations is None:
        return entry
    blanks: dict[str, Any] = dict.fromkeys(FOR_MRV)
    rest = replace(entry.operations, **blanks)
    return replace(entry, operations=None if rest == Operations() else rest)


def _pending(evidence: Any) -> Any:
    return replace(evidence, review=Review.PENDING)
