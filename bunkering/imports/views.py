from copy import copy
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from bunkering.imports import services
from bunkering.imports.blank_templates import POSITIONS, TEMPLATES, position_sheets, template_sheets
from bunkering.imports.charts import daily_fuel
from bunkering.imports.forms import AnswersForm, UploadForm, WordsForm
from bunkering.imports.problems import UnknownWord
from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.saved_words import label_of
from bunkering.imports.undoing import undo_import
from bunkering.imports.words import NONE
from bunkering.models import Import, ImportFile, WordMeaning
from fueleu.accounts.views import user_of
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import latest_job
from fueleu.web.actions import Action, act, chosen, posted, valid
from fueleu.web.exporting import exported
from fueleu.web.kept_uploads import Uploads, forget_used_uploads
from fueleu.web.live import render_live
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import workbook_response
from ships.models import Ship

IMPORTS_PER_PAGE, SHIPS_PER_PAGE = 20, 20


def imports(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if request.method == "POST":
        user.require_anywhere(Access.EDIT)
    form = UploadForm(*((request.POST, Uploads(request)) if request.POST else ()), user=user)
    if form.is_valid():
        company, files = form.cleaned_data["company"], form.cleaned_data["uploads"]
        try:
            batch = services.start_import(company, files, by=user, suggest=True, **form.options())
        except ValidationError as error:
            form.add_error("uploads", error.messages)
        else:
            forget_used_uploads(request)
            return redirect(batch)
    earlier = (
        Import.objects.for_user(user).select_related("company", "by").prefetch_related("files")
    )
    context = {
        "form": form,
        "templates": TEMPLATES,
        "may_import": user.companies(Access.EDIT).exists(),
        "page": page_of(request, earlier.defer(*Import.BULKY), IMPORTS_PER_PAGE),
    }
    return exported(request, earlier) or render(request, "imports/list.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import.objects.for_user(request.user).defer(*Import.BULKY), pk=pk)
    by, unknown = user_of(request), msgspec.convert(batch.unknown_words, list[UnknownWord])
    form = AnswersForm(*posted(request, "check"), instance=copy(batch))
    words = WordsForm(*posted(request, "check"), batch=batch, words=unknown)

    def check() -> None:
        batch.require(by, Access.EDIT)
        options, answers = valid(form).options(), valid(words).answers()
        services.check_again(batch, by=by, words=answers, suggest=True, **options)

    stops = request.POST.getlist("stop") or [NONE]
    actions: dict[str, Action] = {
        "confirm": (lambda: services.confirm_import(batch, by=by, stops=stops), ""),
        "check": (check, ""),
        "undo": (lambda: undo_import(batch, by=by), "The import is undone."),
    }
    if response := act(request, actions):
        return response
    job, stage = latest_job(services.JOB, pk), Progress(services.JOB, pk).stage()

    def context() -> dict[str, Any]:
        return {
            "batch": batch,
            "may_write": batch.allows(by, Access.EDIT),
            "job": job,
            "stage": stage,
            "form": form,
            "words": words,
            "faults": [error for error in batch.errors if error not in batch.questions],
            **({} if batch.is_running else _reconciled(request, batch)),
        }

    return render_live(
        request, "imports/detail.html", (batch.state, job and job.state, stage), context
    )


def _reconciled(request: HttpRequest, batch: Import) -> dict[str, Any]:
    found = Reconciliation.of(batch)
    page = Paginator(found.ships, SHIPS_PER_PAGE).get_page(request.GET.get("page"))
    return {
        "reconciliation": found,
        "page": page,
        "accounts": [(account, daily_fuel(account)) for account in page],
        "proposing": [account for account in found.ships if account.proposed_stops],
    }


def words(request: HttpRequest) -> HttpResponse:
    saved = WordMeaning.objects.for_user(request.user, Access.EDIT).select_related("company")
    forget: Action = lambda: chosen(request, saved).delete(), "The word is forgotten."
    if response := act(request, {"forget": forget}):
        return response
    page = page_of(request, saved)
    lines = [(word, label_of(word)) for word in page]
    return render(request, "imports/words.html", {"page": page, "lines": lines})


def source_file(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(visible_or_404(ImportFile, request, pk=pk).file.url)


def template(request: HttpRequest, name: str) -> HttpResponse:
    if name not in TEMPLATES:
        raise Http404
    if name == POSITIONS:
        ships = Ship.objects.for_user(request.user, Access.EDIT)
        return workbook_response(position_sheets(ships, timezone.now().year - 1), name)
    return workbook_response(template_sheets(name), name)
