from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fueleu.jobs import queue
from fueleu.jobs.caretaker import a_worker_is_up
from fueleu.jobs.models import Job
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.scoping import Access


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    try:
        checks = {"database": True, "worker": a_worker_is_up()}
    except DatabaseError:
        checks = {"database": False, "worker": False}
    response = JsonResponse(checks, status=200 if all(checks.values()) else 503)
    # Django logs every 503 that lacks this mark, and a monitor's polling would fill the log.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


def jobs(request: HttpRequest) -> HttpResponse:
    unfinished = Job.objects.for_user(request.user).exclude(state=Job.State.DONE).order_by("state")
    page = page_of(request, unfinished)
    return render(request, "jobs/list.html", {"page": page, "worker_is_up": a_worker_is_up()})


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(Job, request, pk=pk, state=Job.State.FAILED)
    job.require(request.user, Access.EDIT)
    queue.retry(job)
    messages.success(request, f"Queued again: {job}.")
    return redirect("jobs")
