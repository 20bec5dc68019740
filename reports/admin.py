"""The verifier's desk: read-only lists, and one page to decide on each kind of thing."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path

from fueleu.accounts.views import user_of
from fueleu.rules.vocabulary import Review
from fueleu.web.actions import Action, act, chosen, posted
from fueleu.web.admin import ReadOnlyAdmin
from fueleu.web.paging import page_within
from fueleu.web.scoping import Access
from fueleu.web.templatetags.figures import number, tonnes
from reports import models
from reports.models.review import BULKY, FROZEN
from reports.monitoring.forms import AssessmentForm
from reports.presentation.former_people import former_people
from reports.presentation.part_of_year import part_of_year
from reports.presentation.year_view import YearView
from reports.statements.data import ShipData
from reports.verification import desk, files, record_references, year_papers
from reports.verification.register import usual_deadline
from reports.verification.register_forms import PlanEntryForm, plan_actions
from reports.verification.versions import changes_since_last
from reports.views.monitoring import stored_by, version_context
from reports.views.partial_reports import report_context
from reports.views.pools import pool_context
from reports.views.years import year_context
from reports.workflow import ledger, partial_reports, plan_versions, pools, review
from reports.workflow.releasing import release_imo_number
from ships.admin import ShipAdmin
from ships.models import Ship


class DeskAdmin(ReadOnlyAdmin):
    """Shows a page of its own in place of the change form."""

    page_template: str

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        return {}

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        raise NotImplementedError

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kw: Any
    ) -> HttpResponse:
        if (record := self.get_object(request, object_id)) is None:
            raise Http404
        if response := act(request, self.actions_on(request, record)):
            return response
        context = {"title": str(record), "opts": self.opts, "in_admin": True}
        context |= {"may_review": record.allows(request.user, Access.REVIEW)}
        context |= self.admin_site.each_context(request) | self.page_context(request, record)
        return render(request, self.page_template, context)


def verdict_actions(
    request: HttpRequest, decide: Callable[..., None], record: Any
) -> dict[str, Action]:
    decision = {"by": user_of(request), "remarks": request.POST.get("text", "")}
    return {
        "approve": (lambda: decide(record, approved=True, **decision), "Approved."),
        "refuse": (lambda: decide(record, approved=False, **decision), "Sent back."),
    }


admin.site.unregister(Ship)


@admin.register(Ship)
class ReleasingShipAdmin(ShipAdmin):
    """Releasing a number reaches into the ledger, which the `ships` app knows nothing of."""

    change_form_template = "admin/ship_form.html"

    def get_urls(self) -> list[Any]:
        page = self.admin_site.admin_view(self.release_view)
        return [path("<int:pk>/release/", page, name="ships_ship_release"), *super().get_urls()]

    def release_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        ship = get_object_or_404(self.get_queryset(request), pk=pk)

        def release() -> HttpResponse:
            release_imo_number(ship, request.POST.get("reason", ""), by=user_of(request))
            return redirect("admin:ships_ship_changelist")

        done = f"IMO {ship.imo} is free, and {ship.company} has been told."
        context = {"title": f"Release IMO {ship.imo}", "opts": self.opts, "ship": ship}
        return act(request, {"release": (release, done)}) or render(
            request, "admin/release.html", self.admin_site.each_context(request) | context
        )


@admin.register(models.ShipYear)
class ShipYearAdmin(DeskAdmin):
    page_template = "admin/ship_year.html"
    list_display = ["__str__", "company", "stage", "status", "balance", "penalties", "current"]
    list_filter = ["year", "stage", "status", ("company", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["company", "ship__revision"]
    search_fields = ["ship__name", "ship__imo"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("report_json")

    @admin.display(description="Balance (t CO2eq)", ordering="balance_g")
    def balance(self, ship_year: models.ShipYear) -> str:
        return tonnes(ship_year.balance_g)

    @admin.display(description="Penalties (EUR)", ordering="penalty_eur")
    def penalties(self, ship_year: models.ShipYear) -> str:
        return number(ship_year.penalty_eur)

    @admin.display(boolean=True)
    def current(self, ship_year: models.ShipYear) -> bool:
        return not ship_year.is_stale

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        return year_context(request, record) | {
            "submissions": record.submissions.defer(*BULKY).prefetch_related("report")
        }


@admin.register(models.Submission)
class SubmissionAdmin(DeskAdmin):
    page_template = "admin/submission.html"
    list_display = ["__str__", "ship_year__company", "state", "submitted_at", "due"]
    list_filter = ["state", "ship_year__year"]
    list_select_related = ["ship_year__company", "ship_year__ship"]
    search_fields = ["ship_year__ship__name", "ship_year__ship__imo"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer(*BULKY, "ship_year__report_json")

    def get_urls(self) -> list[Any]:
        step_page = self.admin_site.admin_view(desk.step_page)
        route = path("<int:pk>/file/<slug:slug>/", step_page, name="reports_submission_step")
        return [route, *super().get_urls()]

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        by, text = user_of(request), request.POST.get("text", "")
        reference, papers = request.POST.get("record", ""), request.POST.getlist("record")

        report = request.POST.get("report_reference", "")

        def judge(verdict: Review) -> Action:
            return lambda: review.judge_papers(record, papers, verdict, text, by=by), ""

        return {
            "start": (lambda: files.open_file(record, by=by), "The file is open."),
            "verify": (
                lambda: review.verify(
                    record, by=by, remarks=text, reference=report, close_answered=False
                ),
                "Verified.",
            ),
            "return": (lambda: review.send_back(record, text, by=by), "Returned to the operator."),
            "ask": (lambda: review.raise_query(record, reference, text, by=by), "Query sent."),
            "close-query": (
                lambda: review.close_query(
                    record, chosen(request, record.ship_year.queries), by=by
                ),
                "Query closed.",
            ),
            "accept": judge(Review.ACCEPTED),
            "reject": judge(Review.REJECTED),
        }

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        ship_year = record.ship_year
        is_open = record.state == models.Submission.State.SUBMITTED
        notes, chosen_subject = year_papers.notes_of(record), request.GET.get("record", "")
        verdicts = review.verdicts_on_evidence(record)
        references = page_within(request, list(verdicts), "evidence")
        papers = record_references.find_records(references, ship_year.ship)
        return {
            **desk.file_context(record, files.file_of(record, user_of(request))),
            "submission": record,
            "former_people": former_people(request.user, ship=ship_year.ship_id),
            "ship_year": ship_year,
            "view": YearView(record.assessment, record.inputs.rules, ship_year.explanations.all()),
            "part_of_year": part_of_year(ship_year),
            "is_open": is_open,
            "blockers": review.verification_blockers(record) if is_open else [],
            "evidence": [(record_references.reference_of(paper), paper) for paper in papers],
            "evidence_pages": references,
            "electricity_notes_to_judge": [
                reference
                for reference, verdict in verdicts.items()
                if reference.startswith("connection/") and verdict is Review.PENDING
            ],
            "subjects": year_papers.subjects_of(record, notes, chosen_subject) if is_open else {},
            "chosen_subject": chosen_subject,
            "missing": year_papers.missing_papers(record, notes),
            "queries": ship_year.queries.all(),
            "changes": changes_since_last(record),
        }


@admin.register(models.PartialReport)
class PartialReportAdmin(DeskAdmin):
    page_template = "admin/partial_report.html"
    list_display = ["__str__", "handover__giver", "state", "submitted_at", "due"]
    list_filter = ["state"]
    list_select_related = ["handover__giver", "handover__ship"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer(*BULKY)

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        return verdict_actions(request, partial_reports.decide, record)

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        shown = ShipData(record.identity, record.inputs, record.assessment)
        is_in_force = record.state in FROZEN and record == record.handover.partial_reports.first()
        papers = partial_reports.evidence_of(record) if is_in_force else []
        return report_context(record.handover, shown) | {
            "report": record,
            "is_in_force": is_in_force,
            "is_open": record.state == models.PartialReport.State.SUBMITTED,
            "evidence": [(record_references.reference_of(paper), paper) for paper in papers],
        }


@admin.register(models.PlanVersion)
class PlanVersionAdmin(DeskAdmin):
    page_template = "admin/plan_version.html"
    list_display = ["__str__", "company", "applies_from", "status", "submitted_at"]
    list_filter = ["assessment__conclusion"]
    list_select_related = ["company", "ship", "assessment"]
    search_fields = ["ship__name", "ship__imo"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("contents_json")

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        by, blank = user_of(request), models.PlanAssessment(plan_version_id=record.pk)
        # Kept on the record, so that the page shows a refused form with its errors.
        record.form = AssessmentForm(*posted(request, "assess"), instance=blank)

        def assess() -> None:
            record.require(by, Access.REVIEW)
            stored_by(plan_versions.assess, record.form, by)

        record.entry_form = PlanEntryForm(*posted(request, "raise"), due_on=usual_deadline())
        return {"assess": (assess, "Assessed.")} | plan_actions(request, record, record.entry_form)

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        name = str(user_of(request).verifier or "")
        needed = plan_versions.why_visit_is_needed(record, name, assessed_before=False)
        own = {"form": record.form, "entry_form": record.entry_form, "visit_needed": needed}
        return version_context(record) | own


@admin.register(models.FlexibilityRequest)
class RequestAdmin(DeskAdmin):
    page_template = "admin/request.html"
    list_display = ["__str__", "ship_year__company", "amount", "state", "requested_at"]
    list_filter = ["state", "kind"]
    list_select_related = ["ship_year__company", "ship_year__ship"]

    @admin.display(description="Amount (t CO2eq)", ordering="amount_g")
    def amount(self, request: models.FlexibilityRequest) -> str:
        return tonnes(request.amount_g)

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        return verdict_actions(request, ledger.decide, record)

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        is_open = record.state == models.FlexibilityRequest.State.REQUESTED
        blocker = ledger.approval_blocker(record) if is_open else ""
        context = {"asked": record, "is_open": is_open, "blockers": [blocker] if blocker else []}
        return year_context(request, record.ship_year) | context


@admin.register(models.Pool)
class PoolAdmin(DeskAdmin):
    page_template = "admin/pool.html"
    list_display = ["__str__", "company", "state"]
    list_filter = ["state", "year"]

    def actions_on(self, request: HttpRequest, record: Any) -> dict[str, Action]:
        return verdict_actions(request, pools.decide, record)

    def page_context(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        context, is_open = pool_context(record), record.state == models.Pool.State.CONFIRMED
        blockers = pools.verification_blockers(record, context["members"]) if is_open else []
        return context | {"is_open": is_open, "blockers": blockers}


@admin.register(models.Query)
class QueryAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "ship_year", "asked_at", "answered_at"]

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """The verifier of a ship's next company is told only which company answered."""
        if query := super().get_object(request, *args, **kwargs):
            companies = former_people(request.user, ship=query.ship_id)
            query.answered_by = companies.get(query.answered_by, query.answered_by)
        return query


for model, columns in (
    (models.Payment, ["amount_eur", "paid_on"]),
    (models.ComplianceDocument, ["reference", "issued_on", "document"]),
    (models.Handover, ["giver", "state"]),
    (models.Statement, ["requested_at", "is_issued", "file"]),
):
    admin.site.register(model, ReadOnlyAdmin, list_display=["__str__", *columns])
