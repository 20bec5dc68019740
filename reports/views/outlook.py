"""The pages of forecasts, and what-ifs, which store nothing."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from bunkering.rules_input import records_of
from fueleu.rules.figures import ZERO, rounded, total
from fueleu.rules.findings import RuleError
from fueleu.rules.records import ShipRecords
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import Rows, table_response
from fueleu.web.templatetags.figures import NOTHING, number, signed
from reports.models import ShipYear
from reports.planning import changes
from reports.planning.cost import Cost
from reports.planning.forecast import Forecast, forecast_from, under_later_limits
from reports.planning.forms import VoyageFirstForm, WhatIfForm
from reports.planning.outcome import Outcome
from reports.presentation import charts
from reports.presentation.costs import fleet_cost, ship_cost
from reports.presentation.fleet import fleet_totals
from reports.views.fleet import FleetChoice
from reports.views.years import visible_year, year_context
from reports.workings import kept_for_year, kept_inputs
from ships.models import Ship

HEADLINES = {
    "Balance (t CO2eq)": 0,
    "Penalties (EUR)": 0,
    "Intensity (gCO2eq/MJ)": 2,
    "CII, corrected": 3,
    "EU ETS allowances (t)": 0,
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


def _side_by_side(
    before: Outcome, after: Outcome, price_eur: Decimal | None = None
) -> Iterator[list[str]]:
    if price_eur is not None and None not in (before.penalty_eur, after.penalty_eur):
        old_eur, new_eur = (
            (one.penalty_eur or ZERO) + rounded((one.allowances_t or ZERO) * price_eur)
            for one in (before, after)
        )
        name = "Penalties and allowances (EUR)"
        yield [name, number(old_eur), number(new_eur), signed(new_eur - old_eur)]
    for (name, places), old, new in zip(
        HEADLINES.items(), _figures(before), _figures(after), strict=True
    ):
        change = None if old is None or new is None else new - old
        yield [name, number(old, places), number(new, places), signed(change, places)]
    yield ["CII band", *((one.cii and one.cii.band) or NOTHING for one in (before, after)), ""]


def _forecast(found: ShipYear) -> Forecast | None:
    if found.assessment is None:
        return None
    return forecast_from(found.assessment, found.rule_set, found.projection)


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
        context |= {"forecast": ahead, "rows": rows}
        if found.bills and not found.bills.is_short:
            context |= _later([ahead.year_end])
    return render(request, "planning/ship_forecast.html", context)


def _fleet_rows(ships: list[tuple[ShipYear, Forecast, Cost]]) -> Rows:
    costs = ["Cost (EUR)", "Lowest likely (EUR)", "Highest likely (EUR)", "Forecast"]
    yield ["IMO", "Ship", "Log ends (UTC)", "Factor", *HEADLINES, *costs]
    for found, ahead, cost in ships:
        ends = ahead.logged and ahead.logged[1]
        totals = [
            eur if cost.is_whole else None for eur in (cost.year_eur, cost.low_eur, cost.high_eur)
        ]
        basis = "yes" if ahead.projection else "no, hours are missing" if cost.short_ships else "no"
        yield [
            found.ship.imo,
            found.ship,
            ends,
            ahead.factor,
            *_figures(ahead.year_end),
            *totals,
            basis,
        ]


def fleet_forecast(request: HttpRequest, year: int) -> HttpResponse:
    choice, ships = FleetChoice(request, year), []
    own = choice.results.exclude(status__in=ShipYear.NOT_OWED_HERE)
    companies = {company.pk: company for company in choice.shown}
    for found in own.select_related("ship__revision").iterator():
        if (ahead := _forecast(found)) and (cost := ship_cost(found, companies[found.company_id])):
            ships.append((found, ahead, cost))
        found.report_json, found.assessment = "", None  # A large fleet's reports fill the memory.
    ships.sort(key=lambda ship: -ship[2].year_eur)
    if (kind := request.GET.get("export")) in ("csv", "xlsx"):
        return table_response(_fleet_rows(ships), f"forecast-{year}", kind)
    ends = [ahead.year_end for _, ahead, cost in ships if not cost.short_ships]
    whole_fleet = fleet_cost(choice.results, choice.shown, year)
    context = choice.context() | {
        "ships": ships,
        "stale": sum(found.is_stale for found, *_ in ships),
        "totals": fleet_totals(choice.results),
        "cost": whole_fleet,
        "unlisted_eur": whole_fleet.year_eur - total(cost.year_eur for *_, cost in ships),
        "balance_g": total(ahead.year_end.result.adjusted_balance_g for _, ahead, _ in ships),
        "without_records": Ship.objects.filter(company__in=choice.shown)
        .exclude(years__year=year)
        .exists(),
        "whole_years": len(ends),
        "in_d_or_e": sum(bool(end.cii and end.cii.band in ("D", "E")) for end in ends),
    }
    return render(request, "planning/fleet_forecast.html", context | (_later(ends) if ends else {}))


def _history(found: ShipYear) -> ShipRecords:
    """A planned voyage goes by earlier years too, but only the ship's own company sees those."""
    if found.ship.company_id != found.company_id:
        return kept_inputs(found).records
    return kept_for_year(found, "all records", ShipRecords, lambda: records_of(found.ship))


def _tried(
    form: WhatIfForm, found: ShipYear, before: Outcome, price_eur: Decimal | None
) -> dict[str, Any]:
    records = _history(found)
    after = form.before_the_swap(before, records)
    context: dict[str, Any] = {"voyage": form.voyage(before, records)}
    if blend := form.blend():
        blend.check(before.rules)
        even = changes.break_even(after, blend, price_eur or ZERO)
        context |= {"blend": blend.name(before.rules), "even": even}
        if even and (old_eur := form.cleaned_data["replaced_price_eur"]) is not None:
            context["highest_eur"] = (
                even.premium_eur_per_t + old_eur * even.replaced_t / even.tonnes
            )
        if tonnes := form.cleaned_data["tonnes"] or (even and even.tonnes):
            after = changes.with_blend(after, blend, tonnes)
    return context | {"rows": list(_side_by_side(before, after, price_eur))}


def what_if(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    is_voyage = "voyage" in request.GET
    asked = request.GET if request.GET.keys() - {"voyage"} else None
    form, ahead = (VoyageFirstForm if is_voyage else WhatIfForm)(asked), _forecast(found)
    context = year_context(request, found) | {
        "form": form,
        "forecast": ahead,
        "is_voyage": is_voyage,
    }
    if ahead and form.is_valid():
        sees_prices = found.company.allows(request.user, Access.VIEW)
        price_eur = found.company.allowance_price_eur if sees_prices else None
        try:
            context |= _tried(form, found, ahead.year_end, price_eur)
        except RuleError as error:
            form.add_error(None, str(error))
    return render(request, "planning/what_if.html", context)
