import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import latest_job
from reports.models import Statement
from reports.statements.service import RENDER, is_current, latest_statement


def statement_state(**subject: Any) -> dict[str, Any]:
    """For a page's download button. It is plain data, so that it can be part of a live state."""
    statement = latest_statement(**subject)
    if statement is None:
        return {}
    if statement.file:
        return {"url": statement.file.url, "is_issued": statement.is_issued}
    job = latest_job(RENDER, statement.pk)
    if job is None or job.error:
        return {"error": job and job.error}
    return {"is_rendering": True, "stage": Progress(RENDER, statement.pk).stage()}


@login_not_required
@never_cache
def check(request: HttpRequest, token: str) -> HttpResponse:
    """For whoever holds a statement. It shows nothing that the statement does not."""
    statement = get_object_or_404(Statement.objects.exclude(file=""), token=token)
    matches = None
    if upload := request.FILES.get("file"):
        digest = hashlib.sha256()
        for chunk in upload.chunks():
            digest.update(chunk)
        matches = digest.hexdigest() == statement.sha256
    context = {"statement": statement, "is_current": is_current(statement), "matches": matches}
    response = render(request, "reports/check.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response
