"""The data rows of the sheets that share a layout, column by column, for reading their values."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any

from bunkering.imports.dates import read_duration
from bunkering.imports.mapping.cells import bare_number
from bunkering.imports.mapping.cues import Cues, cues_of
from bunkering.imports.mapping.grid import is_date, is_figure, is_total_label, levels_of
from bunkering.imports.mapping.model import Column, Mapping
from bunkering.imports.numbers import NOT_REPORTED, NumberReader
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import as_text

MOST_ROWS, MOST_COLUMNS, MOST_VALUES_TESTED = 3000, 500, 60


@dataclass(eq=False)
class Series:
    """One column."""

    position: int
    heading: str
    cues: Cues
    cells: list[Any]
    reader: NumberReader
    column: Column = field(default_factory=Column)

    def __str__(self) -> str:
        return f'"{self.heading}"' if self.heading else f"column {self.position + 1}"

    @cached_property
    def texts(self) -> list[str]:
        """Of the cells that are filled."""
        return [text for text in map(as_text, self.cells) if text.lower() not in NOT_REPORTED]

    @cached_property
    def figures(self) -> list[float | None]:
        known = {cell: self._figure(cell) for cell in set(self.cells)}
        return [known[cell] for cell in self.cells]

    def _figure(self, cell: Any) -> float | None:
        with suppress(ValueError):
            number = self.reader.read(bare_number(cell, self.cues.unit))
            return None if number is None else float(number)
        return None

    @cached_property
    def hours(self) -> list[float | None]:
        """Its figures, with hh:mm as hours."""
        spans = map(read_duration, self.cells)
        return [
            figure if span is None else span.total_seconds() / 3600
            for span, figure in zip(spans, self.figures, strict=True)
        ]

    @cached_property
    def is_numeric(self) -> bool:
        """An empty column may be, next month."""
        return sum(figure is not None for figure in self.figures) * 2 >= len(self.texts)

    @property
    def is_all_numbers(self) -> bool:
        numbers = [figure for figure in self.figures if figure is not None and figure >= 0]
        return len(numbers) == len(self.texts)

    @property
    def is_text(self) -> bool:
        return bool(self.texts) and not self.is_numeric

    @property
    def has_figures(self) -> bool:
        return any(self.figures)

    @property
    def is_free(self) -> bool:
        return not (self.column.meaning or self.column.reason or self.column.question)

    def share(self, test: Callable[[Any], object]) -> float:
        """Of the filled cells, how many pass the test."""
        counts = Counter(c for c in self.cells if as_text(c).lower() not in NOT_REPORTED)
        passing = sum(count for cell, count in counts.most_common(MOST_VALUES_TESTED) if test(cell))
        return passing / (sum(count for _, count in counts.most_common(MOST_VALUES_TESTED)) or 1)

    def means(self, meaning: str, reason: str, **more: Any) -> None:
        self.column = Column(str(meaning), reason=reason, **more)

    def leave_out(self, reason: str) -> None:
        self.column = Column(reason=reason)


@dataclass(frozen=True)
class Part:
    """A sheet, turned if it runs across, with its own rows of headings."""

    sheet: Sheet
    first_heading_row: int
    first_data_row: int
    title: list[str]

    def data_rows(self) -> Iterator[list[Any]]:
        for cells in self.sheet.rows[self.first_data_row :]:
            if sum(is_figure(cell) for cell in cells if as_text(cell)) and not any(
                map(is_total_label, cells[:6])
            ):
                yield cells


class Sample:
    def __init__(self, parts: Sequence[Part], mapping: Mapping, options: Options) -> None:
        first = parts[0]
        self.parts, self.mapping, self.options = parts, mapping, options
        self.title = " ".join([*first.title, first.sheet.name])
        self.title_cues = cues_of([*first.title[:6], first.sheet.name])
        levels = levels_of(first.sheet, first.first_heading_row, first.first_data_row)
        rows = [(n, cells) for n, part in enumerate(parts) for cells in part.data_rows()][
            :MOST_ROWS
        ]
        self.sheet_of_row = [n for n, _ in rows]
        reader = _number_reader([cells for _, cells in rows], first.sheet, options)
        self.series = [
            Series(
                position,
                " / ".join(heading),
                cues_of(heading),
                [cells[position] if position < len(cells) else "" for _, cells in rows],
                reader,
            )
            for position, heading in enumerate(levels[:MOST_COLUMNS])
        ]
        self.moments: list[datetime | None] = [None] * len(rows)
        self.starts: list[datetime | None] = [None] * len(rows)
        self.is_timed = False
        self.before: list[int | None] = [None] * len(rows)
        """For each row, the index of the ship's report before it."""

    def free(self, *hints: str) -> list[Series]:
        """The columns with no meaning yet. Any hints narrow them to headings that have one."""
        return [one for one in self.series if one.is_free and (not hints or one.cues.has(*hints))]

    def meaning(self, *meanings: str) -> list[Series]:
        return [one for one in self.series if one.column.meaning in meanings]

    def keep_rows(self, kept: Sequence[int]) -> None:
        self.series = [
            Series(s.position, s.heading, s.cues, [s.cells[n] for n in kept], s.reader, s.column)
            for s in self.series
        ]
        for name in ("sheet_of_row", "moments", "starts", "before"):
            setattr(self, name, [getattr(self, name)[n] for n in kept])

    def put_in_order(self, keys: Sequence[Hashable]) -> None:
        """Each row follows the latest earlier one that has its key."""
        dated = [(moment, n) for n, moment in enumerate(self.moments) if moment]
        way = -1 if is_newest_first([moment for moment, _ in dated]) else 1
        latest: dict[Hashable, int] = {}
        for _, n in sorted(dated, key=lambda row: (row[0], way * row[1])):
            self.before[n], latest[keys[n]] = latest.get(keys[n]), n

    @property
    def gaps(self) -> list[float | None]:
        """The hours that each row covers."""
        starts = [
            start or (None if index is None else self.moments[index])
            for start, index in zip(self.starts, self.before, strict=True)
        ]
        return [
            (end - start).total_seconds() / 3600 if start and end else None
            for start, end in zip(starts, self.moments, strict=True)
        ]


def is_newest_first(moments: Sequence[datetime]) -> bool:
    pairs = list(pairwise(moments))
    return sum(b < a for a, b in pairs) > sum(b > a for a, b in pairs)


def _number_reader(rows: list[list[Any]], sheet: Sheet, options: Options) -> NumberReader:
    """Where 1,234 could be either, this takes a side. Reading the file asks instead."""
    texts = [
        cell for row in rows[:200] for cell in row if isinstance(cell, str) and not is_date(cell)
    ]
    commas, points = (
        sum(bool(re.fullmatch(rf" *[0-9]+[{mark}]([0-9]{{1,2}}|[0-9]{{4,}}) *", t)) for t in texts)
        for mark in ",."
    )
    has_commas = commas > points or (commas == points and not sheet.point_by_default)
    return NumberReader(options.decimal_mark or ("comma" if has_commas else "point"), True, list)
