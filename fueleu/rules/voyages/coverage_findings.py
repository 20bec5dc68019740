"""What the account of the year has to say. Each leg in the scope reports its own gaps."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.figures import grouped, hours, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import Absence, ShipRecords
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.rules.voyages.coverage import HALF_A_DAY, Coverage, Span, cut_by, length_of
from fueleu.rules.voyages.hours import HAS_DATA, Cover, Stretch, stretches_of, why_void
from fueleu.rules.voyages.log_walk import LONGEST_UNLOGGED, LegActivity

ENDS_EARLY = "log-ends-early"
# One noon report, with a change of clocks. Any longer could hide a call in the Union.
LONGEST_GAP_ABROAD = timedelta(hours=26)
MOST_IN_SHORT_GAPS = Decimal("0.003")
"""As a share of the logged hours in the scope."""
REMEDY = "Add the log, estimate it, or record why the period has none."


def coverage_findings(
    coverage: Coverage, records: ShipRecords, year: int, legs: Sequence[LegActivity]
) -> Iterator[Finding]:
    if len(coverage.stretches) == 1 and not records.absences:
        return
    in_scope = [leg.known_span() for leg in legs if leg.leg.share.value and leg.lasts]
    head, tail = coverage.head, coverage.tail
    for code, end in (("log-starts-late", head), (ENDS_EARLY, tail)):
        if end and end.length > LONGEST_UNLOGGED and not _lies_in(end, in_scope):
            severity = Severity.BLOCKING if end.length > HALF_A_DAY else Severity.WARNING
            yield Finding(code, severity, f"Nothing accounts for {_described(end)}. {REMEDY}")
    gaps = [gap for gap in coverage.of(Cover.MISSING) if gap not in (head, tail)]
    parts = list(cut_by(gaps, in_scope))
    yield from _gaps_abroad([part for part, inside in parts if not inside])
    logged = (part for part, inside in cut_by(coverage.of(*HAS_DATA), in_scope) if inside)
    yield from _short_gaps([part for part, inside in parts if inside], length_of(logged))
    for absence in records.absences:
        yield from _about_absence(absence, coverage, records, year)


def _lies_in(stretch: Stretch, spans: Sequence[Span]) -> bool:
    return all(inside for _, inside in cut_by([stretch], spans))


def _described(stretch: Stretch) -> str:
    length = grouped(hours(stretch.length))
    return f"the {length} hours from {moment(stretch.start)} to {moment(stretch.end)}"


def _gaps_abroad(gaps: Sequence[Stretch]) -> Iterator[Finding]:
    missing = length_of(gaps)
    if missing > LONGEST_UNLOGGED * 3:
        yield Finding(
            "log-gap-abroad",
            Severity.BLOCKING if missing > LONGEST_GAP_ABROAD else Severity.WARNING,
            f"The log misses {grouped(hours(missing))} hours on legs that FuelEU does not count, "
            f"from {moment(gaps[0].start)}. They count for CII, and could hide a call in the "
            f"Union. {REMEDY}",
        )


def _short_gaps(gaps: Sequence[Stretch], logged: timedelta) -> Iterator[Finding]:
    """A leg overlooks a gap of up to an hour, but many of them add up."""
    short = [gap for gap in gaps if gap.length <= LONGEST_UNLOGGED]
    missing = length_of(short)
    if missing > LONGEST_UNLOGGED * 3 and hours(missing) > MOST_IN_SHORT_GAPS * hours(logged):
        yield Finding(
            "short-gaps",
            Severity.BLOCKING,
            f"{len(short)} short gaps between log entries add up to {grouped(hours(missing), 1)} "
            f"hours in the scope, from {moment(short[0].start)}. Correct the entries' times, or "
            "estimate the gaps.",
        )


def _about_absence(
    absence: Absence, coverage: Coverage, records: ShipRecords, year: int
) -> Iterator[Finding]:
    record, label = f"absence/{absence.id}", f'"{absence.reason.label}"'
    claimed = length_of(one for one in stretches_of(records, year) if one.record == record)
    granted = [stretch for stretch in coverage.stretches if stretch.record == record]
    reason = why_void(absence, records)
    if not reason and claimed - length_of(granted) > LONGEST_UNLOGGED:
        reason = "the stops put the ship in an EEA port then, or on a voyage to or from one"
    if not reason and _is_logged_after_sale(absence, coverage):
        reason = "the log goes on after the sale, so the ship's part of the year is overstated"
    if reason:
        message = f"The period recorded as {label} cannot be right: {reason}. Correct either."
        yield Finding("absence-contradicted", Severity.BLOCKING, message, record=record)
    elif granted:
        message = (
            f"{grouped(hours(length_of(granted)))} hours from {moment(granted[0].start)} have no "
            f"log, and are recorded as {label}."
        )
        if absence.reason is AbsenceReason.OTHER_COMPANY:
            message += " The figures lack what the ship burnt then."
        elif not absence.has_document:
            message += " Attach a document that shows it."
        is_settled = absence.has_document and absence.reason is not AbsenceReason.OTHER_COMPANY
        severity = Severity.INFO if is_settled else Severity.WARNING
        yield Finding("absence", severity, message, record=record)


def _is_logged_after_sale(absence: Absence, coverage: Coverage) -> bool:
    """A buyer rightly logs the seller's part. A seller has no part after the sale."""
    opens, closes = coverage.stretches[0].start, coverage.stretches[-1].end
    is_sale = absence.reason is AbsenceReason.OTHER_COMPANY and absence.end >= closes
    until = coverage.data_until
    return is_sale and absence.start > opens and bool(until and until - absence.start > HALF_A_DAY)
