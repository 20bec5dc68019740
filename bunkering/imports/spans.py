"""Gives each report its span of time, and settles reports that share a minute."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from bunkering.imports.drafts import EntryDraft
from fueleu.rules.figures import ZERO, hours, moment, plain

# Ships state their hours by a clock that changes with the time zone.
CLOCK_CHANGE = timedelta(hours=2)
LONGEST_STATED_HOURS = 24 * 400
ADDED_UP = ("hours", "distance_nm", "ice_distance_nm", "shore_power_kwh", "shore_power_hours")


def without_repeats(reports: Iterable[EntryDraft]) -> list[EntryDraft]:
    """A later report with the same key corrects the earlier. Others of one minute are added up."""
    by_key: dict[tuple[datetime, str], EntryDraft] = {}
    for report in reports:
        if earlier := by_key.get((report.end, report.tiebreak)):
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
    if replace(earlier, origin=later.origin, movements=later.movements) == later:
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
    for report in reports:
        if report.start is None:
            index = bisect_left(marks, report.end)
            report.start = _start(report, marks[index - 1] if index else None)
        if report.start is not None:
            yield report


def _start(report: EntryDraft, previous: datetime | None) -> datetime | None:
    if report.hours is None:
        if report.has_quantities and previous is None:
            report.origin.error("hours", "This is needed, because no earlier report is known.")
        return previous if report.has_quantities else None
    if not 0 <= report.hours <= LONGEST_STATED_HOURS:
        report.origin.error("hours", f"{plain(report.hours)} hours is not possible.")
        return None
    stated = report.end - timedelta(minutes=round(report.hours * 60))
    if previous is not None and abs(stated - previous) <= CLOCK_CHANGE:
        return previous
    if previous is not None and stated < previous:
        report.origin.error(
            "hours",
            f"{plain(report.hours)} hours overlaps the report of {moment(previous)}, which is only "
            f"{plain(round(hours(report.end - previous), 2))} hours earlier.",
        )
        return None
    if stated == report.end and report.has_quantities:
        report.origin.error("hours", "No time has passed, yet the row has distance or fuel.")
    return stated if stated < report.end else None
