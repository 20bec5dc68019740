"""The product's own templates: voyages, delivery notes, and those with a record to a row."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from bunkering.imports import words
from bunkering.imports.columns import (
    NO_PLACE,
    Columns,
    columns_of,
    field_keys,
    read_values,
    warn_of_unread,
)
from bunkering.imports.drafts import Draft, Drafts, EntryDraft, LineDraft
from bunkering.imports.readers.estimate_marks import ESTIMATE_KEYS, read_estimate
from bunkering.imports.readers.ovd_fuel import refuse_unread_fuel
from bunkering.imports.readers.ship_list import IMO_ALIASES
from bunkering.imports.ship_rows import rows_by_ship
from bunkering.imports.table import Layout, Row, Table
from bunkering.models import Component, DeliveryNote, ShoreConnection
from fueleu.rules.records import FOR_MRV
from ships.models import Absence, ExemptionCertificate, FuelConsumer, OpeningPosition, OutsideTrade
from ships.models.outside import VerifiersFigures
from ships.movements import Movement

NOTE, COMPONENT = columns_of(DeliveryNote), columns_of(Component)
CONNECTION = columns_of(ShoreConnection)
CERTIFICATE = columns_of(ExemptionCertificate, without=["imo"])
ABSENCE = columns_of(Absence)
TRADE = columns_of(OutsideTrade)
# The columns that every ship needs come first, in the template too.
POSITION = columns_of(
    OpeningPosition, without=[field.name for field in VerifiersFigures._meta.fields]
) | columns_of(OpeningPosition)
EXPORTED_ONLY = ("ship", "stop", "document", "report", "proof", "review", "reviewnote")
CARRIED = ("passengers", "teu", *FOR_MRV)
VOYAGE_COLUMNS = (
    *("imo", "kind", "from_port", "to_port", "start", "end", "from_purposes", "to_purposes"),
    *("distance_nm", "cargo_t", "shore_power_kwh", "consumer", "fuel", "note", "mass_t"),
    *CARRIED,
)
ROLE = {"consumer": FuelConsumer._meta.get_field("role")}


@dataclass(frozen=True)
class FlatReader:
    """One row, one record."""

    LAYOUT: Layout
    columns: Columns
    kind: str

    def read(self, table: Table, drafts: Drafts) -> None:
        warn_of_unread(table, ["imo", *self.columns, *EXPORTED_ONLY])
        for row in drafts.streamed(table.rows()):
            imo, values = drafts.resolver.imo(row), read_values(row, self.columns, drafts.resolver)
            if row.ok:
                getattr(drafts.ship(imo, row.origin), self.kind).append(Draft(row.origin, values))
        table.note_left_out(["imo", *self.columns], NO_PLACE)


def _layout(
    title: str, marks: tuple[str, ...], *columns: Columns, needs: tuple[str, ...] = ()
) -> Layout:
    return Layout(title, ("imo", *marks), IMO_ALIASES, field_keys(*columns), needs=needs)


connections = FlatReader(
    _layout("shore power", ("energy_kwh",), CONNECTION, needs=("start",)), CONNECTION, "connections"
)
certificates = FlatReader(
    _layout("certificates", ("ground",), CERTIFICATE), CERTIFICATE, "certificates"
)
absences = FlatReader(
    _layout("periods without a log", ("reason", "start", "end"), ABSENCE), ABSENCE, "absences"
)
positions = FlatReader(
    _layout("opening positions", ("year", "penalty_years"), POSITION), POSITION, "positions"
)
trades = FlatReader(
    _layout("outside trades", ("year", "direction", "amount_t"), TRADE), TRADE, "trades"
)


class NotesReader:
    """A row for each fuel. Rows with one number make one note."""

    LAYOUT = _layout("delivery notes", ("number", "delivered_at"), NOTE, COMPONENT)

    def read(self, table: Table, drafts: Drafts) -> None:
        warn_of_unread(table, ["imo", *NOTE, *COMPONENT, *EXPORTED_ONLY])
        table.fuel_keys = ["masst"]
        for imo, rows in rows_by_ship(table, drafts):
            self._read_ship(imo, rows, drafts)
        table.note_left_out(["imo", *NOTE, *COMPONENT], NO_PLACE)

    def _read_ship(self, imo: str, rows: Iterable[Row], drafts: Drafts) -> None:
        notes: dict[str, Draft] = {}
        for row in rows:
            number = row.need("number", row.text("number")) or ""
            head, part = (read_values(row, one, drafts.resolver) for one in (NOTE, COMPONENT))
            if not imo:
                continue
            if (note := notes.get(number)) is None:
                note = notes[number] = Draft(row.origin, head)
                drafts.ship(imo, row.origin).notes.append(note)
            for name in (
                name for name in head if note.values.setdefault(name, head[name]) != head[name]
            ):
                row.error(name, f"Row {note.origin.row} gives this note another value.")
            note.parts.append(Draft(row.origin, part))
            if not row.ok:
                drafts.ship(imo, row.origin).faulty_notes.add(number)


class VoyagesReader:
    """A row for each fuel line. Rows with the same times make one voyage or stay."""

    LAYOUT = Layout(
        "voyages",
        ("imo", "from_port", "start", "end"),
        IMO_ALIASES,
        {name: name.replace("_", "") for name in VOYAGE_COLUMNS} | ESTIMATE_KEYS,
        needs=("masst",),
    )

    def read(self, table: Table, drafts: Drafts) -> None:
        known = set(self.LAYOUT.fields.values())
        refuse_unread_fuel(table, known)
        warn_of_unread(table, known)
        table.fuel_keys = ["masst"]
        for imo, rows in rows_by_ship(table, drafts):
            self._read_ship(imo, rows, drafts)
        table.note_left_out(known, NO_PLACE)

    def _read_ship(self, imo: str, rows: Iterable[Row], drafts: Drafts) -> None:
        entries: dict[tuple[Any, ...], EntryDraft] = {}
        for row in rows:
            start, end = (row.need(key, row.moment(key)) for key in ("start", "end"))
            if not (imo and start and end):
                continue
            if (entry := entries.get((start, end))) is None:
                entry = entries[start, end] = EntryDraft(row.origin, end, start)
                movements = self._movements(row, entry, drafts.resolver)
                if row.ok:
                    drafts.ship(imo, row.origin).entries.append(entry)
                    drafts.ship(imo, row.origin).movements += movements
            self._add_row(row, entry, drafts.resolver)

    def _movements(self, row: Row, entry: EntryDraft, resolver: words.Resolver) -> list[Movement]:
        kind = row.text("kind").lower() or "voyage"
        if kind not in ("voyage", "stay"):
            row.error("kind", f'"{kind}" is neither voyage nor stay.')
        if entry.end <= entry.start:
            row.error("end", "The end is not after the start.")
        first = row.need("fromport", resolver.port(row, "fromport")) or ""
        before, after = (words.read_purposes(row, key) for key in ("frompurposes", "topurposes"))
        if kind == "stay":
            return [
                Movement(at == entry.start, at, first, "", before, row.origin)
                for at in (entry.start, entry.end)
            ]
        last = row.need("toport", resolver.port(row, "toport")) or ""
        return [
            Movement(False, entry.start, first, last, before, row.origin),
            Movement(True, entry.end, last, first, after, row.origin),
        ]

    def _add_row(self, row: Row, entry: EntryDraft, resolver: words.Resolver) -> None:
        for name in ("distance_nm", "cargo_t", "shore_power_kwh", *CARRIED):
            if (value := row.number(self.LAYOUT.fields[name])) is None:
                continue
            earlier = entry.operations.get(name) if name in CARRIED else getattr(entry, name)
            if earlier not in (None, value):
                row.error(name, f"Row {entry.origin.row} has another value for the same times.")
            if name in CARRIED:
                entry.operations[name] = value
            else:
                setattr(entry, name, value)
        entry.estimate = entry.estimate or read_estimate(row)
        note, mass_t = row.text("note"), row.number("masst")
        if mass_t is None and (note or row.text("fuel")):
            row.need("masst", mass_t)
        if mass_t is not None:
            role = read_values(row, ROLE, resolver).get("role", "")
            fuel = "" if note else words.read_fuel(row, "fuel")
            if row.ok:
                entry.lines.append(LineDraft("masst", role, mass_t, fuel, note, "note"))


notes, voyages = NotesReader(), VoyagesReader()
