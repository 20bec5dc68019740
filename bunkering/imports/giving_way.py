"""Which stored estimates give way to the reports of an import."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta

from bunkering.imports.drafts import EntryDraft
from bunkering.imports.spans import CLOCK_CHANGE, LONGEST_STATED_HOURS
from ships.models import LogEntry


def reached_by(reports: Sequence[EntryDraft], estimates: Iterable[LogEntry]) -> set[datetime]:
    """The ends of those that a report reaches into, before its start is settled.

    A report may start where any other estimate ends. Reports are in order of time.
    """
    return {
        estimate.end
        for estimate, report in _with_next_report(estimates, reports)
        if report.end <= estimate.end or _latest_start(report) < estimate.end
    }


def overlapped_by(
    entries: Sequence[EntryDraft], estimates: Iterable[LogEntry]
) -> Iterator[tuple[LogEntry, EntryDraft]]:
    """Each with the first entry that overlaps it."""
    return (
        (one, entry)
        for one, entry in _with_next_report(estimates, entries)
        if entry.start < one.end
    )


def _with_next_report(
    estimates: Iterable[LogEntry], reports: Sequence[EntryDraft]
) -> Iterator[tuple[LogEntry, EntryDraft]]:
    for estimate in estimates:
        index = bisect_right(reports, estimate.start, key=lambda report: report.end)
        if index < len(reports):
            yield estimate, reports[index]


def _latest_start(report: EntryDraft) -> datetime:
    if report.start is not None:
        return report.start
    if report.hours and 0 < report.hours <= LONGEST_STATED_HOURS:
        return report.end - timedelta(hours=float(report.hours)) + CLOCK_CHANGE
    return report.end
