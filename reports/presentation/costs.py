"""A ship-year's or a fleet's stored amounts, at the company's own prices."""

from collections.abc import Sequence

import msgspec
from django.db.models import F, QuerySet, Value

from fueleu.accounts.models import Company
from fueleu.rules.figures import ZERO
from fueleu.rules.regime_registry import priced_regimes
from reports.models import AllowanceShare, ShipYear, UkShare
from reports.planning.cost import Bill, Bills, Cost, UnitPrices, company_cost, cost_of, summed_costs

_decode_bills = msgspec.json.Decoder(Bills).decode


def prices_of(company: Company) -> UnitPrices:
    return {regime.key: getattr(company, regime.price_field) for regime in priced_regimes()}


def ship_cost(ship_year: ShipYear, company: Company | None = None) -> Cost | None:
    """None until the year has been computed. Passing its company spares a query."""
    bills = ship_year.bills
    return cost_of(bills, prices_of(company or ship_year.company)) if bills else None


def fleet_cost(results: QuerySet[ShipYear], companies: Sequence[Company], year: int) -> Cost:
    """With the companies' own periods of the ships that they have handed over."""
    prices = {company.pk: prices_of(company) for company in companies}
    stored = results.order_by().exclude(bills_json="").values_list("company", "bills_json")
    costs: dict[int, list[Cost]] = {company: [] for company in prices}
    for company, text in stored:
        costs[company].append(cost_of(_decode_bills(text), prices[company]))
    eu, uk = (
        model.objects.filter(company__in=companies, ship_year__year=year)
        .exclude(ship_year__company=F("company"))
        .order_by()
        .values_list("company", "allowances_t", Value(model.REGIME))
        for model in (AllowanceShare, UkShare)
    )
    for company, tonnes, regime in eu.union(uk, all=True):
        bill = Bill(units={regime: tonnes or ZERO})
        costs[company].append(cost_of(Bills(bill), prices[company]))
    return summed_costs([company_cost(own, prices[company]) for company, own in costs.items()])
