"""What the records lack: log, proofs, and whatever else blocks a submission."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from fueleu.rules.rulesets import rule_set
from fueleu.rules.voyages.hours import Cover
from reports.models import ShipYear
from reports.presentation.coverage_view import CoverageView
from reports.results.finding_counts import FindingCount
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task, counted, ship_task
from reports.workflow.deadlines import due, report_due

LOG = Kind("log", "Complete the {year} log", "penalty so far")
SELLERS_PART = Kind(
    "sellers-part",
    "Add the seller's part of {year}",
    advice="You answer for the whole year. Enter the totals of its verified partial report.",
)
PROOFS = Kind("proofs", "Supply proofs for {year}", "at stake")
FIXES = Kind("fixes", "Fix what blocks {year}", "at stake")

LOG_FINDINGS = {
    "fuel-missing",
    "log-ends-early",
    "log-gap",
    "log-gap-abroad",
    "log-starts-late",
    "no-records",
    "short-gaps",
}
PROOF_FINDINGS = {
    "default-needs-certificate",
    "evidence-missing",
    "fossil-fallback",
    "proof-incomplete",
    "shore-power-note-incomplete",
    "shore-power-note-rejected",
    "shore-power-without-note",
    "technology-unproven",
}


def missing_log(fleet: Fleet) -> Iterator[Task]:
    for result in fleet.unfinished:
        if not result.is_frozen and (missing := _missing_time(result)):
            euros, detail = result.penalty_eur, f"{_in_words(missing)} missing"
            yield ship_task(LOG, result, "year-gaps", report_due(result), euros, detail)


def sellers_parts(fleet: Fleet) -> Iterator[Task]:
    for result in fleet.unfinished:
        if result.lacks_other_company_part and not result.is_another_companys:
            yield ship_task(SELLERS_PART, result, "ship-year-settle", report_due(result))


def years_without_log(fleet: Fleet) -> Iterator[Task]:
    """A year with no record has no result, and so no gaps to show."""
    for last in {result.ship_id: result for result in fleet.results}.values():
        is_gone = last.left_at or last.is_another_companys
        if is_gone or last.ship.company_id != last.company_id:
            continue
        if last.status == ShipYear.Status.OUT_OF_SCOPE:
            continue
        for year in range(last.year + 1, fleet.this_year + 1):
            deadline, path = due(rule_set(last.rules, year), "report", year), reverse("imports")
            yield Task(LOG, last.company_id, last.ship.name, path, year, deadline, None, "no log")


def proofs(fleet: Fleet) -> Iterator[Task]:
    for result in fleet.unfinished:
        lacking = [one for one in result.open_findings if one.code in PROOF_FINDINGS]
        if lacking and not result.is_frozen:
            yield _findings_task(PROOFS, result, lacking)


def other_fixes(fleet: Fleet) -> Iterator[Task]:
    for result in fleet.unfinished:
        blocking = [one for one in result.open_findings if one.is_blocking]
        if not result.is_frozen:
            listed = PROOF_FINDINGS | (LOG_FINDINGS if _has_holes(result) else set())
            blocking = [one for one in blocking if one.code not in listed]
        if blocking:
            yield _findings_task(FIXES, result, blocking)


def _findings_task(kind: Kind, result: ShipYear, findings: list[FindingCount]) -> Task:
    euros = sum((one.euros for one in findings), Decimal(0))
    detail = counted(sum(one.count for one in findings), "finding")
    return ship_task(kind, result, "ship-year", report_due(result), euros, detail, "#findings")


def _has_holes(result: ShipYear) -> bool:
    return bool(result.coverage and result.coverage.of(Cover.MISSING))


def _missing_time(result: ShipYear) -> timedelta:
    """Until today. Holes too small to block, and a log only days behind, make no work."""
    coverage, now = result.coverage, timezone.now()
    blocking = sum(
        one.count for one in result.open_findings if one.is_blocking and one.code in LOG_FINDINGS
    )
    if coverage is None or not blocking:
        return timedelta()
    gaps = coverage.of(Cover.MISSING)
    if CoverageView(coverage).is_up_to_date:
        # One of the findings is about the rest of the year.
        gaps = gaps[:-1] if blocking > 1 else []
    return sum((min(gap.end, now) - gap.start for gap in gaps if gap.start < now), timedelta())


def _in_words(length: timedelta) -> str:
    hours = max(round(length / timedelta(hours=1)), 1)
    return counted(hours, "hour") if hours < 48 else counted(round(hours / 24), "day")
