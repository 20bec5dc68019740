"""Finds the columns that say when each row ends and begins, and in which zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, permutations
from statistics import median
from typing import Any

from bunkering.imports.dates import (
    has_offset,
    read_offset,
    read_time,
)
from bunkering.imports.mapping.date_columns import (
    BEGINS,
    ENDS,
    DateColumn,
    date_columns,
    holds_times,
    moments_of,
)
from bunkering.imports.mapping.grid import is_date
from bunkering.imports.mapping.model import Kind, Meaning
from bunkering.imports.mapping.relations import present
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.table import as_text

STATED_TIME = re.compile(
    r"(?i)(?:\b(?:at|noon|um|as of)|[@(]) ?\(?([01][0-9]|2[0-4]):?([0-5]0)\b(?![-/.][0-9])"
)
NAMED_OFFSET = re.compile(r"(?i)(?:utc|gmt) ?[-+\u2212] ?[0-9]{1,2}(?::[0-9]{2}|[.,]5)?")


def suggest_times(sample: Sample) -> None:
    """Leaves the sample with its dated rows only, and with their moments."""
    for series in sample.free("planned", "clerical"):
        if series.share(is_date) > 0.5:
            series.leave_out("It is not when the report was made.")
    found = date_columns(sample)
    if not found:
        return
    sample.mapping.date_order = sample.options.date_order or _date_order(sample, found[0])
    start, end = _start_and_end(sample, found)
    if start:
        _mean(
            start, Meaning.START_DATE, Meaning.START_TIME, "It has the start of the row's period."
        )
    if end:
        reason = "It has the later of the row's two times." if start else "Its values are dates."
        _mean(end, Meaning.DATE, Meaning.TIME, reason)
    if start and start.time and not (end and end.time):
        # "Date, From, To" has one date for both ends.
        end_time = _end_time_on_its_own(sample)
        end = end and replace(end, time=end_time)
    chosen = end or start
    assert chosen is not None
    sample.is_timed = chosen.is_timed
    sample.moments = moments_of(sample, chosen, sample.mapping.date_order)
    if start and end:
        sample.starts = moments_of(sample, start, sample.mapping.date_order)
    _suggest_zone(sample, chosen)
    if not (sample.is_timed or sample.options.time_of_day):
        stated = STATED_TIME.search(f"{chosen.date.heading} {sample.title}")
        sample.mapping.time_of_day = f"{stated[1]}:{stated[2]}" if stated else ""
    _keep_dated_rows(sample, chosen)


def _mean(dated: DateColumn, date: Meaning, time: Meaning, reason: str) -> None:
    dated.date.means(dated.date.column.meaning or date, reason)
    if dated.time:
        dated.time.means(time, f"It has the times of day for {dated.date}.")


def _date_order(sample: Sample, dated: DateColumn) -> str:
    """Reports come days apart and not months. Where that does not settle it, reading asks."""
    read = {order: moments_of(sample, dated, order) for order in ("dmy", "mdy")}
    if read["dmy"] == read["mdy"]:
        return ""
    days = {order: sorted({one.date() for one in read[order] if one}) for order in read}
    if len(days["dmy"]) != len(days["mdy"]):
        order = max(days, key=lambda one: len(days[one]))
    else:
        order = min(days, key=lambda one: days[one][-1] - days[one][0])
        # The first of each month, for up to a year, reads as well as up to twelve days running.
        is_daily = dated.is_timed or len(days[order]) > 12 or _has_daily_figures(sample)
        other = days["mdy" if order == "dmy" else "dmy"]
        if not is_daily or (days[order][-1] - days[order][0]) * 3 > other[-1] - other[0]:
            return ""
    gaps = [(later - earlier).days for earlier, later in pairwise(days[order])]
    return order if len(gaps) > 1 and median(gaps) <= 60 else ""


def _has_daily_figures(sample: Sample) -> bool:
    limits = (("distance", 700), ("hours", 26))
    return any(
        one.has_figures and max(present(one.hours)) <= most
        for hint, most in limits
        for one in sample.free(hint)
    )


def _start_and_end(
    sample: Sample, found: list[DateColumn]
) -> tuple[DateColumn | None, DateColumn | None]:
    found = sorted(
        found, key=lambda dated: (not dated.has("utc"), dated.has("local"), not dated.is_timed)
    )
    if sample.mapping.kind == Kind.NOTES:
        return None, min(found, key=lambda dated: (not dated.has("delivered"), dated.has(*BEGINS)))
    moments = [moments_of(sample, dated, sample.mapping.date_order) for dated in found]
    for (first, starts), (second, ends) in permutations(zip(found, moments, strict=True), 2):
        has_utc = first.has("utc") or second.has("utc")
        is_one_clock = first.has("local") == second.has("local") or not has_utc
        if is_one_clock and _is_period(first, second, starts, ends):
            return first, second
    only = found[0]
    is_start = (
        only.has(*BEGINS)
        and not only.has(*ENDS, "since")
        and only.date.column.meaning != Meaning.DAY
    )
    return (only, None) if is_start else (None, only)


def _is_period(
    first: DateColumn,
    second: DateColumn,
    starts: Sequence[datetime | None],
    ends: Sequence[datetime | None],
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
    times = [one for one in sample.free(*ENDS) if holds_times(one)]
    for series in times[:1]:
        series.means(Meaning.TIME, "It has the time of day at which the row ends.")
    return times[0] if times else None


def _suggest_zone(sample: Sample, dated: DateColumn) -> None:
    mapping, clock = sample.mapping, dated.time or dated.date
    zones = [
        one for one in sample.free("zone", "zone-behind", "utc") if one.share(_is_offset) > 0.9
    ]
    named = NAMED_OFFSET.search(f"{clock.heading} {dated.date.heading}")
    is_utc = clock.cues.has("utc") or (dated.date.cues.has("utc") and not clock.cues.has("local"))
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
    elif sample.title_cues.has("utc") and not (
        dated.has("local") or sample.title_cues.has("local")
    ):
        mapping.zone = "0"


def _is_offset(cell: Any) -> bool:
    try:
        read_offset(as_text(cell))
    except ValueError:
        return False
    return True


def _keep_dated_rows(sample: Sample, dated: DateColumn) -> None:
    """A row with an empty date and some words of its own goes on from the row above."""
    texts = [one for one in sample.series if one.is_text or one is dated.time]
    kept: list[int] = []
    for n, moment in enumerate(sample.moments):
        follows = kept and kept[-1] == n - 1 and not as_text(dated.date.cells[n])
        if not moment and follows and any(as_text(one.cells[n]) for one in texts):
            sample.moments[n] = sample.moments[n - 1]
            with suppress(ValueError):
                if dated.time and (day := sample.moments[n]):
                    sample.moments[n] = day.replace(hour=0, minute=0) + read_time(
                        dated.time.cells[n]
                    )
        if sample.moments[n]:
            kept.append(n)
    sample.keep_rows(kept)
