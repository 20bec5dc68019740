"""Forecasts and what-ifs. Nothing here is stored."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fueleu.rules.figures import ZERO, total
from fueleu.rules.findings import RuleError
from fueleu.web.spreadsheets import Rows, table_response
from fueleu.web.templatetags.figures import NOTHING, number, signed
from reports.models import ShipYear
from reports.planning import changes
from reports.planning.forecast import Forecast, forecast_of, under_later_limits
from reports.planning.forms import WhatIfForm
from reports.planning.outcome import Outcome
from reports.presentation import charts
from reports.results.recomputation import inputs_of
from reports.views.fleet import FleetChoice
from reports.views.years import visible_year, year_context

HEADLINES = {
    "Balance (t CO2eq)": 3,
    "Penalties (EUR)": 0,
    "Intensity (gCO2eq/MJ)": 5,
    "CII, corrected": 3,
    "EU ETS allowances (t)": 1,
}


def _figures(outcome: Outcome) -> list[Decimal | None]:
    result, cii = outcome.result, outcome.cii
    balance_t = result.adjusted_balance_g / 10**6
    return [
        balance_t,
        outcome.penalty_eur,
        result.intensity,
        cii.value if cii else None,
        outcome.allowances_t,
    ]


def _side_by_side(before: Outcome, after: Outcome) -> Iterator[list[str]]:
    for (name, places), old, new in zip(
        HEADLINES.items(), _figures(before), _figures(after), strict=True
    ):
        change = None if old is None or new is None else new - old
        yield [name, number(old, places), number(new, places), signed(change, places)]
    yield ["CII band", *((one.cii and one.cii.band) or NOTHING for one in (before, after)), ""]


def _forecast(found: ShipYear) -> Forecast | None:
    if found.assessment is None:
        return None
    return forecast_of(found.assessment, found.rule_set, is_final=found.is_frozen)


def _later(outcomes: list[Outcome]) -> dict[str, Any]:
    later = under_later_limits(outcomes, outcomes[0].year, outcomes[0].rules)
    return {
        "later": later,
        "later_balances": charts.balances(
            [(f"From {one.year}", one.balance_g) for one in later], "year"
        ),
        "later_penalties": charts.penalties(
            [(f"From {one.year}", one.penalty_eur) for one in later], "year"
        ),
    }


def ship_forecast(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    context = year_context(request, found)
    if ahead := _forecast(found):
        rows = list(_side_by_side(ahead.so_far, ahead.year_end))
        context |= {"forecast": ahead, "rows": rows} | _later([ahead.year_end])
    return render(request, "planning/ship_forecast.html", context)


def _fleet_rows(ships: list[tuple[ShipYear, Forecast]]) -> Rows:
    yield ["IMO", "Ship", "Log ends (UTC)", "Factor", *HEADLINES]
    for found, ahead in ships:
        ends = ahead.logged and ahead.logged[1]
        yield [found.ship.imo, found.ship, ends, ahead.factor, *_figures(ahead.year_end)]


def fleet_forecast(request: HttpRequest, year: int) -> HttpResponse:
    choice, ships = FleetChoice(request, year), []
    own = choice.results.exclude(status__in=ShipYear.NOT_OWED_HERE)
    for found in own.select_related("ship__revision").iterator():
        if ahead := _forecast(found):
            ships.append((found, ahead))
        found.report_json, found.assessment = "", None  # A large fleet's reports fill the memory.
    ships.sort(key=lambda ship: ship[1].year_end.result.adjusted_balance_g)
    if (kind := request.GET.get("export")) in ("csv", "xlsx"):
        return table_response(_fleet_rows(ships), f"forecast-{year}", kind)
    ends = [ahead.year_end for _, ahead in ships]
    context = choice.context() | {
        "ships": ships,
        "stale": sum(found.is_stale for found, _ in ships),
        "balance_g": total(end.result.adjusted_balance_g for end in ends),
        "penalties_eur": total(end.penalty_eur or ZERO for end in ends),
        "allowances_t": total(end.allowances_t or ZERO for end in ends),
        "in_d_or_e": sum(bool(end.cii and end.cii.band in ("D", "E")) for end in ends),
    }
    return render(request, "planning/fleet_forecast.html", context | (_later(ends) if ends else {}))


def _tried(form: WhatIfForm, found: ShipYear, before: Outcome) -> dict[str, Any]:
    after = form.before_the_swap(before, inputs_of(found).records)
    context: dict[str, Any] = {}
    if blend := form.blend():
        blend.check(before.rules)
        even = changes.break_even(after, blend, found.company.allowance_price_eur or ZERO)
        context = {"blend": blend.name(before.rules), "even": even}
        if even and (old_eur := form.cleaned_data["replaced_price_eur"]) is not None:
            context["highest_eur"] = (
                even.premium_eur_per_t + old_eur * even.replaced_t / even.tonnes
            )
        if tonnes := form.cleaned_data["tonnes"] or (even and even.tonnes):
            after = changes.with_blend(after, blend, tonnes)
    return context | {"rows": list(_side_by_side(before, after))}


def what_if(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    form, ahead = WhatIfForm(request.GET or None), _forecast(found)
    context = year_context(request, found) | {"form": form, "forecast": ahead}
    if ahead and form.is_valid():
        try:
            context |= _tried(form, found, ahead.year_end)
        except RuleError as error:
            form.add_error(None, str(error))
    return render(request, "planning/what_if.html", context)
