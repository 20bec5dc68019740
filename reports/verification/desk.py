"""Serves each step of a verification file as a page of the admin."""

from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods

from fueleu.accounts.views import user_of
from fueleu.web.actions import act
from fueleu.web.scoping import Access
from reports.models import Submission, VerificationFile
from reports.verification.files import file_of
from reports.verification.registry import STEPS
from reports.verification.steps import Engagement


def file_context(submission: Submission, file: VerificationFile | None) -> dict[str, Any]:
    return {"file": file, "file_tabs": [(step, step.url(submission)) for step in STEPS]}


@require_http_methods(["GET", "HEAD", "POST"])
def step_page(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    submission, user = get_object_or_404(Submission, pk=pk), user_of(request)
    step, file = next((one for one in STEPS if one.slug == slug), None), file_of(submission, user)
    is_assigned = submission.allows(user, Access.REVIEW)
    # A former verifier keeps its file, but sees no version that came after its own work.
    if not (step and file and (is_assigned or submission.submitted_at <= file.changed_at)):
        raise Http404
    engagement = Engagement(submission, file)
    if response := act(request, step.actions(request, engagement)):
        return response
    own = step.context(request, engagement)
    if isinstance(own, HttpResponse):
        return own
    context = {
        "title": f"{submission}: {step.title}",
        "opts": Submission._meta,
        "in_admin": True,
        "step": step,
        "submission": submission,
        "ship_year": submission.ship_year,
        "may_work": is_assigned and submission.state == Submission.State.SUBMITTED,
    }
    context |= admin.site.each_context(request) | file_context(submission, file)
    return render(request, step.template, context | own)
