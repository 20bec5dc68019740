"""Finds a sample's columns of dates, each with its column of times, and reads them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from bunkering.imports.dates import (
    SERIAL,
    UNIX_TIME,
    DateReader,
    month_named,
    read_duration,
    read_time,
)
from bunkering.imports.mapping.cells import (
    date_from_parts,
    has_clock,
    is_clock,
    tells_time,
    with_year,
)
from bunkering.imports.mapping.grid import is_date, period_in
from bunkering.imports.mapping.model import Meaning
from bunkering.imports.mapping.relations import present
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.table import as_text

BEGINS, ENDS = ("start", "departure"), ("end", "arrival")
DATE_AS_NUMBER = re.compile(
    rf"{SERIAL.pattern}|{UNIX_TIME.pattern}|20[0-9]{{2}}[01][0-9][0-3][0-9]"
)
TIME_AS_NUMBER = re.compile(r"(?i)[0-9]{3,4}|0|.*[.,][0-9]+|.*(lt|z|utc|h|hrs)")


@dataclass
class DateColumn:
    """A column of dates, with its column of times if it has one."""

    date: Series
    time: Series | None = None

    def has(self, *hints: str) -> bool:
        return any(one.cues.has(*hints) for one in (self.date, self.time) if one)

    @property
    def is_timed(self) -> bool:
        return self.time is not None or self.date.share(has_clock) > 0


def date_columns(sample: Sample) -> list[DateColumn]:
    year, _ = _period(sample, 0)
    dates = [one for one in sample.free() if _holds_dates(one, year)]
    most = max((len(one.texts) for one in dates), default=0)
    dates = [one for one in dates if len(one.texts) * 3 >= most] or _day_of_month(sample)
    found = [DateColumn(one) for one in dates]
    times = [one for one in sample.free() if one not in dates and holds_times(one)]
    for dated in found:
        if dated.date.share(tells_time) < 0.5 and times:
            dated.time = min(times, key=partial(_distance_between, dated.date))
            times.remove(dated.time)
    return found


def _holds_dates(series: Series, year: int | None) -> bool:
    cues = series.cues
    is_a_figure = cues.names_fuel or cues.unit or cues.has("meter", "stock", "hours", "running")
    if is_a_figure or not cues.has("date", "day", "utc", "local"):
        return series.share(is_date) > 0.6

    def may_be_date(cell: Any) -> bool:
        return is_date(with_year(cell, year)) or bool(DATE_AS_NUMBER.fullmatch(as_text(cell)))

    return series.share(may_be_date) >= 0.5


def holds_times(series: Series) -> bool:
    cues = series.cues
    is_a_length = cues.roles or cues.has("since", "total", "activity", "in-port", "planned", "zone")
    if is_a_length or cues.has("zone-behind") or series.share(_is_time_of_day) < 0.8:
        return False
    if cues.unknown and series.share(lambda cell: read_duration(cell) == timedelta(days=1)) > 0.2:
        return False
    is_named = cues.has("time", "utc", "local")
    if series.share(is_clock) > 0.5:
        return is_named or not cues.has("hours")
    # Under a heading with words that are not known, only 1430 is a time, and not 14.30.
    spelling = re.compile("[0-9]{3,4}") if cues.unknown else TIME_AS_NUMBER
    is_spelt_so = series.share(lambda cell: spelling.fullmatch(as_text(cell))) > 0.8
    return is_named and is_spelt_so and not cues.has("hours")


def _is_time_of_day(cell: Any) -> bool:
    try:
        return read_time(cell) <= timedelta(days=1)
    except ValueError:
        return False


def _distance_between(date: Series, time: Series) -> tuple[bool, bool, int]:
    """A date's time has its zone and its end of the period, and usually comes just after it."""
    opposites = (("utc",), ("local",)), (BEGINS, ENDS)
    clash = any(
        (date.cues.has(*a) and time.cues.has(*b)) or (date.cues.has(*b) and time.cues.has(*a))
        for a, b in opposites
    )
    apart = time.position - date.position
    return (
        clash,
        not (time.cues.has("utc") and 0 < apart < 4),
        apart if apart > 0 else 1 - 2 * apart,
    )


def _day_of_month(sample: Sample) -> list[Series]:
    def within(series: Series, low: int, high: int) -> bool:
        figures = present(series.figures)
        return bool(figures) and all(one.is_integer() and low <= one <= high for one in figures)

    named = [one for one in sample.free("day", "date") if not one.cues.names_fuel]
    days = [one for one in named or sample.series[:3] if within(one, 1, 31)][:1]
    years = [one for one in sample.free("year") if within(one, 2000, 2100)][:1]
    months = [
        one
        for one in sample.free("month")
        if within(one, 1, 12) or one.share(lambda c: month_named(as_text(c))) > 0.8
    ][:1]
    year, month = _period(sample, 0)
    if not (days and (years or year) and (months or month)):
        return []
    for found, meaning in ((days, Meaning.DAY), (months, Meaning.MONTH), (years, Meaning.YEAR)):
        for series in found:
            series.means(meaning, "It is a part of the date.")
    return days


def _period(sample: Sample, index: int) -> tuple[int | None, int | None]:
    part = sample.parts[index]
    return period_in([part.sheet.name, *part.title])


def moments_of(sample: Sample, dated: DateColumn, order: str) -> list[datetime | None]:
    reader, moments = DateReader(order or "dmy", list), []
    periods = [_period(sample, index) for index in range(len(sample.parts))]
    months, years = (next(iter(sample.meaning(m)), None) for m in (Meaning.MONTH, Meaning.YEAR))
    for n, cell in enumerate(dated.date.cells):
        year, month = periods[sample.sheet_of_row[n]]
        if dated.date.column.meaning == Meaning.DAY:
            cell = date_from_parts(
                cell, months.cells[n] if months else month, years.cells[n] if years else year
            )
        moment = None
        with suppress(ValueError):
            moment = reader.read(with_year(cell, year))[0]
            if dated.time and not (moment.hour or moment.minute):
                moment += read_time(dated.time.cells[n])
        moments.append(moment)
    return moments
