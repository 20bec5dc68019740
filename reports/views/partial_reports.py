"""The outgoing company's page for its part of a year. It shows nothing of the new company's."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fueleu.accounts.views import user_of
from fueleu.web.actions import Action, act
from fueleu.web.pdf import PangoMissing
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import attachment, workbook_response
from reports.exports.listings import year_sheets
from reports.filings.listing import to_hand_in
from reports.filings.subjects import ShipSubject
from reports.models import Handover, PartialReport
from reports.models.review import BULKY, FROZEN
from reports.presentation.part_of_year import partial_report_notice
from reports.presentation.year_view import YearView
from reports.results.identity import Identity
from reports.statements.data import ShipData
from reports.statements.rendering import partial_draft
from reports.verification.record_references import reference_of
from reports.workflow import partial_reports
from reports.workflow.handover_inputs import live_inputs


def partial_report(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Shows the version in force, or else a draft. ?export= and ?paper= give its files."""
    by = user_of(request)
    handover = get_object_or_404(Handover, giver__in=by.companies(), pk=pk)
    if not handover.needs_partial_report:
        raise Http404
    reason = request.POST.get("text", "")
    submit: Action = lambda: partial_reports.submit(handover, by=by, reason=reason), "Submitted."
    if response := act(request, {"submit": submit}):
        return response
    latest, inputs = handover.partial_reports.first(), live_inputs(handover)
    in_force = latest if latest and latest.state in FROZEN else None
    draft = ShipData(Identity.of(handover.ship, handover.giver), inputs, inputs.assessed())
    shown = ShipData(in_force.identity, in_force.inputs, in_force.assessment) if in_force else draft
    if kind := request.GET.get("export"):
        return _exported(kind, shown, handover, in_force)
    if reference := request.GET.get("paper"):
        return _paper(reference, in_force)
    context = report_context(handover, shown) | {
        "latest": latest,
        "handed_in": to_hand_in(ShipSubject.of_handover(handover)),
        "in_force": in_force,
        "is_outdated": in_force and partial_reports.is_outdated(in_force, inputs),
        "blockers": partial_reports.submission_blockers(handover, draft.results),
        "may_submit": handover.allows(by, Access.EDIT),
        "submissions": handover.partial_reports.defer(*BULKY),
    }
    return render(request, "reports/partial_report.html", context)


def report_context(handover: Handover, shown: ShipData) -> dict[str, Any]:
    return {
        "handover": handover,
        "identity": shown.identity,
        "view": YearView(shown.results, shown.inputs.rules),
        "part_of_year": partial_report_notice(handover.day, handover.rule_set),
        "handed_over": True,
    }


def _exported(
    kind: str, shown: ShipData, handover: Handover, in_force: PartialReport | None
) -> HttpResponse:
    name = f"fueleu-{shown.identity.imo}-until-{handover.day}"
    if kind == "xlsx":
        return workbook_response(year_sheets(shown.identity, shown.inputs, shown.results), name)
    if kind != "pdf":
        raise Http404
    try:
        pdf = partial_draft(shown, handover, in_force).pdf()
    except PangoMissing as error:
        return HttpResponse(str(error), "text/plain", status=503)
    return attachment(pdf, f"{name}.pdf", "application/pdf")


def _paper(reference: str, report: PartialReport | None) -> FileResponse:
    """Only a proof or certificate that the report rests on."""
    for paper in partial_reports.evidence_of(report) if report else ():
        if reference_of(paper) == reference and paper.scan:
            return FileResponse(paper.scan.open(), as_attachment=True, filename=paper.scan.filename)
    raise Http404
