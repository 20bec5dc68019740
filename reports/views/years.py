from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.functional import SimpleLazyObject
from django.views.decorators.http import require_POST

from bunkering.rules_input import records_of
from fueleu.jobs.models import Job
from fueleu.jobs.queue import latest_job
from fueleu.rules.regime_registry import all_regimes
from fueleu.rules.year_records import verdicts
from fueleu.web.live import render_live
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import workbook_response
from reports.exports.listings import year_sheets
from reports.exports.ship_year_table import exported_ship_years
from reports.models import AllowanceShare, Revision, ShipYear
from reports.planning.leg_costs import current_with_inputs
from reports.presentation.coverage_view import CoverageView
from reports.presentation.former_people import former_people
from reports.presentation.part_of_year import part_of_year
from reports.presentation.regime_columns import regime_columns
from reports.presentation.year_view import BothRuleSets, YearView
from reports.results.identity import Identity
from reports.results.staleness import RECOMPUTE
from reports.statements.service import request_ship_statement, ship_subject
from reports.views.statements import statement_state
from reports.workflow.current_year import year_needing_work
from reports.workflow.deadlines import deadline_of
from reports.workings import kept_for_year, kept_inputs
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


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    ship = visible_or_404(Ship, request, pk=pk)
    needing_work = year_needing_work(ShipYear.objects.for_user(request.user).filter(ship=ship))
    return redirect(needing_work) if needing_work else redirect("ship-years", pk)


def ship_years(request: HttpRequest, pk: int) -> HttpResponse:
    ship = visible_or_404(Ship, request, pk=pk)
    if response := exported_ship_years(request, ship.years.order_by("year")):
        return response
    state = freshness(ship)

    def context() -> dict[str, Any]:
        years = ship.years.order_by("year").select_related("company")
        return state | {
            "ship": ship,
            "section": "years",
            "years": years.prefetch_related("payments", "documents"),
            "regime_columns": regime_columns(years),
            "may_edit": ship.allows(request.user, Access.EDIT),
            "may_manage": ship.allows(request.user, Access.MANAGE),
        }

    return render_live(request, "reports/years.html", state, context)


def _view_of(ship_year: ShipYear) -> YearView | None:
    if (assessment := ship_year.assessment) is None:
        return None
    return YearView(assessment, ship_year.rule_set, ship_year.explanations.all())


def year_context(request: HttpRequest, ship_year: ShipYear) -> dict[str, Any]:
    """The stored result is decoded only if the page shows some of its `view`."""
    ship = ship_year.ship
    years = ShipYear.objects.for_user(request.user).filter(ship=ship).order_by("year")
    return freshness(ship) | {
        "ship": ship,
        "section": "years",
        "handed_over": not ship.allows(request.user, Access.VIEW),
        "former_people": SimpleLazyObject(lambda: former_people(request.user, ship=ship.pk)),
        "ship_year": ship_year,
        "years": years.values_list("year", flat=True),
        "view": SimpleLazyObject(lambda: _view_of(ship_year)),
        "data_until": ship_year.coverage and CoverageView(ship_year.coverage).data_until,
        "part_of_year": part_of_year(ship_year),
        "due": deadline_of(ship_year, has_document=ship_year.documents.exists()),
        "may_edit": ship_year.allows(request.user, Access.EDIT),
        "may_manage": ship_year.allows(request.user, Access.MANAGE),
        "shares": AllowanceShare.objects.for_user(request.user)
        .filter(ship_year=ship_year)
        .select_related("company"),
        "open_queries": ship_year.queries.filter(answer="").count(),
    }


def render_year(request: HttpRequest, pk: int, year: int, template: str) -> HttpResponse:
    stored = visible_year(request, pk, year)
    pdf = statement_state(**ship_subject(stored))
    state = freshness(stored.ship), pdf
    return render_live(
        request, template, state, lambda: year_context(request, stored) | {"pdf": pdf}
    )


def ship_year(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return render_year(request, pk, year, "reports/year.html")


def regime_tab(request: HttpRequest, pk: int, year: int, slug: str) -> HttpResponse:
    """It opens even for a year that the regime does not touch, as a correction can make it so."""
    regime = next((one for one in all_regimes() if one.slug == slug), None)
    if regime is None:
        raise Http404
    stored = visible_year(request, pk, year)

    def context() -> dict[str, Any]:
        shared = year_context(request, stored)
        regime_view = shared["view"] and shared["view"].regimes.get(regime.key)
        return shared | {"current_regime": regime, "regime_view": regime_view}

    return render_live(request, "reports/regime_tab.html", freshness(stored.ship), context)


def cii(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return regime_tab(request, pk, year, "cii")


def ets(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    return regime_tab(request, pk, year, "ets")


def comparison(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    stored = visible_year(request, pk, year)

    def both() -> BothRuleSets:
        inputs = kept_inputs(stored)
        return BothRuleSets.of(inputs.records, year, inputs.rules)

    views = kept_for_year(stored, "both rule sets", BothRuleSets, both).comparison
    return render(
        request, "reports/comparison.html", year_context(request, stored) | {"comparison": views}
    )


def listings(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    stored, inputs = current_with_inputs(visible_year(request, pk, year))
    assert stored.assessment
    identity, reviews = (
        Identity.of(stored.ship, stored.company),
        verdicts(records_of(stored.ship), year),
    )
    sheets = year_sheets(identity, inputs, stored.assessment, reviews)
    return workbook_response(sheets, f"fueleu-{stored.ship.imo}-{year}")


@require_POST
def request_statement(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    stored = visible_year(request, pk, year)
    request_ship_statement(stored)
    return redirect(stored)
