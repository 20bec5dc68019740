"""Gives each report its span of time, and settles reports that share a minute."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import median_low

from msgspec.structs import replace

from bunkering.imports.drafts import EntryDraft, SameTime
from fueleu.rules.figures import ZERO, hours, moment, plain

# Ships state their hours by a clock that changes with the time zone.
CLOCK_CHANGE = timedelta(hours=2)
A_DAY, TWO_DAYS = timedelta(days=1), timedelta(days=2)
LONGEST_STATED_HOURS = 24 * 400
ADDED_UP = ("hours", "distance_nm", "ice_distance_nm", "shore_power_kwh", "shore_power_hours")


def without_repeats(reports: Iterable[EntryDraft]) -> list[EntryDraft]:
    """A later report with the same key corrects the earlier. Others of one minute are added up."""
    by_key: dict[tuple[datetime, str], EntryDraft] = {}
    for report in reports:
        earlier = by_key.get((report.end, report.tiebreak))
        if earlier and _is_further_report(earlier, report):
            report.tiebreak += f" {report.event} {report.origin}"
        elif earlier:
            _replace(earlier, report)
        by_key[report.end, report.tiebreak] = report
    by_end: dict[datetime, EntryDraft] = {}
    for report in by_key.values():
        first = by_end.get(report.end)
        by_end[report.end] = _added_up(first, report) if first else report
    return sorted(by_end.values(), key=lambda report: report.end)


def _is_further_report(earlier: EntryDraft, later: EntryDraft) -> bool:
    if earlier.event != later.event and (earlier.is_a_mark or later.is_a_mark):
        return True
    if later.same_time == SameTime.REPLACE or _says_the_same(earlier, later):
        return False
    burnt = [
        {(line.role, line.fuel) for line in one.lines if line.mass_t} for one in (earlier, later)
    ]
    is_other_fuel = burnt[0].isdisjoint(burnt[1]) and not (
        earlier.distance_nm and later.distance_nm
    )
    return is_other_fuel or later.same_time == SameTime.ADD


def _added_up(first: EntryDraft, second: EntryDraft) -> EntryDraft:
    """A new draft, so that the reconciliation still finds each row as it was read."""
    both = replace(first, lines=first.lines + second.lines)
    both.movements += second.movements
    both.estimate = first.estimate or second.estimate
    # A passage that ends and begins again in one minute goes on.
    events = {first.sea_passage, second.sea_passage} - {None}
    both.sea_passage = events.pop() if len(events) == 1 else None
    for name in ADDED_UP:
        if (value := getattr(second, name)) is not None:
            setattr(both, name, value + (getattr(first, name) or ZERO))
    if first.is_mapped:
        both.remaining_t = (first.remaining_t or {}) | (second.remaining_t or {}) or None
        both.start = min(filter(None, (first.start, second.start)), default=None)
    return both


def _says_the_same(earlier: EntryDraft, later: EntryDraft) -> bool:
    return later == replace(
        earlier,
        origin=later.origin,
        movements=later.movements,
        event=later.event,
        sea_passage=later.sea_passage,
    )


def _replace(earlier: EntryDraft, later: EntryDraft) -> None:
    if _says_the_same(earlier, later):
        earlier.origin.pass_over(earlier.tonnes, f"Repeated by {later.origin}.")
        later.sea_passage = later.sea_passage or earlier.sea_passage
    elif later.start is not None or earlier.start is not None:
        later.origin.error("end", f"This overlaps {earlier.origin}, which ends at the same time.")
    elif later.same_time == SameTime.ASK:
        later.origin.source.ask(
            f"{later.origin.source.unit.capitalize()} {later.origin.row} has the time of "
            f"{earlier.origin}, but other figures. Is it a correction or a further report? Say "
            "which under Map the columns."
        )
    else:
        later.origin.warn("end", f"This replaces {earlier.origin}, which has the same time.")
        earlier.origin.pass_over(earlier.tonnes, f"Replaced by {later.origin}, of the same time.")
    earlier.is_replaced = True


def with_starts(
    reports: list[EntryDraft], stored_times: Iterable[datetime]
) -> Iterator[EntryDraft]:
    """The reports that cover some time. The first of a log only marks where the next begins."""
    own_times = {report.end for report in reports}
    marks = sorted(own_times.union(stored_times))
    intervals = [later.end - earlier.end for earlier, later in pairwise(reports)]
    usual = median_low(intervals) if intervals else None
    for report in reports:
        if report.start is None:
            index = bisect_left(marks, report.end)
            previous = marks[index - 1] if index else None
            if report.hours:
                report.start = _start_by_hours(report, report.hours, previous, own_times)
            elif report.has_quantities or (report.lines and previous and report.hours is None):
                report.start = _start_by_times(report, previous, usual)
        if report.start is not None:
            yield report
        elif not (report.movements or report.sea_passage or report.has_quantities):
            report.origin.pass_over(None, "It covers no time, and has no fuel or distance.")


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
    if report.is_mapped:
        usual = usual or A_DAY
    elif usual is None or report.movements:
        message = "Give the hours that this row covers, because no earlier report is known."
        report.origin.error("hours", message)
        return None
    report.origin.warn(
        "hours",
        f"No report comes just before it, so it is taken to cover {_in_hours(usual)} h, the "
        "log's usual interval.",
    )
    return report.end - usual


def _start_by_hours(
    report: EntryDraft, stated_hours: Decimal, previous: datetime | None, own_times: set[datetime]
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
    if report.is_mapped and previous in own_times:
        report.origin.warn(
            "hours",
            f"It says {plain(stated_hours)} hours, but the report before is only "
            f"{_in_hours(report.end - previous)} h earlier. The times are used.",
        )
        return previous
    report.origin.error(
        "hours",
        f"{plain(stated_hours)} hours overlaps the report of {moment(previous)}, which is only "
        f"{_in_hours(report.end - previous)} h earlier. Correct the hours. If a report's time has "
        "changed since it was imported, undo that import or delete the entry first.",
    )
    return None


def _in_hours(span: timedelta) -> str:
    return plain(round(hours(span), 2))
