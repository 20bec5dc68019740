"""What the verifier waits for: reports, partial reports and answers."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.db.models import F
from django.urls import reverse

from reports.filings.reach import is_beyond_fueleu
from reports.models import PartialReport, Query, RegisterEntry, ShipYear
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task, counted, ship_task
from reports.workflow.deadlines import Due, partial_report_due, report_due, verification_due
from reports.workflow.partial_reports import all_outstanding

QUERIES = Kind("queries", "Answer the verifier's queries on {year}")
ENTRIES = Kind("register", "Correct or answer what the verifier found in {year}")
PLAN_ENTRIES = Kind("plan-register", "Correct what the verifier found in the monitoring plan")
SUBMIT = Kind("submit", "Submit {year} to the verifier", "penalty")
SUBMIT_LATER = Kind(
    "submit-later", "Submit {year} to the verifier, from 1 January", "penalty so far"
)
PARTIAL_REPORT = Kind("partial-report", "Have your part of {year} verified")


def open_queries(fleet: Fleet) -> Iterator[Task]:
    unanswered = Query.objects.filter(ship_year__company__in=fleet.companies, answer="")
    counts = Counter(unanswered.values_list("ship_year", flat=True))
    for result in fleet.unfinished:
        if count := counts[result.pk]:
            deadline, detail = verification_due(result), counted(count, "query", "queries")
            yield ship_task(QUERIES, result, "ship-year-review", deadline, detail=detail)


def register_entries(fleet: Fleet) -> Iterator[Task]:
    """A former verifier's entries ask for no answer."""
    unanswered = RegisterEntry.objects.filter(
        company__in=fleet.companies,
        verifier=F("company__verifier"),
        state=RegisterEntry.State.OPEN,
        is_answered=False,
    )
    groups = defaultdict(list)
    for entry in unanswered.select_related("ship", "ship_year").defer("ship_year__report_json"):
        groups[entry.ship_year_id, entry.plan_version_id, entry.due_on].append(entry)
    for entries in groups.values():
        first = entries[0]
        kind, year = (ENTRIES, first.ship_year.year) if first.ship_year else (PLAN_ENTRIES, None)
        day, path = first.due_on, first.get_absolute_url()
        deadline = Due("register", day, "Your answer", year or day.year, "Set by the verifier")
        detail = counted(len(entries), "entry", "entries")
        yield Task(kind, first.company_id, first.ship.name, path, year, deadline, detail=detail)


def submissions(fleet: Fleet) -> Iterator[Task]:
    for result in fleet.unfinished:
        if result.is_frozen or (result.is_another_companys and not result.transferred_on):
            continue
        # A balance that was carried into a year abroad is still settled through that year.
        is_idle = result.stage == ShipYear.Stage.OPEN and not result.balance_g
        if is_idle and is_beyond_fueleu(result):
            continue
        kind = SUBMIT if result.year < fleet.this_year or result.left_at else SUBMIT_LATER
        yield ship_task(
            PARTIAL_REPORT if result.transferred_on else kind,
            result,
            "ship-year-review",
            report_due(result),
            result.penalty_eur,
            "returned" if result.stage == ShipYear.Stage.RETURNED else "",
        )


def partial_reports(fleet: Fleet) -> Iterator[Task]:
    """For a ship handed to a company in this installation. `submissions` has the other sales."""
    unsent = all_outstanding(fleet.companies).exclude(
        partial_reports__state=PartialReport.State.SUBMITTED
    )
    for handover in unsent.select_related("ship", "giver"):
        yield Task(
            PARTIAL_REPORT,
            handover.giver_id,
            handover.ship.name,
            reverse("partial-report", args=[handover.pk]),
            handover.day.year,
            partial_report_due(handover.rule_set, handover.day),
        )
