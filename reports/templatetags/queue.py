from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import template
from django.db.models import CharField, Exists, F, Func, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils import timezone

from fueleu.web.scoping import Access
from reports.models import (
    FlexibilityRequest,
    PartialReport,
    Pool,
    Query,
    RegisterEntry,
    Submission,
    VerificationFile,
)
from reports.models.review import BULKY
from reports.todo.task import counted
from reports.workflow.deadlines import Due, due, partial_report_due, verification_due
from reports.workflow.notifications import admin_path
from reports.workflow.plan_versions import awaiting_assessment

register = template.Library()
State = Submission.State


@dataclass(frozen=True)
class Waiting:
    due: Due
    label: str
    company: str
    url: str
    lead: str = ""
    answered: int = 0
    """The queries and entries that the company has answered, and the verifier has not closed."""
    unanswered: int = 0
    late: int = 0
    """Those of the unanswered entries that are past their own deadline."""
    is_with_company: bool = False

    @property
    def overdue_by(self) -> str:
        days = (timezone.now().date() - self.due.day).days
        return counted(days, "day") if days > 0 else ""


@register.simple_tag
def verifier_queue(user: Any) -> list[Waiting]:
    """All that waits for this verifier, most urgent first."""
    waiting = [*_submissions(user), *_plans(user)]
    requests = FlexibilityRequest.objects.filter(state=FlexibilityRequest.State.REQUESTED)
    for request in _with_their_years(requests, user):
        year = request.ship_year
        deadline = due(year.rule_set, "flexibility", year.year)
        waiting.append(Waiting(deadline, str(request), str(year.company), admin_path(request)))
    partial = PartialReport.objects.defer(*BULKY).filter(state=PartialReport.State.SUBMITTED)
    partial = partial.select_related("handover__ship", "handover__giver")
    for report in partial.for_user(user, Access.REVIEW):
        handover = report.handover
        deadline = partial_report_due(handover.rule_set, handover.day)
        waiting.append(Waiting(deadline, str(report), str(handover.giver), admin_path(report)))
    for pool in Pool.objects.for_user(user, Access.REVIEW).filter(state=Pool.State.CONFIRMED):
        deadline = due(pool.rule_set, "flexibility", pool.year)
        waiting.append(Waiting(deadline, f"Pool {pool}", str(pool.company), admin_path(pool)))
    return sorted(waiting, key=lambda one: (one.is_with_company, one.due.day, one.label))


def _submissions(user: Any) -> Iterator[Waiting]:
    """Those under review, and those that are back with the company while entries are open."""
    of_year = {"ship_year": OuterRef("ship_year")}
    entries = _open_entries(user).filter(**of_year)
    queries = Query.objects.filter(closed_at=None, **of_year)
    files = VerificationFile.objects.filter(verifier=user.verifier_id, **of_year)
    later = Submission.objects.filter(number__gt=OuterRef("number"), **of_year)
    is_back = Q(Exists(entries), ~Exists(later), state__in=[State.RETURNED, State.REOPENED])
    submissions = Submission.objects.defer(*BULKY).filter(Q(state=State.SUBMITTED) | is_back)
    name = Coalesce(NullIf("lead__name", Value("")), "lead__email", output_field=CharField())
    for one in _with_their_years(submissions, user).annotate(
        lead=Subquery(files.values_list(name)),
        answered_queries=_count(queries.exclude(answer="")),
        unanswered_queries=_count(queries.filter(answer="")),
        **_entry_counts(entries),
    ):
        yield Waiting(
            verification_due(one.ship_year),
            str(one),
            str(one.ship_year.company),
            admin_path(one),
            one.lead or "",
            one.answered + one.answered_queries,
            one.unanswered + one.unanswered_queries,
            one.late,
            is_with_company=one.state != State.SUBMITTED,
        )


def _plans(user: Any) -> Iterator[Waiting]:
    entries = _open_entries(user).filter(
        ship_year=None, ship=OuterRef("ship"), company=OuterRef("company")
    )
    plans = awaiting_assessment().select_related("ship", "company").for_user(user, Access.REVIEW)
    for plan in plans.annotate(**_entry_counts(entries)):
        day, source = plan.applies_from, "The day from which it applies"
        deadline = Due("monitoring plan", day, "Assessment of the plan", day.year, source)
        counts = plan.answered, plan.unanswered, plan.late
        yield Waiting(deadline, str(plan), str(plan.company), admin_path(plan), "", *counts)


def _with_their_years(records: Any, user: Any) -> QuerySet[Any]:
    related = records.select_related("ship_year__ship", "ship_year__company")
    return related.defer("ship_year__report_json").for_user(user, Access.REVIEW)


def _open_entries(user: Any) -> QuerySet[RegisterEntry]:
    own = RegisterEntry.objects.filter(verifier=user.verifier_id, state=RegisterEntry.State.OPEN)
    return own.exclude(kind=RegisterEntry.Kind.RECOMMENDATION)


def _entry_counts(entries: QuerySet[RegisterEntry]) -> dict[str, Subquery]:
    unanswered = entries.filter(is_answered=False)
    return {
        "answered": _count(entries.filter(is_answered=True)),
        "unanswered": _count(unanswered),
        "late": _count(unanswered.filter(due_on__lt=timezone.now().date())),
    }


def _count(rows: QuerySet[Any]) -> Subquery:
    return Subquery(rows.order_by().values_list(Func(F("pk"), function="COUNT")))
