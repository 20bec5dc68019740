"""A ship's monitoring plan: what is done and what is left, one table, and one version."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fueleu.accounts.views import user_of
from fueleu.web.actions import Action, act, posted, valid
from fueleu.web.display import facts
from fueleu.web.pages import visible_or_404
from fueleu.web.pdf import PangoMissing
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import XLSX, attachment
from fueleu.web.writing import EditedMeanwhile, delete_record, save_record
from reports.filings.document import Document
from reports.filings.layout import document_pdf
from reports.filings.listing import Listed
from reports.filings.monitoring_plan import MonitoringPlanFiling, draft_document, version_document
from reports.filings.subjects import ShipSubject
from reports.filings.workbook import workbook
from reports.models import PlanAssessment, PlanTable, PlanVersion, ShipYear
from reports.monitoring import forms
from reports.monitoring.copying import copy_from_sister
from reports.monitoring.draft import DraftTable, draft_of
from reports.monitoring.unlisted_fuels import fuel_warning
from reports.verification import plan_register
from reports.verification.register_forms import answer_action
from reports.views.filings import with_particulars
from reports.workflow import plan_versions
from ships.models import Ship

SECTION = "monitoring-plan"


def stored_by(service: Callable[..., Any], form: Any, by: Any) -> Any:
    """Hands the form's record to the service, and shows a refusal at the field that it names."""
    record = valid(form).instance
    try:
        return service(record, by=by)
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        form.add_error(None, error)
        return valid(form)


def _download(document: Document, kind: str, edition: str) -> HttpResponse:
    name = f"{document.name}-{document.imo}-{edition}.{kind}"
    if kind == "xlsx":
        return attachment(workbook([document]), name, XLSX)
    if kind != "pdf":
        raise Http404
    try:
        return attachment(document_pdf(document), name, "application/pdf")
    except PangoMissing as error:
        return HttpResponse(str(error), "text/plain", status=503)


def plan_page(request: HttpRequest, pk: int) -> HttpResponse:
    ship, by, today = visible_or_404(Ship, request, pk=pk), user_of(request), timezone.now().date()
    if kind := request.GET.get("export"):
        return _download(draft_document(ship, today, today.year), kind, "draft")
    if request.method == "POST":
        ship.require(by, Access.EDIT)
    versions = list(plan_versions.versions_of(ship.pk, ship.company_id))
    sister_form = forms.SisterForm(*posted(request, "copy"), ship=ship)
    version_form = forms.VersionForm(
        *posted(request, "submit"),
        instance=PlanVersion(ship=ship, applies_from=today),
        is_first=not versions,
    )

    def copy() -> None:
        copy_from_sister(ship, valid(sister_form).cleaned_data["sister"], by=by)

    def submit() -> HttpResponse:
        return redirect(stored_by(plan_versions.submit, version_form, by))

    actions: dict[str, Action] = {
        "copy": (copy, "Copied. Check that it is true of this ship."),
        "submit": (submit, "This version is frozen for its assessment."),
    }
    if response := act(request, actions):
        return response
    draft = draft_of(ship, today)
    contents = tuple(one.filled for one in draft)
    applicable = [one for one in draft if not one.filled.not_applicable]
    left = [one for one in applicable if one.filled.lacks]
    context = {
        "ship": ship,
        "section": SECTION,
        "today": today,
        "draft": draft,
        "applicable": len(applicable),
        "done": len(applicable) - len(left),
        "left": left,
        "fuel_warning": fuel_warning(ship, contents, today),
        "versions": versions,
        "changed": versions and plan_versions.changed_tables(versions[0].contents, contents),
        "may_edit": ship.allows(by, Access.EDIT),
        "sister_form": sister_form,
        "version_form": version_form,
    }
    return render(request, "monitoring/plan.html", context)


def particulars_page(request: HttpRequest, pk: int) -> HttpResponse:
    """The Filings page's form. A plan comes before the ship has a year, and so before that page."""
    ship = visible_or_404(Ship, request, pk=pk)
    subject = ShipSubject(ShipYear(ship=ship, company=ship.company, year=timezone.now().year))
    plan, context = Listed(MonitoringPlanFiling(), subject), {"ship": ship, "section": SECTION}
    # Also with a version in force, since the next one may lack what that one had.
    plan.lacks = subject.particulars.lacks(plan.filing.needs)
    return with_particulars(request, subject, [plan], "monitoring/particulars.html", context)


def table_page(request: HttpRequest, pk: int, number: str) -> HttpResponse:
    ship, by = visible_or_404(Ship, request, pk=pk), user_of(request)
    draft = draft_of(ship, timezone.now().date())
    if not (shown := next((one for one in draft if one.table.number == number), None)):
        raise Http404
    context = {"ship": ship, "section": SECTION, "shown": shown}
    if request.method == "POST":
        ship.require(by, Access.EDIT)
    if not ((shown.is_asked or shown.is_own) and ship.allows(by, Access.EDIT)):
        return render(request, "monitoring/table.html", context)
    written, data = shown.written, request.POST or None
    rows = forms.row_formset(shown.table, written.rows if written else _offered(ship, shown), data)
    opened = {"opened_version": written.version if written else 0}
    reason = {"not_applicable": written and written.not_applicable}
    decline = forms.DeclineForm(data, initial=opened | reason)

    def save(for_ship: Ship | None) -> HttpResponse:
        answers = [answers for form in valid(rows) if (answers := form.answers())]
        if valid(decline).cleaned_data["opened_version"] != opened["opened_version"]:
            raise EditedMeanwhile
        is_same = written and written.ship == for_ship
        record = written if written and is_same else PlanTable(company=ship.company, ship=for_ship)
        record.number, record.rows = number, answers
        record.not_applicable = decline.cleaned_data["not_applicable"]
        save_record(record, by=by)
        return _onward(request, ship, draft[draft.index(shown) + 1 :])

    actions: dict[str, Action] = {
        "ship": (lambda: save(ship), f"Table {number} is saved for {ship}."),
        "company": (lambda: save(None), f"Table {number} is saved for every ship."),
    }
    if written and shown.is_own:
        actions["remove"] = lambda: delete_record(written, by=by), "Removed."
    if response := act(request, actions):
        return response
    return render(request, "monitoring/table.html", context | {"rows": rows, "decline": decline})


def _offered(ship: Ship, shown: DraftTable) -> list[dict[str, str]]:
    """The answers of the company's latest procedure that are usually the same in the next."""
    keys = [question.key for question in shown.table.questions if question.is_often_alike]
    if shown.need.may_decline or not keys:
        return []
    for table in ship.company.plan_tables.filter(ship=None).order_by("-id"):
        for row in table.rows:
            if alike := {key: row[key] for key in keys if key in row}:
                return [alike]
    return []


def _onward(request: HttpRequest, ship: Ship, later: list[DraftTable]) -> HttpResponse:
    """To the next table that is left. A list stays open, with room for more rows."""
    if request.GET.get("stay"):
        return redirect(request.path)
    if following := next((one for one in later if one.filled.lacks), None):
        return redirect("monitoring-plan-table", ship.pk, following.table.number)
    return redirect("monitoring-plan", ship.pk)


def version_page(request: HttpRequest, pk: int) -> HttpResponse:
    """It stays open to the company that submitted it, also once the ship is sold."""
    version, by = visible_or_404(PlanVersion, request, pk=pk), user_of(request)
    if kind := request.GET.get("export"):
        document = version_document(version, version.applies_from.year)
        return _download(document, kind, f"version-{version.number}")
    if request.method == "POST":
        is_answer = request.POST.get("do") == "answer-entry"
        version.require(by, Access.EDIT if is_answer else Access.MANAGE)
    context = version_context(version)
    blank = PlanAssessment(plan_version_id=version.pk)
    form = forms.OutsideAssessmentForm(*posted(request, "assessed"), instance=blank)
    record = plan_versions.record_outside_assessment
    actions: dict[str, Action] = {"assessed": (lambda: stored_by(record, form, by), "Recorded.")}
    actions["answer-entry"] = answer_action(request, context["entries"])
    if verdict := version.verdict:
        remove = plan_versions.remove_outside_assessment
        actions["remove"] = lambda: remove(verdict, by=by), "Removed."
    if response := act(request, actions):
        return response
    context |= {"form": form, "may_manage": version.allows(by, Access.MANAGE)}
    context["may_edit"] = version.allows(by, Access.EDIT)
    return render(request, "monitoring/version.html", context)


def version_context(version: PlanVersion) -> dict[str, Any]:
    shown = list(facts(version.verdict)) if version.verdict else []
    return {
        "version": version,
        "company": version.company,
        "entries": plan_register.entries_on(version).prefetch_related("answers"),
        "is_open": plan_versions.awaiting_assessment().filter(pk=version.pk).exists(),
        "facts": [(label, value) for label, value in shown if value not in (version, "No")],
    }
