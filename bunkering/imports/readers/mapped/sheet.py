"""A sheet seen through its mapping: its cells by meaning, and its open questions."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from bunkering.imports.mapping.cells import bare_number
from bunkering.imports.mapping.cues import cues_of, may_be_fuel
from bunkering.imports.mapping.grid import arranged, headings_of, is_date, period_in, title_of
from bunkering.imports.mapping.model import (
    FUEL_UNITS,
    OF_A_FUEL,
    REPEATABLE,
    UNITS,
    VOLUME_UNITS,
    Basis,
    Column,
    Kind,
    Mapping,
    Meaning,
)
from bunkering.imports.numbers import NumberReader
from bunkering.imports.problems import Source
from bunkering.imports.readers import ovd_log, ship_list
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import Layout, Row, Table, as_text
from bunkering.imports.words import Resolver, fuel_label
from fueleu.rules.figures import ONE, ZERO, plain, rounded, total
from fueleu.rules.rulesets import fuel_choices
from ships.models import FuelConsumer

M = Meaning
NUMBERS = (*UNITS, M.HOURS, M.DENSITY, M.SULPHUR, M.INTENSITY, M.CALORIFIC)
# The column that fills each model field, so that a model's refusal names the file's own heading.
FIELDS: dict[str, dict[str, str]] = {
    Kind.LOG: ovd_log.LAYOUT.fields | {"start": M.HOURS, "end": M.DATE},  # type: ignore[operator]
    Kind.NOTES: {
        "number": M.NOTE,
        "delivered_at": M.DATE,
        "density_kg_m3": M.DENSITY,
        "sulphur_percent": M.SULPHUR,
        "mass_t": M.DELIVERED,
        "fuel": M.GRADE,
    },
    Kind.SHORE_POWER: {
        "number": M.NOTE,
        "start": M.START_DATE,
        "end": M.DATE,
        "energy_kwh": M.SHORE_POWER,
        "port": M.PORT,
    },
    Kind.SHIPS: dict(ship_list.LAYOUT.fields),
    Kind.NOTHING: {},
}


class MappedSheet:
    def __init__(
        self, sheet: Sheet, mapping: Mapping, source: Source, options: Options, resolver: Resolver
    ) -> None:
        self.mapping, self.resolver, self.name = mapping, resolver, sheet.name
        self.options = replace(options, date_order=options.date_order or mapping.date_order)
        self.title = title_of(sheet, mapping.first_heading_row, mapping.is_transposed)
        self.year, self.month = period_in([sheet.name, *self.title, source.name])
        self.fuel_codes = dict(fuel_choices())
        sheet = arranged(sheet, mapping)
        self.heading_rows = sheet.rows[mapping.first_heading_row : mapping.first_data_row]
        headings = headings_of(sheet, mapping.first_heading_row, mapping.first_data_row)
        self.columns = mapping.columns + [Column() for _ in headings[len(mapping.columns) :]]
        headings += [""] * (len(self.columns) - len(headings))
        self.headings = [heading or f"Column {n + 1}" for n, heading in enumerate(headings)]
        self.keys = [
            column.meaning if column.meaning and column.meaning not in REPEATABLE else f"column{n}"
            for n, column in enumerate(self.columns)
        ]
        unit = "column" if mapping.is_transposed else source.unit
        self.table = self._table(sheet, replace(source, unit=unit))
        self.source = self.table.source

    def _table(self, sheet: Sheet, source: Source) -> Table:
        """The keys stand in for the headings, and the messages name the headings."""
        above = sheet.rows[: self.mapping.first_data_row - 1]
        below = [self._without_units(cells) for cells in sheet.rows[self.mapping.first_data_row :]]
        keys = [
            key if self.keys.index(key) == n else f"column{n}" for n, key in enumerate(self.keys)
        ]
        # The data is added afterwards, so that its first row is not taken for a row of units.
        headed = replace(sheet, rows=[*above, keys], doubts=self._doubts_that_matter(sheet, below))
        table = Table(headed, len(above), Layout("", ()), source, self.options)
        headed.rows = [*headed.rows, *below]
        cells = partial(self._telling_cells, self.mapping.positions(*NUMBERS))
        table.numbers = NumberReader(self.options.decimal_mark, sheet.point_by_default, cells)
        fields = FIELDS[self.mapping.kind]
        absent = frozenset(
            name for name, meaning in fields.items() if not self.mapping.has(meaning)
        )
        table.source = replace(source, headings=self._names_for_messages(), absent=absent)
        return table

    def _doubts_that_matter(self, sheet: Sheet, rows: list[list[Any]]) -> dict[str, str]:
        """Only text that is stored as it stands needs its code page to be certain."""
        names = [M.SHIP] if self.mapping.kind == Kind.SHIPS else []
        positions = self.mapping.positions(M.SUPPLIER, M.TERMINAL, M.OWNER, M.NOTE, *names)
        texts = " ".join(str(cells[position]) for position in positions for cells in rows)
        return {word: other for word, other in sheet.doubts.items() if word in texts}

    def _names_for_messages(self) -> dict[str, str]:
        """The heading of each key, each meaning, and each model field that a column fills."""
        names = {meaning.value: meaning.label for meaning in Meaning}
        for column, heading in reversed(list(zip(self.columns, self.headings, strict=True))):
            names[column.meaning or "left out"] = heading
        of_fields = {
            field: names.get(key, field) for field, key in FIELDS[self.mapping.kind].items()
        }
        if self.mapping.kind == Kind.LOG and not self.mapping.has(M.HOURS):
            date = names[M.DATE if self.mapping.has(M.DATE) else M.START_DATE]
            of_fields |= dict.fromkeys(("hours", "start", "end"), date)
        return names | of_fields | dict(zip(self.keys, self.headings, strict=True))

    def _without_units(self, cells: list[Any]) -> list[Any]:
        padded = cells + [""] * (len(self.columns) - len(cells))
        for position, column in enumerate(self.columns):
            if column.meaning in UNITS and column.meaning != M.ZONE:
                padded[position] = bare_number(padded[position], column.unit)
        return padded

    def _telling_cells(self, positions: list[int]) -> list[Any]:
        """Those that tell the decimal mark: of the quantities that are read, or else of any."""
        rows = self.table.sheet.rows[self.table.first_row :]
        own = [cells[n] for cells in rows for n in positions]
        return (
            own
            if NumberReader("", True, lambda: own).styles_seen
            else [c for cells in rows for c in cells]
        )

    def of(self, *meanings: str) -> list[tuple[str, Column]]:
        """Each column that has one of the meanings, with its key."""
        pairs = zip(self.keys, self.columns, strict=True)
        return [(key, one) for key, one in pairs if one.meaning in meanings and not one.question]

    def open_questions(self) -> Iterator[str]:
        if any(map(is_date, self.heading_rows[-1] if self.heading_rows else ())):
            yield "Which rows are its headings? Data stands there. If it has none, add them."
        if self.mapping.question:
            yield self.mapping.question
        for position, column in enumerate(self.columns):
            if column.question and (column.meaning == M.FLAG or self._has_figures(position)):
                yield column.question

    def _has_figures(self, position: int) -> bool:
        cells = (
            as_text(cells[position]) for cells in self.table.sheet.rows[self.table.first_row :]
        )
        return any(text.strip("0.,-") and any(map(str.isdigit, text)) for text in cells)

    def amount(self, row: Row, key: str, column: Column) -> Decimal | None:
        """In tonnes, cubic metres, nautical miles or kWh."""
        if not (value := row.number(key)):
            return value
        return rounded(value * UNITS[column.meaning].get(self.unit(row, key, column), ONE), 6)

    def unit(self, row: Row, key: str, column: Column) -> str:
        """A row's own unit holds for the fuel under each heading that names none."""
        word = row.text(M.UNIT)
        if not word or column.meaning not in OF_A_FUEL or cues_of([row.table.heading(key)]).unit:
            return column.unit
        if (unit := cues_of([word]).unit) not in FUEL_UNITS:
            row.error(M.UNIT, f'"{word}" is not one of: {", ".join(FUEL_UNITS)}.')
        return unit

    def check_totals(self) -> None:
        """Call it after the rows are read."""
        for position, column in enumerate(self.columns):
            if column.total_of and (whole := self.table.column_sum(position)):
                parts = total(self.table.column_sum(n) or ZERO for n in column.total_of)
                if whole > parts * Decimal("1.005") + 1:
                    self.source.ask(
                        f'"{self.headings[position]}" is left out as a total, but it sums to '
                        f"{plain(whole)} here and its parts to {plain(parts)}. Say what counts "
                        "under Map the columns."
                    )

    def note_columns(self) -> None:
        """Says what became of each column of numbers."""
        undecided = []
        columns = enumerate(zip(self.headings, self.columns, strict=True))
        for position, (heading, column) in sorted(
            columns, key=lambda one: not cues_of([one[1][0]]).names_fuel
        ):
            is_quantity = column.meaning in (*OF_A_FUEL, M.DISTANCE, M.SHORE_POWER)
            is_summed = not column.meaning or (
                is_quantity
                and column.meaning != M.STOCK
                and column.basis not in (Basis.RUNNING, Basis.STOCK)
            )
            column_sum = self.table.column_sum(position) if is_summed else None
            names_a_fuel = any(other.fuel == str(position) for other in self.columns)
            if column.meaning and not column.question and (column_sum or not is_summed):
                self.source.note_column(
                    heading, column_sum, column.reason, _read_as(column, self.headings)
                )
            elif column_sum and not (column.meaning or names_a_fuel):
                self.source.note_column(
                    heading, column_sum, column.reason or "The mapping leaves it out."
                )
                if not column.reason and may_be_fuel(heading):
                    undecided.append(f'"{heading}"')
        if undecided:
            self.source.warn(
                f"These columns look like fuel and are left out: {', '.join(undecided)}."
            )


def _read_as(column: Column, headings: list[str]) -> str:
    details = []
    if column.meaning in OF_A_FUEL:
        is_named = column.fuel.isdecimal()
        details.append(
            f'fuel named in "{headings[int(column.fuel)]}"' if is_named else fuel_label(column.fuel)
        )
        details += [FuelConsumer.Role(column.role).label.lower()] if column.role else []
    if column.meaning in UNITS:
        details.append(column.unit)
    if column.unit in VOLUME_UNITS and column.density:
        details.append(f"at {column.density} kg/m3")
    if column.basis:
        details.append(Basis(column.basis).label.lower())
    return f"{Meaning(column.meaning).label}{': ' if details else ''}{', '.join(details)}"
