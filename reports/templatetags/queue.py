from dataclasses import dataclass
from typing import Any

from django import template

from fueleu.web.scoping import Access
from reports.models import FlexibilityRequest, PartialReport, Pool, Submission
from reports.models.review import BULKY
from reports.workflow.deadlines import Due, due, partial_report_due, verification_due
from reports.workflow.notifications import admin_path
from reports.workflow.plan_versions import awaiting_assessment

register = template.Library()


@dataclass(frozen=True)
class Waiting:
    due: Due
    label: str
    company: str
    url: str


@register.simple_tag
def verifier_queue(user: Any) -> list[Waiting]:
    """All that waits for this verifier, most urgent first."""
    waiting = []
    submissions = Submission.objects.defer(*BULKY).filter(state=Submission.State.SUBMITTED)
    requests = FlexibilityRequest.objects.filter(state=FlexibilityRequest.State.REQUESTED)
    for step, records in (("verification", submissions), ("flexibility", requests)):
        related = records.select_related("ship_year__ship", "ship_year__company")
        for record in related.defer("ship_year__report_json").for_user(user, Access.REVIEW):
            year = record.ship_year
            is_report = step == "verification"
            deadline = verification_due(year) if is_report else due(year.rule_set, step, year.year)
            waiting.append(Waiting(deadline, str(record), str(year.company), admin_path(record)))
    partial = PartialReport.objects.defer(*BULKY).filter(state=PartialReport.State.SUBMITTED)
    partial = partial.select_related("handover__ship", "handover__giver")
    for report in partial.for_user(user, Access.REVIEW):
        handover = report.handover
        deadline = partial_report_due(handover.rule_set, handover.day)
        waiting.append(Waiting(deadline, str(report), str(handover.giver), admin_path(report)))
    for pool in Pool.objects.for_user(user, Access.REVIEW).filter(state=Pool.State.CONFIRMED):
        deadline = due(pool.rule_set, "flexibility", pool.year)
        waiting.append(Waiting(deadline, f"Pool {pool}", str(pool.company), admin_path(pool)))
    plans = awaiting_assessment().select_related("ship", "company")
    for plan in plans.for_user(user, Access.REVIEW):
        day, source = plan.applies_from, "The day from which it applies"
        deadline = Due("monitoring plan", day, "Assessment of the plan", day.year, source)
        waiting.append(Waiting(deadline, str(plan), str(plan.company), admin_path(plan)))
    return sorted(waiting, key=lambda one: (one.due.day, one.label))
