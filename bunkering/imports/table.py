"""The one table reader: finds the header, passes over what is not data, and types each cell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import Any, TypeVar

from bunkering.imports.dates import DateReader, Stamp, read_time
from bunkering.imports.numbers import NumberReader
from bunkering.imports.problems import Origin, Source
from bunkering.imports.sheets import Options, Sheet
from fueleu.rules.figures import ZERO, rounded, total
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.fields import FIRST_RECORD_YEAR
from fueleu.web.spreadsheets import unguarded

ROWS_SEARCHED_FOR_HEADER = 40
# Only the units that the formats use anyway. Any other stays in the heading and makes it unknown.
USUAL_UNIT = re.compile(
    r"[(\[] ?(t|mt|tonnes?|nm|h|hrs?|hours|kwh?|utc|gt|dwt|%|-|m3|mj/kg|mj/g|t/m3|kg/m3|gco2eq?/mj"
    r"|yyyy-mm-dd|hh:mm|yyyy-mm-dd hh:mm|) ?[)\]]$"
)
TOTAL = re.compile(r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|gesamt|average)\b", re.I)
NOT_A_QUANTITY = re.compile(r"(date|time|timeutc|dateutc|number|name|imo)$|fuelbdn|bybdn|frombdn")
LARGEST = 10**12
CELLS_AT_A_TIME, MOST_CELLS_REMEMBERED = 50_000, 50_000
Value = TypeVar("Value")


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else _normalised(cell)
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)


def _normalised(text: str) -> str:
    visible = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return unicodedata.normalize("NFKC", visible).strip()


def _as_written(text: str) -> str:
    """A name keeps its signs and joiners, which a heading or a number can do without."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def key_of(heading: Any) -> str:
    """ "Date_UTC", "date utc" and "DATE-UTC" are one column."""
    text = as_text(heading).lower()
    unit = USUAL_UNIT.search(text)
    if unit and not (unit[1] == "utc" and text[: unit.start()].strip() in ("date", "time")):
        text = text[: unit.start()]
    return re.sub(r"[\W_]+", "", text)


@dataclass(frozen=True)
class Layout:
    """How to know a format by its headings."""

    title: str
    marks: tuple[str, ...]
    """The columns that tell this format from the others."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    fields: Mapping[str, str] = field(default_factory=dict)
    """The column that fills each model field, where the names differ."""
    spellings: tuple[str, ...] = ()
    """How the format writes the columns that it may need, if not as their fields are named."""
    needs: tuple[str, ...] = ()
    """Without these, a sheet is more likely in a layout of its own."""

    def keys(self, headings: Sequence[Any]) -> list[str]:
        return [self.aliases.get(key, key) for key in map(key_of, headings)]

    def header_row(self, sheet: Sheet) -> int | None:
        wanted = set(map(key_of, self.marks))
        top = enumerate(sheet.rows[:ROWS_SEARCHED_FOR_HEADER])
        return next((index for index, row in top if wanted <= set(self.keys(row))), None)


class Table:
    def __init__(
        self, sheet: Sheet, header_row: int, layout: Layout, source: Source, options: Options
    ) -> None:
        self.sheet, self.header, self.first_row = sheet, sheet.rows[header_row], header_row + 1
        headings = self._with_units([as_text(cell) for cell in self.header])
        self.index: dict[str, int] = {}
        names: dict[str, str] = {}
        for position, key in enumerate(layout.keys(headings)):
            if key in self.index:
                source.error(f'Two columns mean the same: "{names[key]}", "{headings[position]}".')
            elif key:
                self.index[key], names[key] = position, headings[position]
        self._unheaded = [i for i in range(len(headings)) if i not in self.index.values()]
        spelt = {key: name for name, key in layout.fields.items()}
        names = spelt | {key_of(heading): heading for heading in layout.spellings} | names
        absent = {key for key in names if key not in self.index}
        absent |= {name for name, key in layout.fields.items() if key not in self.index}
        names = {name: names[key] for name, key in layout.fields.items()} | names
        self.source = replace(source, headings=names, absent=frozenset(absent - set(self.index)))
        self.words = options.words
        self.fuel_keys: list[str] = []
        """The columns that give the tonnes of a row that is passed over."""
        self._passed_over: set[int] = set()
        self.numbers = NumberReader(options.decimal_mark, sheet.point_by_default, self._quantities)
        self.dates = DateReader(options.date_order, lambda: self._cells(self.index.values()))
        self.known: dict[Any, dict[Any, Any]] = {"number": {}, "stamp": {}, "time": {}}

    def _with_units(self, headings: list[str]) -> list[str]:
        """A row of units under the header counts as part of the headings."""
        below = self.sheet.rows[self.first_row : self.first_row + 1]
        units = [as_text(cell).strip("()[]") for cell in (below[0] if below else [])]
        if not any(units) or any(re.search(r"[0-9]{2}", unit) for unit in units):
            return headings
        if not any(unit and USUAL_UNIT.search(f"({unit.lower()})") for unit in units):
            return headings
        self.first_row += 1
        units += [""] * len(headings)
        return [f"{h} ({unit})" if unit else h for h, unit in zip(headings, units, strict=False)]

    def _data_rows(self) -> Iterator[tuple[int, list[Any]]]:
        return islice(enumerate(self.sheet.rows, start=1), self.first_row, None)

    def _columns(self, rows: Iterable[list[Any]]) -> Iterator[list[tuple[Any, ...]]]:
        """The table's columns, for one batch of rows after another."""
        width = len(self.header)
        trimmed = (cells if len(cells) <= width else cells[:width] for cells in rows)
        while batch := list(islice(trimmed, CELLS_AT_A_TIME // width + 1)):
            columns = list(zip_longest(*batch, fillvalue=""))
            yield columns + [()] * (width - len(columns))

    def _cells(self, positions: Iterable[int]) -> Iterator[Any]:
        """Without most of their repeats."""
        positions = list(positions)
        for columns in self._columns(cells for _, cells in self._data_rows()):
            yield from set(chain.from_iterable(columns[position] for position in positions))

    def _quantities(self) -> Iterator[Any]:
        return self._cells(i for key, i in self.index.items() if not NOT_A_QUANTITY.search(key))

    @cached_property
    def _positions_with_values(self) -> set[int]:
        found: set[int] = set()
        for columns in self._columns(cells for _, cells in self._data_rows()):
            for position, column in enumerate(columns):
                if position not in found and any(as_text(c).strip("0.,") for c in set(column)):
                    found.add(position)
        return found

    def has_values(self, key: str) -> bool:
        return self.index[key] in self._positions_with_values

    def heading(self, key: str) -> str:
        return self.source.headings.get(key, key)

    def sum_of(self, cells: Iterable[Any]) -> Decimal | None:
        """Of the cells that are numbers. None if there are none."""
        products = self._products(cells)
        return rounded(total(products), 6) if products else None

    def _products(self, cells: Iterable[Any]) -> list[Decimal]:
        """Each number among the cells, times how often it occurs."""
        products = []
        for cell, count in Counter(cells).items():
            with suppress(ValueError):
                if (value := self.numbers.read(cell)) is not None and abs(value) < LARGEST:
                    products.append(value * count)
        return products

    def _counted_rows(self) -> Iterator[list[Any]]:
        """Without the rows that were passed over, so that a footer does not double a sum."""
        return (cells for number, cells in self._data_rows() if number not in self._passed_over)

    def column_sum(self, position: int) -> Decimal | None:
        return self.sum_of(row[position] for row in self._counted_rows() if position < len(row))

    def note_left_out(self, read: Iterable[str], reason: str) -> None:
        """Lists each other column that has numbers. Call it after the rows are read."""
        taken = {self.index[key] for key in read if key in self.index}
        sums = {position: ZERO for position in range(len(self.header)) if position not in taken}
        for columns in self._columns(self._counted_rows()) if sums else ():
            for position in sums:
                sums[position] += total(self._products(columns[position]))
        for position, found in sums.items():
            if found := rounded(found, 6):
                heading = as_text(self.header[position]) or f"Column {position + 1}"
                self.source.note_column(heading, found, reason)

    def pass_over(self, origin: Origin, tonnes: Decimal | None, reason: str) -> None:
        self._passed_over.add(origin.row)
        origin.pass_over(tonnes, reason)

    def rows(self) -> Iterator["Row"]:
        width = len(self.header)
        for number, cells in self._data_rows():
            origin = Origin(self.source, number)
            first = cells[0] if cells else ""
            plainly_data = len(cells) == width and isinstance(first, str) and first.isdigit()
            if not plainly_data and not self._is_data(cells, origin):
                continue
            if any(map(as_text, cells[width:])):
                origin.error("", "It has more cells than the header. Quote text that has commas.")
                continue
            if self._unheaded:
                self._check_unheaded(cells)
            yield Row(self, origin, cells + [""] * (width - len(cells)))

    def _check_unheaded(self, cells: list[Any]) -> None:
        for position in self._unheaded:
            if position < len(cells) and as_text(cells[position]):
                self.source.warn(f"Column {position + 1} has no heading and was not read.")

    def _is_data(self, cells: list[Any], origin: Origin) -> bool:
        filled = [text for text in map(as_text, cells) if text]
        if not filled or cells == self.header:
            return False
        names_a_ship = any(re.fullmatch(r"(?i)(imo)?\W*[0-9]{7}", text) for text in filled[:3])
        is_comment = filled[0].startswith("# ")
        if not is_comment and (names_a_ship or (len(filled) > 1 and not TOTAL.match(filled[0]))):
            return True
        if not is_comment:
            origin.warn("", f'Passed over as a total or a remark: "{filled[0][:60]}".')
        positions = (self.index[key] for key in self.fuel_keys if key in self.index)
        tonnes = self.sum_of(cells[position] for position in positions if position < len(cells))
        self.pass_over(origin, tonnes, f'A total or a remark: "{filled[0][:60]}".')
        return False


@dataclass(slots=True)
class Row:
    """A cell that cannot be read is reported, marks the row as bad, and reads as empty."""

    table: Table
    origin: Origin
    cells: list[Any]
    ok: bool = True

    def error(self, key: str, message: str) -> None:
        self.ok = False
        self.origin.error(key, message)

    def raw(self, key: str) -> Any:
        position = self.table.index.get(key)
        return "" if position is None else self.cells[position]

    def text(self, key: str) -> str:
        position = self.table.index.get(key)
        if position is None or (cell := self.cells[position]) == "":
            return ""
        text = unguarded(as_text(cell))
        if not text.isascii():
            text = unguarded(_as_written(cell))
            for word, other in self.table.sheet.doubts.items():
                if word in text:
                    question = f'Is this "{word}" or {other}? Save the file as UTF-8, or import '
                    self.error(key, question + "again and name its code page (--encoding).")
        return text

    def need(self, key: str, value: Value | None) -> Value | None:
        if value in (None, "") and key not in self.table.index:
            self.ok = False
            self.table.source.lacks(key)
        elif value in (None, "") and (self.ok or not as_text(self.raw(key))):
            self.error(key, "This is needed.")
        return value

    def number(self, key: str) -> Decimal | None:
        if (position := self.table.index.get(key)) is None:
            return None
        seen = self.table.known["number"].get(self.cells[position])
        return self._read(key, "number", self._to_six_places) if seen is None else seen

    def _to_six_places(self, cell: Any, *, whole: bool = False) -> Decimal | None:
        """A gram is as fine as a mass is stored, which also drops a spreadsheet's float noise."""
        value = self.table.numbers.read(cell, whole=whole)
        if value is None or abs(value) < LARGEST:
            return value and rounded(value, 6)
        raise ValueError(f"{value} is too large.")

    def whole_number(self, key: str) -> Decimal | None:
        return self._read(key, None, lambda cell: self._to_six_places(cell, whole=True))

    def stamp(self, key: str) -> Stamp | None:
        return self._read(key, "stamp", self._plausible_stamp)

    def day(self, key: str) -> date | None:
        stamp = self._read(key, None, lambda cell: as_text(cell) and self.table.dates.read(cell))
        return stamp[0].date() if stamp else None

    def _plausible_stamp(self, cell: Any) -> Stamp | None:
        if not as_text(cell):
            return None
        stamp = self.table.dates.read(cell)
        if not FIRST_RECORD_YEAR <= stamp[0].year <= LAST_YEAR:
            raise ValueError(f"The year must be from {FIRST_RECORD_YEAR} to {LAST_YEAR}.")
        return stamp

    def moment(self, key: str, time_key: str = "", *, needs_time: bool = True) -> datetime | None:
        """From one cell, or from a date and a time."""
        stamp = self.stamp(key)
        clock: timedelta | None = self._read(time_key, "time", _time_or_none)
        if stamp is None:
            return None
        if clock is None:
            left_out = time_key in self.table.index and not (stamp[0].hour or stamp[0].minute)
            if needs_time and (left_out or not stamp[1]) and self.ok:
                self.error(time_key or key, "The time of day is needed.")
            return stamp[0]
        if not stamp[1] or not (stamp[0].hour or stamp[0].minute):
            return stamp[0] + clock
        if stamp[0].replace(hour=0, minute=0, second=0) + clock != stamp[0]:
            self.error(time_key, f"The date has a different time, {stamp[0]:%H:%M} UTC.")
        return stamp[0]

    def _read(self, key: str, kind: str | None, parse: Callable[[Any], Any]) -> Any:
        position = self.table.index.get(key)
        if position is None or (cell := self.cells[position]) == "":
            return None
        known = self.table.known.get(kind, {})
        if cell not in known:
            if len(known) >= MOST_CELLS_REMEMBERED:
                known.clear()
            try:
                known[cell] = parse(cell)
            except ValueError as error:
                self.error(key, str(error))
                return None
        return known[cell]


def _time_or_none(cell: Any) -> timedelta | None:
    return read_time(cell) if as_text(cell) else None
