"""Where a sheet has its title, its headings and its data, and which way the data runs."""

import hashlib
import re
from collections import Counter
from dataclasses import replace
from datetime import date, time, timedelta
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import Any

from bunkering.imports.dates import DateReader, month_named
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.model import Mapping
from bunkering.imports.mapping.object_cells import with_objects_split
from bunkering.imports.sheets import Sheet
from bunkering.imports.table import ROWS_SEARCHED_FOR_HEADER, as_text, key_of
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.fields import FIRST_RECORD_YEAR

DEEPEST_HEADING = 5
ROWS_SURVEYED = 120
FIGURE = re.compile(r"[-+]?[0-9][0-9.,:' ]*")
YEAR = re.compile(r"(?<![0-9])20[0-9]{2}(?![0-9])")
TOTAL_WORD = (
    r"(grand |sub ?-?|voy\w* |month\w* |week\w* |daily |day |year\w* |annual |running |leg )?"
    r"(totals?|totale?|totaal|totalt|totaux|ttl|sum|summ[ea]|summary|gesamt\w*|\w+summe|averages?"
    r"|avg|mean|durchschnitt|mittelwert|promedio|moyenne|σύνολο|συνολο|[合总小]计)"
)
TOTAL_ANYWHERE = re.compile(rf"(?<!\w){TOTAL_WORD}(?!\w)", re.IGNORECASE)
LONGEST_TOTAL_LABEL = 5


@lru_cache(maxsize=20_000)
def is_date(cell: Any) -> bool:
    """A bare number may be an Excel date, but is far more often a quantity."""
    if isinstance(cell, int | float) or re.fullmatch(r"[0-9]*[.,]?[0-9]*", as_text(cell)):
        return False
    for order in ("dmy", "mdy"):
        try:
            return FIRST_RECORD_YEAR <= DateReader(order, list).read(cell)[0].year <= LAST_YEAR
        except ValueError:
            continue
    return False


def is_figure(cell: Any) -> bool:
    is_typed = isinstance(cell, int | float | date | time | timedelta)
    return is_typed or bool(FIGURE.fullmatch(as_text(cell))) or is_date(cell)


def is_total_label(cell: Any) -> bool:
    """ "Total", "March total" or "Subtotal voyage 12", and not a remark that has the word."""
    is_short = isinstance(cell, str) and len(cell.split()) <= LONGEST_TOTAL_LABEL
    return is_short and bool(TOTAL_ANYWHERE.search(cell))


def _filled(row: list[Any]) -> list[Any]:
    return [cell for cell in row if as_text(cell)]


def _words(row: list[Any]) -> list[str]:
    return [as_text(cell) for cell in _filled(row) if not is_figure(cell)]


def _is_data(row: list[Any]) -> bool:
    figures = sum(map(is_figure, _filled(row)))
    return figures >= 2 and not _is_title(row) and not _is_numbering(row)


def _is_numbering(row: list[Any]) -> bool:
    """A form's columns, or its engines, numbered 1, 2, 3."""
    texts = [as_text(cell) for cell in _filled(row) if is_figure(cell)]
    if len(texts) < 2 or not all(text.isdecimal() and len(text) < 4 for text in texts):
        return False
    numbers = list(map(int, texts))
    steps = pairwise(numbers)
    return numbers[0] <= 1 < numbers[-1] and all(b in (a + 1, 1) for a, b in steps)


def _is_title(row: list[Any]) -> bool:
    """Such as "Vessel: | Blue Tern | IMO: | 1234567"."""
    words = _words(row)
    labels = sum(bool(re.search(r"[^\W\d][.)]? ?:( |$)", word)) for word in words)
    return bool(labels) and labels * 3 >= len(_filled(row))


def _heading_score(row: list[Any]) -> int:
    return 0 if _is_title(row) else sum(bool(cues_of([word]).hints) for word in _words(row))


def runs_across(sheet: Sheet) -> bool:
    """Whether it has a column for each report."""
    rows = sheet.rows[:ROWS_SURVEYED]
    dates = [(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if is_date(cell)]
    across = max(Counter(r for r, _ in dates).items(), key=lambda item: item[1], default=(0, 0))
    down = max(Counter(c for _, c in dates).values(), default=0)
    if across[1] > max(down, 1) and across[1] * 2 > len(_filled(rows[across[0]])):
        return sum(bool(_words(row[:3])) for row in rows[across[0] + 1 :]) > 0
    return down < 3 and any(map(_is_days_of_month, rows[:ROWS_SEARCHED_FOR_HEADER]))


def _is_days_of_month(row: list[Any]) -> bool:
    words = _words(row)
    is_labelled = bool(words) and cues_of([words[0]]).has("day", "date")
    return _is_numbering(row) and (28 <= len(_filled(row)) - len(words) <= 31 or is_labelled)


def arranged(sheet: Sheet, mapping: Mapping) -> Sheet:
    """With a row for each report, and a column for each figure."""
    if mapping.is_transposed:
        sheet = replace(sheet, rows=[list(row) for row in zip_longest(*sheet.rows, fillvalue="")])
    return replace(sheet, rows=with_objects_split(sheet.rows)) if mapping.splits_objects else sheet


def find_header(sheet: Sheet) -> tuple[int, int]:
    """The first row of headings and the first row after them."""
    rows = _without_row_numbers(list(sheet.rows[:ROWS_SURVEYED]))
    data = _first_data_row(rows)
    top = range(min(data, ROWS_SEARCHED_FOR_HEADER))
    if not top:
        return 0, min(1, len(rows))
    first = last = max(top, key=lambda n: (_heading_score(rows[n]), len(_words(rows[n])), n))
    while last + 1 < data and _continues_heading(rows[last + 1]):
        last += 1
    while first > 0 and last - first < DEEPEST_HEADING - 1 and _groups_heading(rows[first - 1]):
        first -= 1
    return first, last + 1


def _without_row_numbers(rows: list[list[Any]]) -> list[list[Any]]:
    """A first column that counts the rows from the very top would make headings look like data."""
    top = [row[0] for row in rows[:8] if row]
    counts = _is_numbering(top) and not _words(top) and len(_filled(top)) > 5
    return [["", *row[1:]] for row in rows] if counts else rows


def _first_data_row(rows: list[list[Any]]) -> int:
    """The first dated row that is as full as the others, or else the first with figures."""
    dates = Counter(c for row in rows for c, cell in enumerate(row) if is_date(cell))
    column, count = dates.most_common(1)[0] if dates else (0, 0)
    data = [n for n, row in enumerate(rows) if _is_data(row)]
    dated = [n for n in data if column < len(rows[n]) and is_date(rows[n][column])]
    found = dated if dated and (count > 1 or len(data) < 4) else data
    found = [n for n in found if any(_heading_score(row) > 1 for row in rows[:n])] or found
    if not found:
        return min(len(rows), ROWS_SEARCHED_FOR_HEADER)
    usual = sorted(len(_filled(rows[n])) for n in found)[len(found) // 2]
    return next(n for n in found if len(_filled(rows[n])) * 2 >= usual)


def _continues_heading(row: list[Any]) -> bool:
    """Sub-headings or units. A lone word in the first columns is the title of a block."""
    if _is_numbering(row):
        return True
    words, filled = _words(row), _filled(row)
    figures = [as_text(cell) for cell in filled if is_figure(cell)]
    # A few may be a grade's viscosity or an engine's number.
    has_few_figures = len(figures) * 4 <= len(words) and all(map(str.isdecimal, figures))
    is_wordy = has_few_figures and not _is_title(row)
    return is_wordy and (len(words) > 1 or (len(words) == 1 and not _filled(row[:2])))


def _groups_heading(row: list[Any]) -> bool:
    words = _words(row)
    if _is_numbering(row) or not _continues_heading(row):
        return False
    cues = [cues_of([word]) for word in words]
    is_label_and_value = cues[0].has("ship", "imo") and len(words) <= 4 and _heading_score(row) < 3
    return not is_label_and_value and any(one.hints or one.grades for one in cues)


def levels_of(sheet: Sheet, first_heading_row: int, first_data_row: int) -> list[list[str]]:
    """A merged cell comes as text and then blanks, so a heading spreads over its sub-headings."""
    width = max(map(len, sheet.rows[first_heading_row : first_data_row + 20]), default=0)
    rows = [
        [" ".join(as_text(cell).split()) for cell in row] + [""] * (width - len(row))
        for row in sheet.rows[first_heading_row:first_data_row]
    ]
    rows = [row for row in rows if any(row)]
    columns, above = [], [""] * len(rows)
    for own in zip(*rows, strict=True):
        top = next((depth for depth, text in enumerate(own) if text), len(own))
        above = [*above[:top], *own[top:]] if any(own) else [""] * len(rows)
        columns.append(list(dict.fromkeys(filter(None, above))))
    return columns or [[] for _ in range(width)]


def headings_of(sheet: Sheet, first_heading_row: int, first_data_row: int) -> list[str]:
    return [" / ".join(levels) for levels in levels_of(sheet, first_heading_row, first_data_row)]


def signature_of(headings: list[str]) -> str:
    return hashlib.sha256("|".join(map(key_of, headings)).rstrip("|").encode()).hexdigest()


def title_of(sheet: Sheet, first_heading_row: int, is_transposed: bool) -> list[str]:
    """The lines above the table, of a sheet as it was saved."""
    rows = sheet.rows[:first_heading_row]
    if is_transposed:
        top = enumerate(sheet.rows[:ROWS_SEARCHED_FOR_HEADER])
        table = (
            n for n, row in top if sum(map(is_figure, _filled(row))) > 1 and not _is_title(row)
        )
        rows = sheet.rows[: next(table, 0)]
    return [" ".join(map(as_text, _filled(row))) for row in rows if _filled(row)]


def period_in(texts: list[str]) -> tuple[int | None, int | None]:
    """The year and the month that a sheet's name or title gives, for rows that have only a day."""
    year = month = None
    for text in texts:
        if match := re.search(r"(20[0-9]{2})[-/. ](0[1-9]|1[0-2])(?![0-9])", text):
            month = month or int(match[2])
        if match := re.search(r"(?<![0-9])(0?[1-9]|1[0-2])[-/. ]20[0-9]{2}", text):
            month = month or int(match[1])
        named = {month_named(word) for word in re.findall(r"[^\W\d_]+", text)} - {None}
        month = month or (named.pop() if len(named) == 1 else None)
        years = set(YEAR.findall(text))
        year = year or (int(years.pop()) if len(years) == 1 else None)
    return year, month
