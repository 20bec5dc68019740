from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fueleu.jobs.models import Job
from fueleu.jobs.queue import latest_job
from fueleu.web.exporting import exported
from fueleu.web.live import render_live
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import workbook_response
from reports.exports.listings import year_sheets
from reports.models import AllowanceShare, Revision, ShipYear
from reports.presentation.year_view import YearView, side_by_side
from reports.results.identity import Identity
from reports.results.recomputation import inputs_of, locked_and_current
from reports.results.staleness import RECOMPUTE
from reports.statements.service import request_ship_statement, ship_subject
from reports.views.statements import statement_state
from reports.workflow.deadlines import deadline_of
from ships.models import Ship


def visible_year(request: HttpRequest, pk: int, year: int) -> ShipYear:
    years = ShipYear.objects.for_user(request.user).defer("report_json")
    return get_object_or_404(years.select_related("ship__revision", "company"), ship=pk, year=year)


def freshness(ship: Ship) -> dict[str, Any]:
    revision = Revision.objects.filter(ship=ship).first() or Revision()
    job = latest_job(RECOMPUTE, ship.pk) if revision.is_stale else None
    return {
        "revision": (revision.changed, revision.computed),
        "stale": revision.is_stale,
        "failed": job.error if job and job.state == Job.State.FAILED else "",
    }


def ship_years(request: HttpRequest, pk: int) -> HttpResponse:
    ship = visible_or_404(Ship, request, pk=pk)
    if response := exported(request, ship.years.order_by("year")):
        return response
    state = freshness(ship)

    def context() -> dict[str, Any]:
        years = ship.years.order_by("year").select_related("company")
        return state | {
            "ship": ship,
            "section": "years",
            "years": years.prefetch_related("payments", "documents"),
            "may_edit": ship.allows(request.user, Access.EDIT),
            "may_manage": ship.allows(request.user, Access.MANAGE),
        }

    return render_live(request, "reports/years.html", state, context)


def year_context(request: HttpRequest, ship_year: ShipYear) -> dict[str, Any]:
    assessment, ship = ship_year.assessment, ship_year.ship
    years = ShipYear.objects.for_user(request.user).filter(ship=ship).order_by("year")
    return freshness(ship) | {
        "ship": ship,
        "section": "years",
        "handed_over": not ship.allows(request.user, Access.VIEW),
        "ship_year": ship_year,
        "years": years.values_list("year", flat=True),
        "view": assessment
        and YearView(assessment, ship_year.rule_set, ship_year.explanations.all()),
        "due": deadline_of(ship_year, has_document=ship_year.documents.exists()),
        "may_edit": ship_year.allows(request.user, Access.EDIT),
        "may_manage": ship_year.allows(request.user, Access.MANAGE),
        "shares": AllowanceShare.objects.for_user(request.user)
        .filter(ship_year=ship_year)
        .select_related("company"),
        "open_queries": ship_year.queries.filter(answer="").count(),
    }


def render_year(request: HttpRequest, pk: int, year: int, template: str) -> HttpResponse:
    found = visible_year(request, pk, year)
    pdf = statement_state(**ship_subject(found))
    state = freshness(found.ship), pdf
    return render_live(
        request, template, state, lambda: year_context(request, found) | {"pdf": pdf}
    )


def ship_year(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return render_year(request, pk, year, "reports/year.html")


def cii(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return render_year(request, pk, year, "reports/cii.html")


def ets(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return render_year(request, pk, year, "reports/ets.html")


def comparison(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    inputs = inputs_of(found)
    both = side_by_side(inputs.records, year, inputs.rules)
    return render(
        request, "reports/comparison.html", year_context(request, found) | {"comparison": both}
    )


def listings(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    with transaction.atomic():
        found = locked_and_current(visible_year(request, pk, year))
        inputs = inputs_of(found)
    assert found.assessment
    sheets = year_sheets(Identity.of(found.ship, found.company), inputs, found.assessment)
    return workbook_response(sheets, f"fueleu-{found.ship.imo}-{year}")


@require_POST
def request_statement(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    request_ship_statement(found)
    return redirect(found)
