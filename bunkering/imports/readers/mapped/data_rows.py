"""Tells a mapped sheet's data from its footers, subtotals, remarks and unused rows."""

import re
from collections.abc import Iterator
from decimal import Decimal

from bunkering.imports.dates import SERIAL, UNIX_TIME
from bunkering.imports.mapping.cells import with_year
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.grid import is_date, is_figure, is_total_label
from bunkering.imports.mapping.model import UNITS, Basis, Kind, Meaning
from bunkering.imports.problems import Origin
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.table import Row, as_text
from fueleu.rules.figures import ONE, ZERO, plain, total

M = Meaning
DATES = (M.DATE, M.START_DATE, M.DAY)
# A merged cell is filled on its first row only.
FILLED_DOWN = (*DATES, M.MONTH, M.YEAR, M.ZONE, M.NOTE, M.PORT, M.SUPPLIER)
DESCRIBE_A_PART = (M.GRADE, M.CONSUMER, M.ROW_KIND)
NOT_ACTUAL = re.compile(r"(?i)cancell?ed|forecast|planned|deleted|void(ed)?|superseded|rejected")
MISTYPED_DATE = re.compile(r"[0-9]{1,4}[-/. ]+\w{1,9}[-/. ]+[0-9]")
ROUNDING = Decimal("0.11")


class DataRows:
    def __init__(self, sheet: MappedSheet) -> None:
        self.sheet, self.mapping, self.table = sheet, sheet.mapping, sheet.table
        self.date_key = next(key for key in DATES if self.mapping.has(key))
        quantities = sheet.of(self.mapping.quantity, M.METER_END)
        self.amounts = [
            (key, one) for key, one in quantities if one.basis not in (Basis.RUNNING, Basis.STOCK)
        ]
        self.quantity_keys = [key for key, _ in [*quantities, *sheet.of(M.DISTANCE, M.SHORE_POWER)]]
        self.states = [
            n for n, one in enumerate(sheet.headings) if cues_of([one]).has("event", "type")
        ]
        self.heading_texts = [list(filter(None, map(as_text, one))) for one in sheet.heading_rows]
        self.previous: Row | None = None
        self.block: list[Decimal] = []
        """The amounts of the rows since the last total."""
        self.every: list[Decimal] = []

    def tonnes_of(self, row: Row) -> Decimal | None:
        """As far as it can be told without reading the row."""
        if self.mapping.kind == Kind.SHORE_POWER:
            return None
        sums = [(self.table.sum_of([row.raw(key)]), column) for key, column in self.amounts]
        return total(
            (amount or ZERO) * UNITS[one.meaning].get(one.unit, ONE) for amount, one in sums
        )

    def pass_over(self, row: Row, reason: str) -> None:
        self.table.pass_over(row.origin, self.tonnes_of(row), reason)

    def __iter__(self) -> Iterator[tuple[Row, bool]]:
        """Each row that is not empty, and whether it is data."""
        numbered = enumerate(
            self.table.sheet.rows[self.table.first_row :], self.table.first_row + 1
        )
        rows = [Row(self.table, Origin(self.table.source, n), cells) for n, cells in numbered]
        dated = [row.origin.row for row in rows if self._is_dated(row)] or [0]
        passed_over, is_after_a_break = 0, False
        for row in rows:
            texts = [text for text in map(as_text, row.cells) if text]
            if not texts:
                is_after_a_break, self.previous = True, None
                continue
            is_outside = row.origin.row < dated[0] or (
                row.origin.row > dated[-1] and is_after_a_break
            )
            if reason := self._why_no_report(row, texts, is_outside=is_outside):
                self.pass_over(row, reason)
                passed_over, is_after_a_break, self.previous = passed_over + 1, True, None
                yield row, False
            elif row.ok and self._fits_its_headings(row):
                self._count(row)
                is_after_a_break = False
                yield row, True
        if passed_over:
            what = f"{self.table.source.unit}{'s are' if passed_over > 1 else ' is'}"
            self.table.source.warn(
                f"{passed_over:,} {what} passed over, and listed in the reconciliation."
            )

    def _is_dated(self, row: Row) -> bool:
        cell = with_year(row.raw(self.date_key), self.sheet.year)
        text = as_text(cell).rstrip(".")
        is_number = text.isdecimal() and (self.date_key == M.DAY or len(text) == 8)
        return (
            is_number or is_date(cell) or bool(SERIAL.fullmatch(text) or UNIX_TIME.fullmatch(text))
        )

    def _count(self, row: Row) -> None:
        tonnes = self._amount_of(row)
        self.block.append(tonnes)
        self.every.append(tonnes)
        self.previous = row

    def _amount_of(self, row: Row) -> Decimal:
        return total(self.table.sum_of([row.raw(key)]) or ZERO for key, _ in self.amounts)

    def _why_no_report(self, row: Row, texts: list[str], *, is_outside: bool) -> str:
        """Empty for a row that is data, even if it has an error."""
        states = (as_text(row.cells[position]) for position in self.states)
        if state := next(filter(NOT_ACTUAL.fullmatch, states), ""):
            return f'It is marked "{state}".'
        label = next(filter(is_total_label, texts), "")
        if self._is_dated(row):
            return self._as_total(row, label) if label and self._sums_up(row) else ""
        if texts in self.heading_texts:
            return "The headings again."
        if label:
            return self._as_total(row, label)
        has_amounts = any(self.table.sum_of([row.raw(key)]) for key in self.quantity_keys)
        if self._fill_down(row, has_amounts=has_amounts):
            return ""
        if not has_amounts:
            return self._as_remark(row, texts)
        if self._equals_a_sum(self._amount_of(row)):
            return self._as_total(row, "")
        return self._as_undated(row, texts, is_outside=is_outside)

    def _as_undated(self, row: Row, texts: list[str], *, is_outside: bool) -> str:
        """Figures above or below the table are no report. Within it, they lack their date."""
        written = as_text(row.raw(self.date_key))
        if MISTYPED_DATE.match(written):
            return ""
        label = next((text for text in texts if not is_figure(text)), texts[0])
        is_brought_forward = cues_of([label]).flow in ("stock", "running", "planned")
        if is_outside or is_brought_forward or self.mapping.passes_over_undated:
            row.origin.warn("", "It has figures but no date, and is passed over.")
            return f'It has no date: "{label[:60]}".'
        if not written:
            advice = "Give the date, or pass such rows over under Map the columns."
            row.error(self.date_key, f"It has figures but no date. {advice}")
        return ""

    def _as_total(self, row: Row, label: str) -> str:
        amount, whole = self._amount_of(row), total(self.every)
        is_last_sum = cues_of([label]).has("total") and len(self.block) == len(self.every) > 1
        if is_last_sum and amount > whole + ROUNDING + amount / 200:
            row.origin.warn(
                "", f"This total is {plain(amount)}, but the rows above add up to {plain(whole)}."
            )
        self.block = []
        return (
            f'A total or an average: "{label[:60]}".' if label else "The sum of the rows above it."
        )

    def _as_remark(self, row: Row, texts: list[str]) -> str:
        words = [text for text in texts if not is_figure(text)]
        if self._has_other_units(row) or (len(words) > 3 and self._has_other_headings(row)):
            row.error("", "The headings or units change here. Put this part on a sheet of its own.")
            return ""
        return f'A remark: "{words[0][:60]}".' if words else "An unused row of the form."

    def _has_other_units(self, row: Row) -> bool:
        units = ((cues_of([row.text(key)]).unit, column.unit) for key, column in self.amounts)
        return any(stated not in ("", usual) for stated, usual in units)

    def _has_other_headings(self, row: Row) -> bool:
        texts = {key: " ".join(row.text(key).split()) for key in self.quantity_keys}
        are_headings = all(
            (cues := cues_of([text])).hints or cues.grades for text in texts.values()
        )
        return are_headings and any(
            text.casefold() not in self.table.heading(key).casefold() for key, text in texts.items()
        )

    def _sums_up(self, row: Row) -> bool:
        """A dated row with the word "total" in it may still be a report with a remark."""
        keys = [
            key for key, _ in self.sheet.of(M.EVENT, M.FROM, M.TO, M.PORT, M.TIME, *DESCRIBE_A_PART)
        ]
        if any(is_total_label(row.raw(key)) for key in keys):
            return True
        amount = self._amount_of(row)
        is_large = (
            self.mapping.kind == Kind.LOG and len(self.block) > 1 and amount > 2 * max(self.block)
        )
        return is_large or self._equals_a_sum(amount)

    def _equals_a_sum(self, amount: Decimal) -> bool:
        return bool(amount) and any(
            len(rows) > 1 and abs(total(rows) - amount) <= ROUNDING + amount / 1000
            for rows in (self.block, self.every)
        )

    def _fill_down(self, row: Row, *, has_amounts: bool) -> bool:
        """A further fuel or a further report of the day above."""
        if not self.previous or as_text(row.raw(self.date_key)):
            return False
        is_a_part = any(row.text(key) for key, _ in self.sheet.of(*DESCRIBE_A_PART))
        has_own_time = any(row.text(key) for key in (M.TIME, M.EVENT))
        if not (is_a_part or (has_own_time and (has_amounts or row.text(M.EVENT)))):
            return False
        meanings = [*FILLED_DOWN, *([M.TIME, M.START_TIME] if is_a_part else [])]
        if self.mapping.kind == Kind.LOG:
            meanings = [one for one in meanings if one not in (M.NOTE, M.PORT)]
        for position in self.mapping.positions(*meanings):
            if not as_text(row.cells[position]):
                row.cells[position] = self.previous.cells[position]
        return True

    def _fits_its_headings(self, row: Row) -> bool:
        """In a CSV file, a comma too many moves every later cell under the wrong heading."""
        width = max(map(len, self.sheet.heading_rows), default=0)
        if self.sheet.name or not width or not any(map(as_text, row.cells[width:])):
            return True
        last = row.cells[width - 1]
        if self.sheet.columns[width - 1].meaning or not as_text(last) or is_figure(last):
            row.error("", "It has more cells than the header. Quote text that has commas.")
        return row.ok
