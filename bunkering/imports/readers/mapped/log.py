"""A mapped log: a row for each report, each voyage, or each fuel of one."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from bunkering.imports.drafts import Drafts, EntryDraft, LineDraft
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.model import RATES, Basis, Column, Meaning
from bunkering.imports.readers.mapped import periods, stops
from bunkering.imports.readers.mapped.amounts import Amounts, amounts_of
from bunkering.imports.readers.mapped.data_rows import DataRows
from bunkering.imports.readers.mapped.fuels import FuelReader
from bunkering.imports.readers.mapped.periods import LogRow
from bunkering.imports.readers.mapped.reports import Report, reports_by_ship, stated_hours
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.sea_passages import passage_event
from bunkering.imports.table import Row, as_text
from bunkering.imports.words import NONE, Group, company_meaning, same_kind, split_blend
from fueleu.rules.figures import ZERO, hours, rounded, total

M = Meaning
QUANTITIES = {M.DISTANCE: "distance_nm", M.SHORE_POWER: "shore_power_kwh", M.CARGO: "cargo_t"}


def read(sheet: MappedSheet, drafts: Drafts) -> None:
    rows = DataRows(sheet)
    if not sheet.mapping.has(M.DISTANCE):
        sheet.source.warn("No column is read as the distance, so the log gives no CII.")
    for imo, reports in reports_by_ship(rows).items():
        log = _LogReader(sheet, rows, imo).read(_without_strays(reports, sheet, rows))
        if not log:
            continue
        ship = drafts.ship(imo, log[0].entry.origin)
        entries = periods.entries_of(log, sheet)
        stops.add_stops(log, sheet, ship)
        ship.entries += entries


def _without_strays(reports: list[Report], sheet: MappedSheet, rows: DataRows) -> list[Report]:
    """Without copies, rows of deliveries or stock, and the dated rows that a form has left over."""
    keys = [key for key, _ in sheet.of(M.DISTANCE, M.EVENT, M.HOURS, M.PORT)]
    unused = []
    for report in reversed(reports) if sheet.mapping.has(M.DISTANCE) else ():
        has_fuel = any(sheet.table.sum_of([report.row.raw(key)]) for key in rows.quantity_keys)
        if has_fuel or any(report.row.text(key) for key in keys):
            break
        unused.append(report)
    for report in reversed(unused):
        rows.pass_over(report.row, "An unused row of the form.")
    kept = []
    seen: dict[tuple[str, ...], int] = {}
    for report in reports[: len(reports) - len(unused)]:
        row, cells = report.row, tuple(map(as_text, report.row.cells))
        if (kind := row.text(M.ROW_KIND)) and cues_of([kind]).flow != "burnt":
            rows.pass_over(row, f'It is not fuel burnt, but "{kind[:40]}".')
        elif cells in seen:
            rows.pass_over(row, f"A copy of {row.origin.source.unit} {seen[cells]}.")
        else:
            seen[cells] = row.origin.row
            kept.append(report)
    return kept


class _LogReader:
    def __init__(self, sheet: MappedSheet, rows: DataRows, imo: str) -> None:
        self.sheet, self.rows, self.imo, self.fuels = sheet, rows, imo, FuelReader(sheet)

    def read(self, reports: Sequence[Report]) -> list[LogRow]:
        columns = {
            meaning: [
                (key, column, amounts_of(self.sheet, key, column, self.imo, reports))
                for key, column in self.sheet.of(meaning)
            ]
            for meaning in (M.FUEL, *QUANTITIES)
        }
        log = []
        for n, report in enumerate(reports):
            row, mapping = report.row, self.sheet.mapping
            entry = EntryDraft(row.origin, report.end, same_time=mapping.same_time, is_mapped=True)
            entry.hours, entry.event = stated_hours(row), row.text(M.EVENT).lower()
            if word := row.text(M.EVENT):
                entry.sea_passage = passage_event(word, company_meaning(row, Group.EVENT, word))
            for meaning, name in QUANTITIES.items():
                setattr(entry, name, _sum_of(columns[meaning], n))
            self.fuels.see_grades(row)
            entry.remaining_t = self._remaining(row)
            span_h = _hours_covered(entry, report, reports[n - 1] if n else None)
            log_row = LogRow(report, entry)
            self._add_lines(
                log_row, [(key, one, amounts[n]) for key, one, amounts in columns[M.FUEL]], span_h
            )
            if row.ok:
                log.append(log_row)
        _join_rows_of_one_report(log, self.sheet)
        return log

    def _add_lines(
        self,
        log_row: LogRow,
        cells: list[tuple[str, Column, Decimal | None]],
        span_h: Decimal | None,
    ) -> None:
        row, zeros = log_row.report.row, []
        for key, column, amount in sorted(cells, key=lambda cell: cell[1].basis == Basis.FALLBACK):
            if amount is None:
                continue
            if not amount:
                zeros.append((key, column))
                continue
            fuel = self.fuels.fuel(row, column)
            burnt = {same_kind(line.fuel) for line in log_row.entry.lines}
            if column.basis == Basis.FALLBACK and burnt and (not fuel or same_kind(fuel) in burnt):
                continue
            if fuel == NONE:
                row.origin.pass_over(
                    amount, f'Only its "{row.table.heading(key)}", which is no fuel.'
                )
                continue
            if column.basis in RATES:
                if span_h is None:
                    row.error(
                        key, "This is a rate, and reports before it are missing. Map its hours."
                    )
                elif not span_h:
                    row.origin.warn(
                        key,
                        "This is read as a rate, and the row lasts no time, so it counts as 0 t. "
                        "If it is an amount, add it to the log.",
                    )
                amount = rounded(amount * (span_h or 0) / RATES[Basis(column.basis)], 6)
            lines = log_row.in_port if column.basis == Basis.IN_PORT else log_row.entry.lines
            tonnes = self.fuels.tonnes(row, key, column, amount, fuel)
            lines += self._lines(row, key, column, fuel, tonnes)
        if zeros and not log_row.entry.lines:
            # An empty cell is not reported, but 0 says that nothing was burnt.
            key, column = zeros[0]
            fuel = column.fuel if column.fuel in self.sheet.fuel_codes else "mdo"
            log_row.entry.lines.append(LineDraft(key, column.role, ZERO, fuel))

    def _lines(
        self, row: Row, key: str, column: Column, fuel: str, tonnes: Decimal
    ) -> list[LineDraft]:
        role, (note_key, note) = self.fuels.role(row, column), self.fuels.note(row, column)
        if not (fuel or note) and row.ok:
            row.error(key, "This mass names no delivery note, so its fuel is unknown.")
        if note:
            return [LineDraft(key, role, tonnes, "" if " " in fuel else fuel, note, note_key)]
        return [LineDraft(key, role, mass_t, part) for part, mass_t in split_blend(fuel, tonnes)]

    def _remaining(self, row: Row) -> dict[str, str] | None:
        remaining: dict[str, Decimal] = {}
        for key, column in self.sheet.of(M.STOCK):
            amount = self.sheet.amount(row, key, column)
            if amount is None or amount < 0:
                continue
            if (fuel := self.fuels.fuel(row, column)) in self.sheet.fuel_codes:
                tonnes = self.fuels.tonnes(row, key, column, amount, fuel)
                remaining[fuel] = remaining.get(fuel, ZERO) + tonnes
        return {fuel: f"{tonnes.normalize():f}" for fuel, tonnes in remaining.items()} or None


def _hours_covered(entry: EntryDraft, report: Report, before: Report | None) -> Decimal | None:
    """What a rate is multiplied by. None where reports are missing."""
    if entry.hours is not None:
        return entry.hours
    if report.start:
        return hours(report.end - report.start)
    gap_h = hours(report.end - before.end) if before else Decimal(24)
    return gap_h if gap_h <= 48 else None


def _sum_of(columns: list[tuple[str, Column, Amounts]], index: int) -> Decimal | None:
    for is_fallback in (False, True):
        amounts = [
            a[index] for _, one, a in columns if (one.basis == Basis.FALLBACK) == is_fallback
        ]
        if given := [amount for amount in amounts if amount is not None]:
            return total(given)
    return None


def _join_rows_of_one_report(log: list[LogRow], sheet: MappedSheet) -> None:
    """With a row for each fuel or consumer, the distance and hours that each repeats count once."""
    keys = [key for key, _ in sheet.of(M.GRADE, M.CONSUMER)]
    for _, group in groupby(log, key=lambda log_row: (log_row.report.start, log_row.report.end)):
        first: LogRow | None = None
        parts: set[tuple[str, ...]] = set()
        for order, log_row in enumerate(group):
            part = tuple(log_row.report.row.text(key) for key in keys)
            repeats = first and log_row.entry.distance_nm in (None, 0, first.entry.distance_nm)
            if first and keys and part not in parts and (repeats or not first.entry.distance_nm):
                log_row.part_of = first
                for name in ("hours", "distance_nm", "shore_power_kwh"):
                    if getattr(log_row.entry, name) == getattr(first.entry, name):
                        setattr(log_row.entry, name, None)
            else:
                first, parts = log_row, set()
            parts.add(part)
            if log_row.part_of or not log_row.report.is_timed:
                log_row.entry.tiebreak = " ".join(part) if log_row.report.is_timed else str(order)
