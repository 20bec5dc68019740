from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from bunkering.imports import services
from bunkering.imports.forms import UploadForm
from bunkering.models import Import, ImportFile
from fueleu.accounts.views import user_of
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import latest_job
from fueleu.web.live import render_live
from fueleu.web.pages import page_of, refusal_as_message, visible_or_404
from fueleu.web.scoping import Access

IMPORTS_PER_PAGE = 20


def imports(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = UploadForm(*((request.POST, request.FILES) if request.POST else ()), user=user)
    if form.is_valid():
        company, files = form.cleaned_data["company"], form.cleaned_data["uploads"]
        try:
            return redirect(services.start_import(company, files, by=user, **form.options()))
        except ValidationError as error:
            form.add_error("uploads", error.messages)
    earlier = (
        Import.objects.for_user(user).select_related("company", "by").prefetch_related("files")
    )
    context = {
        "form": form,
        "may_import": user.companies(Access.EDIT).exists(),
        "page": page_of(request, earlier.defer("replaced"), IMPORTS_PER_PAGE),
    }
    return render(request, "imports/list.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    batch = visible_or_404(Import, request, pk=pk)
    job, stage = latest_job(services.JOB, pk), Progress(services.JOB, pk).stage()

    def context() -> dict[str, Any]:
        may_write = batch.allows(request.user, Access.EDIT)
        return {"batch": batch, "may_write": may_write, "job": job, "stage": stage}

    state = batch.state, job and job.state, stage
    return render_live(request, "imports/detail.html", state, context)


@require_POST
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    batch = visible_or_404(Import, request, pk=pk)
    with refusal_as_message(request):
        services.confirm_import(batch, by=user_of(request))
    return redirect(batch)


def source_file(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(visible_or_404(ImportFile, request, pk=pk).batch)
