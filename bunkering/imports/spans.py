"""Gives each report its span of time, and settles reports that share a minute."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import median_low

from bunkering.imports.drafts import EntryDraft
from fueleu.rules.figures import ZERO, hours, moment, plain

# Ships state their hours by a clock that changes with the time zone.
CLOCK_CHANGE = timedelta(hours=2)
TWO_DAYS = timedelta(days=2)
LONGEST_STATED_HOURS = 24 * 400
ADDED_UP = ("hours", "distance_nm", "ice_distance_nm", "shore_power_kwh", "shore_power_hours")


def without_repeats(reports: Iterable[EntryDraft]) -> list[EntryDraft]:
    """A later report with the same key corrects the earlier. Others of one minute are added up."""
    by_key: dict[tuple[datetime, str], EntryDraft] = {}
    for report in reports:
        earlier = by_key.get((report.end, report.tiebreak))
        if earlier and earlier.event != report.event and (earlier.is_a_mark or report.is_a_mark):
            report.tiebreak += report.event
        elif earlier:
            _note_correction(earlier, report)
        by_key[report.end, report.tiebreak] = report
    by_end: dict[datetime, EntryDraft] = {}
    for report in by_key.values():
        if (first := by_end.setdefault(report.end, report)) is not report:
            first.lines += report.lines
            first.movements += report.movements
            for name in ADDED_UP:
                if (value := getattr(report, name)) is not None:
                    setattr(first, name, value + (getattr(first, name) or ZERO))
    return sorted(by_end.values(), key=lambda report: report.end)


def _note_correction(earlier: EntryDraft, later: EntryDraft) -> None:
    if replace(earlier, origin=later.origin, movements=later.movements, event=later.event) == later:
        return
    if later.start is None and earlier.start is None:
        later.origin.warn("end", f"This replaces {earlier.origin}, which has the same time.")
    else:
        later.origin.error("end", f"This overlaps {earlier.origin}, which ends at the same time.")


def with_starts(
    reports: list[EntryDraft], stored_times: Iterable[datetime]
) -> Iterator[EntryDraft]:
    """The reports that cover some time. The first of a log only marks where the next begins."""
    marks = sorted({*stored_times, *(report.end for report in reports)})
    intervals = [later.end - earlier.end for earlier, later in pairwise(reports)]
    usual = median_low(intervals) if intervals else None
    for report in reports:
        if report.start is None:
            index = bisect_left(marks, report.end)
            previous = marks[index - 1] if index else None
            if report.hours:
                report.start = _start_by_hours(report, report.hours, previous)
            elif report.has_quantities or (report.lines and previous and report.hours is None):
                report.start = _start_by_times(report, previous, usual)
        if report.start is not None:
            yield report


def _start_by_times(
    report: EntryDraft, previous: datetime | None, usual: timedelta | None
) -> datetime | None:
    """A noon report never stretches over reports that are missing."""
    if previous is not None and report.hours == 0:
        report.origin.warn("hours", "It says 0 hours, so the time since the report before is used.")
    if previous is not None and (
        report.movements or not usual or report.end - previous <= max(3 * usual, TWO_DAYS)
    ):
        return previous
    if usual is None or report.movements:
        message = "Give the hours that this row covers, because no earlier report is known."
        report.origin.error("hours", message)
        return None
    report.origin.warn(
        "hours",
        f"No report comes just before it, so it is taken to cover {_in_hours(usual)} h as the "
        "others do.",
    )
    return report.end - usual


def _start_by_hours(
    report: EntryDraft, stated_hours: Decimal, previous: datetime | None
) -> datetime | None:
    if not 0 < stated_hours <= LONGEST_STATED_HOURS:
        report.origin.error("hours", f"{plain(stated_hours)} hours is not possible.")
        return None
    stated = report.end - timedelta(minutes=max(round(stated_hours * 60), 1))
    if previous is None:
        return stated
    if abs(stated - previous) <= CLOCK_CHANGE:
        return previous
    if stated > previous:
        gap = _in_hours(stated - previous)
        report.origin.warn("hours", f"This leaves a gap of {gap} h after {moment(previous)}.")
        return stated
    report.origin.error(
        "hours",
        f"{plain(stated_hours)} hours overlaps the report of {moment(previous)}, which is only "
        f"{_in_hours(report.end - previous)} h earlier. Correct the hours. If a report's time has "
        "changed since it was imported, undo that import or delete the entry first.",
    )
    return None


def _in_hours(span: timedelta) -> str:
    return plain(round(hours(span), 2))
