from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from bunkering.imports import services
from bunkering.imports.blank_templates import TEMPLATES, template_sheets
from bunkering.imports.forms import ReadingOptionsForm, UploadForm
from bunkering.imports.undoing import undo_import
from bunkering.models import Import, ImportFile
from fueleu.accounts.views import user_of
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import latest_job
from fueleu.web.actions import Action, act, posted, valid
from fueleu.web.exporting import exported
from fueleu.web.live import render_live
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import workbook_response

IMPORTS_PER_PAGE = 20


def imports(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        user.require_anywhere(Access.EDIT)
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
        "templates": TEMPLATES,
        "may_import": user.companies(Access.EDIT).exists(),
        "page": page_of(request, earlier.defer("replaced"), IMPORTS_PER_PAGE),
    }
    return exported(request, earlier) or render(request, "imports/list.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    batch, by = visible_or_404(Import, request, pk=pk), user_of(request)
    form = ReadingOptionsForm(*posted(request, "check"), instance=copy(batch))
    actions: dict[str, Action] = {
        "confirm": (lambda: services.confirm_import(batch, by=by), ""),
        "check": (lambda: services.check_again(batch, by=by, **valid(form).options()), ""),
        "undo": (lambda: undo_import(batch, by=by), "The import is undone."),
    }
    if response := act(request, actions):
        return response
    job, stage = latest_job(services.JOB, pk), Progress(services.JOB, pk).stage()

    def context() -> dict[str, Any]:
        may_write = batch.allows(by, Access.EDIT)
        return {"batch": batch, "may_write": may_write, "job": job, "stage": stage, "form": form}

    return render_live(
        request, "imports/detail.html", (batch.state, job and job.state, stage), context
    )


def source_file(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(visible_or_404(ImportFile, request, pk=pk).file.url)


def template(request: HttpRequest, name: str) -> HttpResponse:
    if name not in TEMPLATES:
        raise Http404
    return workbook_response(template_sheets(name), name)
