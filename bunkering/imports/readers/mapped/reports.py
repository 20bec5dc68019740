"""Gives each data row of a mapped sheet its ship and its times in UTC."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from bunkering.imports.dates import read_duration, read_offset, read_time
from bunkering.imports.mapping.cells import date_from_parts, has_clock, tells_time, with_year
from bunkering.imports.mapping.model import UNITS, Kind, Meaning
from bunkering.imports.mapping.sample import is_newest_first
from bunkering.imports.readers.mapped.data_rows import DATES, DataRows
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.readers.mapped.ship_finder import ShipFinder
from bunkering.imports.table import Row
from fueleu.rules.figures import hours, rounded

M = Meaning
NOON = timedelta(hours=12)


@dataclass(slots=True)
class Report:
    row: Row
    end: datetime
    """The start again, where the row has no end."""
    start: datetime | None = None
    is_timed: bool = True


def reports_by_ship(rows: DataRows) -> dict[str, list[Report]]:
    """In order of time."""
    every = list(rows)
    data = [row for row, is_data in every if is_data]
    ships, clock = ShipFinder(rows.sheet, data), _Clock(rows.sheet, data)
    found: dict[str, list[Report]] = {}
    for row, is_data in every:
        if not is_data:
            ships.see_remark(row)
            continue
        imo, report = ships.ship_of(row), clock.report_of(row)
        if imo and report and row.ok:
            found.setdefault(imo, []).append(report)
    for reports in found.values():
        if is_newest_first([report.end for report in reports]):
            reports.reverse()
        if rows.mapping.kind == Kind.LOG:
            _refuse_stray_dates(reports, rows.date_key)
        reports.sort(key=lambda report: report.end)
    return found


def _refuse_stray_dates(reports: list[Report], key: str) -> None:
    """In a log that is otherwise in order, a slip in a month or year would move its fuel there."""
    if sum(b.end < a.end for a, b in pairwise(reports)) > 1 + len(reports) // 50:
        return
    for before, report, after in zip(reports, reports[1:], reports[2:], strict=False):
        are_close = timedelta() <= after.end - before.end <= timedelta(days=3)
        if are_close and abs(report.end - before.end) > timedelta(days=20):
            message = f"{report.end:%Y-%m-%d} is far from the rows around it. Correct or move it."
            report.row.error(key, message)


def stated_hours(row: Row) -> Decimal | None:
    span = read_duration(row.raw(M.HOURS))
    stated = row.number(M.HOURS) if span is None else hours(span)
    return (
        None if stated is None else rounded(stated + (row.number(M.MINUTES) or 0) / Decimal(60), 6)
    )


class _Clock:
    def __init__(self, sheet: MappedSheet, rows: list[Row]) -> None:
        self.sheet, self.mapping, self.table = sheet, sheet.mapping, sheet.table
        cells = [row.raw(key) for row in rows for key in DATES]
        self.has_clocks = any(map(tells_time, cells))
        self.time_of_day = self.mapping.time_of_day or sheet.options.time_of_day
        self.last_zone = ""

    def report_of(self, row: Row) -> Report | None:
        has_start = self.mapping.has(M.START_DATE)
        start = self._moment(row, M.START_DATE, M.START_TIME) if has_start else None
        if (end := self._end(row, start)) is None:
            return None
        offset = self._offset(row)
        is_timed = self.has_clocks or any(row.text(key) for key in (M.TIME, M.START_TIME))
        return Report(row, end - offset, start and start - offset, is_timed)

    def _end(self, row: Row, start: datetime | None) -> datetime | None:
        if self.mapping.has(M.DAY):
            month, year = row.raw(M.MONTH) or self.sheet.month, row.raw(M.YEAR) or self.sheet.year
            row.cells[self.table.index[M.DAY]] = date_from_parts(row.raw(M.DAY), month, year)
            return self._moment(row, M.DAY, M.TIME)
        if self.mapping.has(M.DATE):
            return self._moment(row, M.DATE, M.TIME)
        if start and row.text(M.TIME):
            try:
                end = start.replace(hour=0, minute=0, second=0) + read_time(row.raw(M.TIME))
            except ValueError as error:
                row.error(M.TIME, str(error))
                return None
            return end if end > start else end + timedelta(days=1)
        return start

    def _moment(self, row: Row, key: str, time_key: str) -> datetime | None:
        position = self.table.index[key]
        cell = row.cells[position] = with_year(row.cells[position], self.sheet.year)
        is_timed = has_clock(cell) and (
            self.has_clocks or not (self.time_of_day or row.text(time_key))
        )
        if row.text(time_key) and not is_timed:
            return row.need(key, row.moment(key, time_key))
        if (stamp := row.need(key, row.stamp(key))) is None:
            return None
        # A workbook gives midnight as a bare date, and a delivery is known by its day.
        if is_timed or (self.has_clocks and stamp[1]) or self.mapping.kind == Kind.NOTES:
            return stamp[0]
        if self.time_of_day:
            return stamp[0] + read_time(self.time_of_day)
        self.sheet.source.ask(
            f'"{self.table.heading(key)}" has dates with no time. At what time of day are the '
            "reports made (--time-of-day)?"
        )
        return stamp[0] + NOON

    def _offset(self, row: Row) -> timedelta:
        zone = self.mapping.zone or self.sheet.options.utc_offset
        if zone != M.ZONE:
            if not zone and self.mapping.kind != Kind.NOTES:
                self.sheet.source.ask("In which time zone are its times (--utc-offset)?")
            return read_offset(zone or "0")
        (key, column), *_ = self.sheet.of(M.ZONE)
        self.last_zone = row.need(key, row.text(key) or self.last_zone) or ""
        try:
            return read_offset(self.last_zone or "0") * int(UNITS[M.ZONE].get(column.unit, 1))
        except ValueError as error:
            row.error(key, str(error))
            return timedelta()
