"""The rows of a CSV file, read from the file each time that they are gone through."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from bunkering.imports import limits
from bunkering.imports.cell_characters import check_rows
from bunkering.imports.decoding import Text
from bunkering.imports.problems import Unreadable
from fueleu.web.characters import REFUSED

DELIMITERS = ",;\t|"
LINES_SAMPLED, CHARACTERS_SAMPLED = 60, 100_000


class CsvRows(Sequence[list[Any]]):
    """Making it checks the whole file. A slice is a list, so iterate over what may be long."""

    def __init__(self, text: Text) -> None:
        self.text, self.height, self.width = text, 0, 0
        with text.open() as stream:
            start = _tidied(stream.read(CHARACTERS_SAMPLED))
        if "\x00" in start.partition("\n")[0] or start.startswith("%PDF"):
            raise Unreadable("It is not a CSV, Excel or XML file.")
        self.delimiter = _delimiter(start)
        self._measure()

    def __len__(self) -> int:
        return self.height

    def __iter__(self) -> Iterator[list[Any]]:
        return self._reader(self._lines())

    def __getitem__(self, index: Any) -> Any:
        wanted = range(self.height)[index]
        if isinstance(wanted, int):
            return next(islice(self, wanted, None))
        limits.check_own_layouts(len(wanted), len(wanted) * self.width)
        return list(islice(self, wanted.start, wanted.stop, wanted.step))

    def _reader(self, lines: Iterable[str]) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def _lines(self) -> Iterator[str]:
        with self.text.open() as stream:
            lines = iter(partial(stream.readline, limits.LONGEST_ROW + 1), "")
            yield from filter(None, map(_tidied, lines))

    def _measure(self) -> None:
        cells, row_length, has_controls = 0, 0, False

        def checked_lines() -> Iterator[str]:
            nonlocal row_length, has_controls
            for line in self._lines():
                has_controls = has_controls or bool(REFUSED.search(line))
                if (row_length := row_length + len(line)) > limits.LONGEST_ROW:
                    raise Unreadable(
                        f"Row {self.height + 1} has more than {limits.LONGEST_ROW:,} characters. "
                        "Give each report a line of its own."
                    )
                yield line

        reader = self._reader(checked_lines())
        try:
            for self.height, row in enumerate(islice(reader, limits.MOST_ROWS + 1), start=1):
                cells, row_length = cells + len(row), 0
                if len(row) > self.width:
                    self.width = len(row)
        except csv.Error as error:
            raise Unreadable(f"Line {reader.line_num} cannot be read: {error}.") from error
        limits.check_shape(self.height, cells)
        if has_controls:
            check_rows(self)
        if reader.line_num > self.height:
            self._check_quotes()

    def _check_quotes(self) -> None:
        """A quotation mark that is never closed swallows the rows after it without any error."""
        fewest = max(self.width - 1, 2)
        for number, row in enumerate(self, start=1):
            for cell in row:
                if any(line.count(self.delimiter) >= fewest for line in cell.splitlines()[1:]):
                    raise Unreadable(f"Row {number} opens a quotation mark that it does not close.")


def _tidied(text: str) -> str:
    """Without the marks that Windows programs put at the start and the end of a file."""
    return text.replace("\ufeff", "").rstrip("\x1a")


def _delimiter(start: str) -> str:
    """The one that is declared, or splits the most lines, and among equals into the most cells."""
    if declared := re.match(r'"?sep=(.)"?\r?\n', start):
        return declared[1]

    def score(delimiter: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(start, newline=""), delimiter=delimiter)
        widths = [len(row) for row in islice(rows, LINES_SAMPLED)]
        return sum(width > 1 for width in widths), sum(widths)

    return max(DELIMITERS, key=score)
