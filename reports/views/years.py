from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from bunkering.plain import records_of
from fueleu.jobs.models import Job
from fueleu.jobs.queue import latest_job
from fueleu.web.live import render_live
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from reports import statements
from reports.models import Revision, ShipYear
from reports.presenting import YearView, side_by_side
from reports.staleness import RECOMPUTE
from ships.models import Ship


def visible_year(request: HttpRequest, pk: int, year: int) -> ShipYear:
    years = ShipYear.objects.for_user(request.user).defer("report_json")
    return get_object_or_404(years.select_related("ship__revision"), ship=pk, year=year)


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
    state = freshness(ship)

    def context() -> dict[str, Any]:
        return state | {
            "ship": ship,
            "section": "years",
            "years": ship.years.defer("report_json").order_by("year"),
            "may_edit": ship.allows(request.user, Access.EDIT),
        }

    return render_live(request, "reports/years.html", state, context)


def year_context(ship_year: ShipYear) -> dict[str, Any]:
    assessment = ship_year.assessment
    return {
        "ship": ship_year.ship,
        "section": "years",
        "ship_year": ship_year,
        "years": ship_year.ship.years.order_by("year").values_list("year", flat=True),
        "view": assessment and YearView(assessment, ship_year.rule_set),
    }


def ship_year(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    state, statement = freshness(found.ship), found.statements.first()
    job = latest_job(statements.RENDER, statement.pk) if statement and not statement.file else None
    state |= {"rendering": job and (job.state, job.error), "file": statement and statement.sha256}

    def context() -> dict[str, Any]:
        current = statement and statement.file and statement.revision == state["revision"][0]
        return state | year_context(found) | {"statement": current and statement, "job": job}

    return render_live(request, "reports/year.html", state, context)


def comparison(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    both = side_by_side(records_of(found.ship), year, found.rule_set)
    return render(request, "reports/comparison.html", year_context(found) | {"comparison": both})


@require_POST
def request_statement(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    statements.request_statement(found)
    return redirect(found)
