from decimal import Decimal
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import total
from fueleu.rules.findings import Finding
from fueleu.rules.voyages.itinerary import LegLine
from fueleu.rules.year_records import verdicts
from fueleu.web.scoping import Access
from reports.models import Submission
from reports.presentation.year_view import FindingGroup
from reports.results.outside import POSITION_MISSING, RECORDED, RECORDED_LEAD
from reports.verification.record_references import MODELS, reference_of
from ships.models.ship import Evidence

register = template.Library()

GAP_CODES = {
    "log-gap",
    "log-gap-abroad",
    "log-starts-late",
    "log-ends-early",
    "short-gaps",
    "fuel-missing",
}


@register.simple_tag(takes_context=True)
def record_href(context: template.Context, record: str) -> str:
    """Links to a record that a result names as "kind/id", unless it has gone with its ship."""
    if context.get("handed_over"):
        return ""
    kind, _, pk = record.partition("/")
    meta = MODELS[kind]._meta
    in_admin = f"admin:{meta.app_label}_{meta.model_name}_change"
    route = in_admin if context.get("in_admin") else f"{meta.model_name}-detail"
    return format_html('href="{}"', reverse(route, args=[pk]))


@register.simple_tag
def query_links(record: Any, user: Any) -> list[tuple[int, str]]:
    """For a record's admin page: each year of its ship under review, and where to raise a query."""
    if not (reference := reference_of(record)) or not hasattr(record, "ship_id"):
        return []
    under_review = Submission.objects.for_user(user, Access.REVIEW).filter(
        ship_year__ship=record.ship_id, state=Submission.State.SUBMITTED
    )
    return [
        (
            year,
            f"{reverse('admin:reports_submission_change', args=[pk])}?record={reference}#queries",
        )
        for pk, year in under_review.values_list("pk", "ship_year__year")
    ]


@register.filter
def reference(record: Any) -> str:
    return reference_of(record)


@register.simple_tag
def awaiting_verdict(paper: Any, user: Any) -> Submission | None:
    """A version under the user's review that rests on this paper."""
    if not isinstance(paper, Evidence):
        return None
    holder: Any = getattr(paper, getattr(paper, "whole_field", ""), paper)
    under_review = Submission.objects.for_user(user, Access.REVIEW).filter(
        ship_year__ship=holder.ship_id, state=Submission.State.SUBMITTED
    )
    for submission in under_review:
        if reference_of(paper) in verdicts(submission.inputs.records, submission.inputs.year):
            return submission
    return None


@register.filter
def estimated_hours_in(leg: LegLine, assessment: Assessment) -> Decimal | None:
    estimates = assessment.estimates
    return estimates.hours_between(leg.start, leg.end) if estimates else None


@register.filter
def is_about_a_gap(finding: Finding) -> bool:
    return finding.code in GAP_CODES


@register.filter
def euros_at_stake(group: FindingGroup) -> Decimal:
    return total(finding.euros for finding in (group.first, *group.more) if finding.euros)


@register.filter
def explanation_in(finding: Any, view: Any) -> Any:
    return view.explanations.get(finding.key)


@register.filter
def recorded_by_operator(assessment: Assessment | None) -> list[str]:
    findings = assessment.findings if assessment else ()
    return [one.message.removeprefix(RECORDED_LEAD) for one in findings if one.code == RECORDED]


@register.filter
def missing_position(assessment: Assessment | None) -> Finding | None:
    findings = assessment.findings if assessment else ()
    return next((one for one in findings if one.code == POSITION_MISSING), None)
