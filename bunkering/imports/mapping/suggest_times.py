"""Finds the columns that say when each row ends and begins, and in which zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median
from typing import Any

from bunkering.imports.dates import (
    SERIAL,
    UNIX_TIME,
    DateReader,
    has_offset,
    month_named,
    read_duration,
    read_offset,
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
from bunkering.imports.mapping.model import Kind, Meaning
from bunkering.imports.mapping.relations import present
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.table import as_text

BEGINS, ENDS = ("start", "departure"), ("end", "arrival")
STATED_TIME = re.compile(
    r"(?i)(?:\b(?:at|noon|um|as of)|[@(]) ?\(?([01][0-9]|2[0-4]):?([0-5]0)\b(?![-/.][0-9])"
)
NAMED_OFFSET = re.compile(r"(?i)(?:utc|gmt) ?[-+\u2212] ?[0-9]{1,2}(?::[0-9]{2}|[.,]5)?")
# Ships state their hours by a clock that changes with the time zone.
CLOCK_CHANGE_H = 2.01


@dataclass
class When:
    """A column of dates, with its column of times if it has one."""

    date: Series
    time: Series | None = None

    def has(self, *hints: str) -> bool:
        return any(one.cues.has(*hints) for one in (self.date, self.time) if one)

    @property
    def is_timed(self) -> bool:
        return self.time is not None or self.date.share(has_clock) > 0


def suggest_times(sample: Sample) -> None:
    """Leaves the sample with its dated rows only, and with their moments."""
    for series in sample.free("planned", "clerical"):
        if series.share(is_date) > 0.5:
            series.leave_out("It is not when the report was made.")
    found = _dates_and_times(sample)
    if not found:
        return
    sample.mapping.date_order = sample.options.date_order or _date_order(sample, found[0])
    start, end = _start_and_end(sample, found)
    for when, meanings, reason in (
        (end, (Meaning.DATE, Meaning.TIME), "It has the later of the row's two times."),
        (start, (Meaning.START_DATE, Meaning.START_TIME), "It has the start of the row's period."),
    ):
        if when:
            is_alone = when is end and not start
            meaning = when.date.column.meaning or meanings[0]
            when.date.means(meaning, "Its values are dates." if is_alone else reason)
            if when.time:
                when.time.means(meanings[1], f"It has the times of day for {when.date}.")
    chosen = end or start
    assert chosen is not None
    if start and end and not end.time and start.time:
        end.time = _end_time_on_its_own(sample)
    elif not (start and end):
        _second_time_on_the_same_date(sample, chosen, is_start=chosen is start)
    sample.is_timed = chosen.is_timed
    sample.moments = _moments(sample, chosen, sample.mapping.date_order)
    if start and end:
        sample.starts = _moments(sample, start, sample.mapping.date_order)
    _suggest_zone(sample, chosen)
    if not (sample.is_timed or sample.options.time_of_day):
        stated = STATED_TIME.search(f"{chosen.date.heading} {sample.title}")
        sample.mapping.time_of_day = f"{stated[1]}:{stated[2]}" if stated else ""
    _keep_dated_rows(sample, chosen)


def _dates_and_times(sample: Sample) -> list[When]:
    year, _ = _period(sample, 0)
    dates = [one for one in sample.free() if _holds_dates(one, year)]
    most = max((len(one.texts) for one in dates), default=0)
    dates = [one for one in dates if len(one.texts) * 3 >= most] or _day_of_month(sample)
    found = [When(one) for one in dates]
    times = [one for one in sample.free() if one not in dates and _holds_times(one)]
    for when in found:
        if when.date.share(tells_time) < 0.5 and times:
            when.time = min(times, key=lambda one, date=when.date: _distance_between(date, one))  # type: ignore[misc]
            times.remove(when.time)
    return found


def _holds_dates(series: Series, year: int | None) -> bool:
    cues = series.cues
    is_a_figure = cues.names_fuel or cues.unit or cues.has("meter", "stock", "hours", "running")
    if cues.has("date", "day", "utc", "local") and not is_a_figure:
        as_number = re.compile(
            rf"{SERIAL.pattern}|{UNIX_TIME.pattern}|20[0-9]{{2}}[01][0-9][0-3][0-9]"
        )
        return (
            series.share(lambda c: is_date(with_year(c, year)) or as_number.fullmatch(as_text(c)))
            > 0.6
        )
    return series.share(is_date) > 0.6


def _holds_times(series: Series) -> bool:
    cues = series.cues
    is_a_length = cues.roles or cues.has("since", "total", "activity", "in-port", "planned", "zone")
    if is_a_length or cues.has("zone-behind") or series.share(_is_time_of_day) < 0.8:
        return False
    if cues.unknown and series.share(lambda cell: read_duration(cell) == timedelta(days=1)) > 0.2:
        return False
    if series.share(is_clock) > 0.5:
        return cues.has("time", "utc", "local") or not cues.has("hours")
    is_hhmm = series.share(
        lambda cell: re.fullmatch(r"[0-9]{3,4}|0|.*[.,][0-9]+|.*(?i:lt|z|utc|h|hrs)", as_text(cell))
    )
    is_vague = cues.unknown and series.share(lambda c: re.fullmatch("[0-9]{3,4}", as_text(c))) < 0.8
    return (
        cues.has("time", "utc", "local") and is_hhmm > 0.8 and not (is_vague or cues.has("hours"))
    )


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


def _moments(sample: Sample, when: When, order: str) -> list[datetime | None]:
    reader, moments = DateReader(order or "dmy", list), []
    periods = [_period(sample, index) for index in range(len(sample.parts))]
    months, years = (next(iter(sample.meaning(m)), None) for m in (Meaning.MONTH, Meaning.YEAR))
    for n, cell in enumerate(when.date.cells):
        year, month = periods[sample.sheet_of_row[n]]
        if when.date.column.meaning == Meaning.DAY:
            cell = date_from_parts(
                cell, months.cells[n] if months else month, years.cells[n] if years else year
            )
        moment = None
        with suppress(ValueError):
            moment = reader.read(with_year(cell, year))[0]
            if when.time and not (moment.hour or moment.minute):
                moment += read_time(when.time.cells[n])
        moments.append(moment)
    return moments


def _date_order(sample: Sample, when: When) -> str:
    """Reports come days apart and not months. Where that does not settle it, reading asks."""
    read = {order: _moments(sample, when, order) for order in ("dmy", "mdy")}
    if read["dmy"] == read["mdy"]:
        return ""
    days = {order: sorted({one.date() for one in read[order] if one}) for order in read}
    if len(days["dmy"]) != len(days["mdy"]):
        order = max(days, key=lambda one: len(days[one]))
    else:
        order = min(days, key=lambda one: days[one][-1] - days[one][0])
        # The first of each month, for up to a year, reads as well as up to twelve days running.
        is_daily = when.is_timed or len(days[order]) > 12 or _has_daily_figures(sample)
        other = days["mdy" if order == "dmy" else "dmy"]
        if not is_daily or (days[order][-1] - days[order][0]) * 3 > other[-1] - other[0]:
            return ""
    is_continuous = (
        len(days[order]) > 2
        and median((b - a).days for a, b in zip(days[order], days[order][1:], strict=False)) <= 60
    )
    return order if is_continuous else ""


def _has_daily_figures(sample: Sample) -> bool:
    limits = (("distance", 700), ("hours", 26))
    return any(
        one.has_figures and max(present(one.hours)) <= most
        for hint, most in limits
        for one in sample.free(hint)
    )


def _start_and_end(sample: Sample, found: list[When]) -> tuple[When | None, When | None]:
    found = sorted(
        found, key=lambda when: (not when.has("utc"), when.has("local"), not when.is_timed)
    )
    if sample.mapping.kind == Kind.NOTES:
        return None, min(found, key=lambda when: (not when.has("delivered"), when.has(*BEGINS)))
    moments = [_moments(sample, when, sample.mapping.date_order) for when in found]
    for i, first in enumerate(found):
        for j, second in enumerate(found):
            same_clock = first.has("local") == second.has("local") or not (
                first.has("utc") or second.has("utc")
            )
            if i != j and same_clock and _is_period(first, second, moments[i], moments[j]):
                return first, second
    only = found[0]
    is_start = (
        only.has(*BEGINS)
        and not only.has(*ENDS, "since")
        and only.date.column.meaning != Meaning.DAY
    )
    return (only, None) if is_start else (None, only)


def _is_period(
    first: When, second: When, starts: Sequence[datetime | None], ends: Sequence[datetime | None]
) -> bool:
    """Each row starts before it ends, and about where the row before it ended."""
    spans = sorted((a, b) for a, b in zip(starts, ends, strict=True) if a and b)
    if (
        not spans
        or sum(a <= b for a, b in spans) < 0.9 * len(spans)
        or all(a == b for a, b in spans)
    ):
        return False
    is_named = first.has(*BEGINS, "arrival") and (
        second.has(*ENDS, "departure") or not second.has(*BEGINS)
    )
    joined = sum(later[0] == earlier[1] for earlier, later in pairwise(spans))
    return is_named or (first.is_timed == second.is_timed and joined > len(spans) / 2)


def _end_time_on_its_own(sample: Sample) -> Series | None:
    times = [one for one in sample.free(*ENDS) if _holds_times(one)]
    for series in times[:1]:
        series.means(Meaning.TIME, "It has the time of day at which the row ends.")
    return times[0] if times else None


def _second_time_on_the_same_date(sample: Sample, when: When, *, is_start: bool) -> None:
    """ "Date, From, To": the date is the start's, and the end may be after midnight."""
    if is_start and when.time:
        _end_time_on_its_own(sample)


def _suggest_zone(sample: Sample, when: When) -> None:
    mapping, clock = sample.mapping, when.time or when.date
    zones = [
        one for one in sample.free("zone", "zone-behind", "utc") if one.share(_is_offset) > 0.9
    ]
    named = NAMED_OFFSET.search(f"{clock.heading} {when.date.heading}")
    is_utc = clock.cues.has("utc") or (when.date.cues.has("utc") and not clock.cues.has("local"))
    if clock.share(has_offset) > 0.9 or (is_utc and not named):
        mapping.zone = "0"
    elif zones:
        unit = "behind UTC" if zones[0].cues.has("zone-behind") else "ahead of UTC"
        zones[0].means(
            Meaning.ZONE, "The times are not marked as UTC, and it has their zones.", unit=unit
        )
        mapping.zone = Meaning.ZONE.value
    elif named := named or NAMED_OFFSET.search(sample.title):
        with suppress(ValueError):
            mapping.zone = f"{read_offset(named[0]).total_seconds() / 3600:g}"
    elif sample.title_cues.has("utc") and not (when.has("local") or sample.title_cues.has("local")):
        mapping.zone = "0"


def _is_offset(cell: Any) -> bool:
    try:
        read_offset(as_text(cell))
    except ValueError:
        return False
    return True


def _keep_dated_rows(sample: Sample, when: When) -> None:
    """A row with an empty date and some words of its own goes on from the row above."""
    texts = [one for one in sample.series if one.is_text or one is when.time]
    kept: list[int] = []
    for n, moment in enumerate(sample.moments):
        follows = kept and kept[-1] == n - 1 and not as_text(when.date.cells[n])
        if not moment and follows and any(as_text(one.cells[n]) for one in texts):
            sample.moments[n] = sample.moments[n - 1]
            with suppress(ValueError):
                if when.time and (day := sample.moments[n]):
                    sample.moments[n] = day.replace(hour=0, minute=0) + read_time(
                        when.time.cells[n]
                    )
        if sample.moments[n]:
            kept.append(n)
    sample.keep_rows(kept)


def suggest_hours(sample: Sample) -> None:
    """Hours at sea also match on most days, but would leave the days in port as gaps."""
    if sample.meaning(Meaning.START_DATE) and sample.meaning(Meaning.DATE, Meaning.TIME):
        return
    scored = []
    for series in sample.free("since", "hours", "time"):
        cues = series.cues
        if (
            cues.roles
            or cues.names_fuel
            or cues.has("minutes", "distance", "shore-power", "rate", "zone")
        ):
            continue
        readable = [one for one in series.hours if one is not None and 0 <= one < 9000]
        if not any(readable) or len(readable) < len(series.texts):
            continue
        is_named = (cues.has("since") or cues.has("total")) and not cues.activity
        pairs = [
            (h, gap)
            for h, gap in zip(series.hours, sample.gaps, strict=True)
            if h is not None and gap
        ]
        share = (
            sum(abs(h - gap) <= CLOCK_CHANGE_H for h, gap in pairs) / len(pairs)
            if pairs
            else float(is_named)
        )
        if sample.meaning(Meaning.START_DATE) and not cues.has("in-port"):
            share = 1
        if share >= (0.6 if is_named else 0.97):
            scored.append((share, is_named, -series.position, series))
    if scored and (sample.is_timed or sample.meaning(Meaning.START_DATE)):
        max(scored)[3].means(Meaning.HOURS, "Its hours match the gaps between the reports.")
        for series in [one for one in sample.free("minutes") if one.cues.has("since")][:1]:
            series.means(Meaning.MINUTES, "It goes with the hours.")
