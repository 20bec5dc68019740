"""Gives the rows of a mapped log their periods, whether they are reports, voyages or port calls."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from statistics import median_low

from bunkering.imports.drafts import EntryDraft, LineDraft
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.model import Meaning
from bunkering.imports.readers.mapped.reports import Report
from bunkering.imports.readers.mapped.sheet import MappedSheet

M = Meaning
AN_HOUR, A_DAY = timedelta(hours=1), timedelta(days=1)
CLOCK_CHANGE = timedelta(hours=2)


@dataclass(slots=True, eq=False)
class LogRow:
    report: Report
    entry: EntryDraft
    in_port: list[LineDraft] = field(default_factory=list)
    part_of: "LogRow | None" = None
    """The first row of its report, where each fuel has a row."""


def lists_calls(sheet: MappedSheet) -> bool:
    """A row for each port call, which starts with the arrival."""
    starts = sheet.mapping.positions(M.START_DATE)
    return bool(starts) and cues_of([sheet.headings[starts[0]]]).has("arrival")


def entries_of(log: list[LogRow], sheet: MappedSheet) -> list[EntryDraft]:
    firsts = [log_row for log_row in log if not log_row.part_of]
    if sheet.mapping.has(M.START_DATE):
        _fill_in_periods(firsts)
    elif not log[0].report.is_timed:
        _spread_over_their_day(firsts, sheet)
    for log_row in log:
        if log_row.part_of:
            log_row.report.start, log_row.report.end = (
                log_row.part_of.report.start,
                log_row.part_of.report.end,
            )
        log_row.entry.start, log_row.entry.end = log_row.report.start, log_row.report.end
        if not log_row.report.is_timed or log_row.report.start:
            log_row.entry.hours = None
    further = _voyages_before(log, firsts) if lists_calls(sheet) else _stays_after(log, firsts)
    return [log_row.entry for log_row in log] + further


def _fill_in_periods(log: list[LogRow]) -> None:
    """A row with only a start ends after its hours, or where the next begins."""
    starts = [log_row.report.start or log_row.report.end for log_row in log]
    lengths = [b - a for a, b in pairwise(starts) if b > a]
    previous_end = None
    for n, log_row in enumerate(log):
        report, start = log_row.report, starts[n]
        if (
            previous_end
            and (not report.is_timed or previous_end - start <= CLOCK_CHANGE)
            and starts[n - 1] != start
        ):
            start = max(start, previous_end)
        if report.end <= starts[n] and (report.end == starts[n] or not report.is_timed):
            following = (
                starts[n + 1] if n + 1 < len(log) else start + median_low(lengths or [A_DAY])
            )
            stated = log_row.entry.hours and timedelta(minutes=round(log_row.entry.hours * 60))
            is_open = report.is_timed or log_row.report.row.text(M.DATE) == ""
            report.end = start + stated if stated else following if is_open else start
        if not report.is_timed:
            start = max(start, previous_end or start)
            report.end = max(report.end, start + AN_HOUR)
        report.start, previous_end = start, report.end


def _spread_over_their_day(log: list[LogRow], sheet: MappedSheet) -> None:
    """Reports of one day are added up, unless their order matters for an arrival or a departure."""
    if not sheet.mapping.has(M.EVENT):
        return
    for _, group in groupby(log, key=lambda log_row: log_row.report.end):
        day = list(group)
        for n, log_row in enumerate(day):
            minutes = 24 * 60 * (len(day) - 1 - n) // len(day)
            log_row.report.end -= timedelta(minutes=minutes)
        if len(day) > 1:
            sheet.source.warn(
                "Several reports of one day have no times, so they are spread evenly over it."
            )


def _stays_after(log: list[LogRow], firsts: list[LogRow]) -> list[EntryDraft]:
    """A voyage's fuel in port lies between its arrival and the next departure."""
    ends = [log_row.report.end for log_row in firsts]
    leaves: dict[datetime, datetime | None] = dict(
        zip(ends, (f.report.start for f in firsts[1:]), strict=False)
    )
    usual = median_low([at - end for end, at in leaves.items() if at and at > end] or [A_DAY])
    stays = []
    for log_row in (one for one in log if one.in_port):
        start = log_row.report.end
        if (end := leaves.get(start)) is None:
            end = start + usual
            log_row.entry.origin.warn(
                "", "No departure follows, so its fuel in port is spread over a usual stay."
            )
        if end > start:
            stays.append(_further_entry(log_row, start, end, log_row.in_port))
        else:
            log_row.entry.lines += log_row.in_port
    return stays


def _voyages_before(log: list[LogRow], firsts: list[LogRow]) -> list[EntryDraft]:
    """A call's distance, and its fuel that is not marked as in port, lie before its arrival."""
    left = {b.report.start: a.report.end for a, b in pairwise(firsts)}
    usual = median_low(
        [start - end for start, end in left.items() if start and start > end] or [A_DAY]
    )
    voyages = []
    for log_row in log:
        entry, arrival = log_row.entry, log_row.report.start
        if arrival is None or not (log_row.in_port or entry.distance_nm):
            continue
        if any(line.mass_t for line in entry.lines) or entry.distance_nm:
            if arrival not in left:
                entry.origin.warn(
                    "", "No departure comes before it, so its voyage is given a usual length."
                )
            voyage = _further_entry(
                log_row, left.get(arrival, arrival - usual), arrival, entry.lines
            )
            voyage.distance_nm, entry.distance_nm = entry.distance_nm, None
            voyages.append(voyage)
        entry.lines = log_row.in_port
    return voyages


def _further_entry(
    log_row: LogRow, start: datetime, end: datetime, lines: list[LineDraft]
) -> EntryDraft:
    entry = log_row.entry
    return EntryDraft(
        entry.origin, end, start, tiebreak=entry.tiebreak, lines=lines, is_mapped=True
    )
