"""A CSV file or a workbook as grids of cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from bunkering.imports import limits
from bunkering.imports.content import Content
from bunkering.imports.csv_rows import CsvRows
from bunkering.imports.decoding import text_of
from bunkering.imports.workbooks import is_workbook, read_workbook


@dataclass(frozen=True, slots=True)
class Options:
    """The user's answers to what a file can leave open."""

    date_order: str = ""
    decimal_mark: str = ""
    encoding: str = ""
    suggest: bool = False
    """Whether a layout that is neither known nor saved is read as its values suggest."""
    imo: str = ""
    utc_offset: str = ""
    time_of_day: str = ""
    fuel: str = ""
    """Of columns that name none."""
    words: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """The company's meaning for each of its own words, by group and squeezed word."""


@dataclass(slots=True)
class Sheet:
    rows: Sequence[list[Any]]
    name: str = ""
    point_by_default: bool = True
    """Whether 1.234 has a decimal point when nothing else in the sheet tells."""
    doubts: dict[str, str] = field(default_factory=dict)

    @property
    def cells(self) -> int:
        """Of the whole grid, with the empty ones."""
        rows = self.rows
        return len(rows) * (rows.width if isinstance(rows, CsvRows) else max(map(len, [[], *rows])))


def read_sheets(content: bytes | Content, options: Options) -> list[Sheet]:
    """The rows of a CSV file stay in it, unless it is given as bytes."""
    file = Content.of(content)
    limits.check_size(file.size)
    if is_workbook(file):
        return [Sheet(rows, name) for name, rows in read_workbook(file).items()]
    text = text_of(file, options.encoding)
    rows = CsvRows(text)
    given = list(rows) if isinstance(content, bytes) else rows
    return [Sheet(given, point_by_default=rows.delimiter == ",", doubts=text.doubts)]


class HeldSheets:
    """Brings sheets in a layout of the user's own into memory, up to the limit for all of them."""

    def __init__(self) -> None:
        self.rows = self.cells = 0

    def hold(self, sheet: Sheet) -> Sheet:
        rows, cells = self.rows + len(sheet.rows), self.cells + sheet.cells
        limits.check_own_layouts(rows, cells)
        self.rows, self.cells = rows, cells
        return replace(sheet, rows=list(sheet.rows))
