"""A CSV file or a workbook as grids of cells."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from bunkering.imports import limits
from bunkering.imports.cell_characters import check_rows
from bunkering.imports.decoding import decode
from bunkering.imports.problems import Unreadable
from bunkering.imports.workbooks import is_workbook, read_workbook
from fueleu.web.characters import REFUSED

DELIMITERS = ",;\t|"
LINES_SAMPLED = 60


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
    rows: list[list[Any]]
    name: str = ""
    point_by_default: bool = True
    """Whether 1.234 has a decimal point when nothing else in the sheet tells."""
    doubts: dict[str, str] = field(default_factory=dict)


def read_sheets(content: bytes, options: Options) -> list[Sheet]:
    limits.check_size(len(content))
    if is_workbook(content):
        return [Sheet(rows, name) for name, rows in read_workbook(content).items()]
    decoded = decode(content, options.encoding)
    text = decoded.text.replace("\ufeff", "").rstrip("\x1a")
    if "\x00" in text.partition("\n")[0] or text.startswith("%PDF"):
        raise Unreadable("It is not a CSV, Excel or XML file.")
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    lines = max(text.count("\n"), text.count("\r"))
    limits.check_shape(lines, text.count(delimiter))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise Unreadable(f"Line {reader.line_num} cannot be read: {error}.") from error
    if REFUSED.search(text):
        check_rows(rows)
    if reader.line_num > len(rows):
        _check_quotes(rows, delimiter)
    return [Sheet(rows, point_by_default=delimiter == ",", doubts=decoded.doubts)]


def _delimiter(text: str) -> str:
    """The one that splits the most lines, and among equals into the most cells."""

    def score(delimiter: str) -> tuple[int, int]:
        sample = io.StringIO(text[:100_000], newline="")
        widths = [
            len(row) for row in islice(csv.reader(sample, delimiter=delimiter), LINES_SAMPLED)
        ]
        return sum(width > 1 for width in widths), sum(widths)

    return max(DELIMITERS, key=score)


def _check_quotes(rows: list[list[str]], delimiter: str) -> None:
    """A quotation mark that is never closed swallows the rows after it without any error."""
    width = max(map(len, rows))
    for number, row in enumerate(rows, start=1):
        for cell in row:
            if any(line.count(delimiter) >= max(width - 1, 2) for line in cell.splitlines()[1:]):
                raise Unreadable(f"Row {number} opens a quotation mark that it does not close.")
