"""A cost in a workbook: as columns beside a ship, and as a sheet for the fleet."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet

from fueleu.accounts.models import Company
from reports.models import ShipYear
from reports.planning.cost import Cost
from reports.presentation.costs import fleet_cost
from reports.presentation.fleet import fleet_totals
from reports.templatetags.coverage import fleet_data_until

COST_HEADINGS = (
    "Cost so far (EUR)",
    "Forecast cost (EUR)",
    "Forecast, likely from (EUR)",
    "Forecast, likely to (EUR)",
    "The cost lacks",
)


def cost_cells(cost: Cost) -> list[Any]:
    forecast = cost.year_eur, cost.low_eur, cost.high_eur
    shown = forecast if cost.forecast_ships else (None, None, None)
    return [cost.so_far_eur, *shown, _lacking(cost)]


def _lacking(cost: Cost) -> str | None:
    lacks = [f"a price for {regime.title} {regime.measure}" for regime in cost.unpriced]
    lacks += ["a penalty that is not known"] if cost.unknown_penalties else []
    lacks += ["hours that are neither logged nor forecast"] if cost.short_ships else []
    return "; ".join(lacks) or None


def fleet_cost_rows(
    results: QuerySet[ShipYear], companies: Sequence[Company], year: int
) -> Iterator[Sequence[Any]]:
    cost = fleet_cost(results, companies, year)
    lines = [("FuelEU penalties", cost.fueleu.so_far_eur, cost.fueleu.year_eur)]
    if cost.trade_eur:
        lines.append(("Surplus bought, less sold", cost.trade_eur, cost.trade_eur))
    lines += [
        (f"{one.regime.title} {one.regime.measure}", one.so_far_eur, one.year_eur)
        for one in cost.regimes
        if one.regime
    ]
    total_name = "Total" if cost.is_whole else "Total of the known parts"
    lines.append((total_name, cost.so_far_eur, cost.year_eur))
    if cost.forecast_ships:
        lines += [("Likely from", None, cost.low_eur), ("Likely to", None, cost.high_eur)]
    width = 3 if cost.forecast_ships else 2
    yield (f"The fleet's cost of {year}", "So far (EUR)", "Forecast (EUR)")[:width]
    yield from (line[:width] for line in lines)
    if until := fleet_data_until(fleet_totals(results)):
        yield (f"{until}.",)
    if lacking := _lacking(cost):
        yield (f"The cost lacks {lacking}.",)
    if cost.regimes:
        yield ("A company's allowances are made whole, so the ships' sum can differ a little.",)
