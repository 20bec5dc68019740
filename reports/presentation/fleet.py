"""A fleet's year in figures and charts, for its page and its statement."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Count, F, Max, Min, Q, QuerySet, Sum
from django.db.models.functions import Abs, Coalesce

from fueleu.accounts.models import Company
from reports.models import AllowanceShare, ShipYear
from reports.presentation import charts

SHIPS_IN_CHART = 10
# The log of a ship that was sold rightly ends at the sale.
STILL_OURS = ~Q(status=ShipYear.Status.OTHER_COMPANY)


def fleet_totals(results: QuerySet[Any]) -> dict[str, Any]:
    return results.aggregate(
        count=Count("pk"),
        net_g=Sum("balance_g"),
        surplus_g=Sum("balance_g", filter=Q(balance_g__gt=0), default=0),
        deficit_g=Sum("balance_g", filter=Q(balance_g__lt=0), default=0),
        penalties_eur=Sum("penalty_eur"),
        energy=Sum("energy_mj"),
        in_deficit=Count("pk", filter=Q(status=ShipYear.Status.DEFICIT)),
        rated=Count("pk", filter=~Q(cii_rating="")),
        rated_d_or_e=Count("pk", filter=Q(cii_rating__in=["D", "E"])),
        partial=Count("data_until", filter=STILL_OURS),
        first_data_until=Min("data_until", filter=STILL_OURS),
        last_data_until=Max("data_until", filter=STILL_OURS),
        to_fix=Count("pk", filter=Q(blocking__gt=0)),
    )


def _balance_chart(results: QuerySet[Any]) -> str:
    largest = results.exclude(balance_g=None).order_by(Abs("balance_g").desc())[:SHIPS_IN_CHART]
    rows = sorted(largest.values_list("ship__name", "balance_g"), key=lambda row: row[1])
    return charts.balances(rows) if rows else ""


def _penalty_chart(results: QuerySet[Any]) -> str:
    largest = results.filter(penalty_eur__gt=0).order_by("-penalty_eur")[:SHIPS_IN_CHART]
    rows = list(largest.values_list("ship__name", "penalty_eur"))
    return charts.penalties(rows) if rows else ""


def costliest_first(results: QuerySet[Any]) -> QuerySet[Any]:
    penalty = Coalesce("forecast_penalty_eur", "penalty_eur")
    order = penalty.desc(nulls_last=True), F("balance_g").asc(nulls_last=True), "pk"
    return (
        results.defer("report_json", "projection_json")
        .select_related("ship__revision")
        .order_by(*order)
    )


def fleet_charts(results: QuerySet[Any]) -> dict[str, Any]:
    return {"balance_chart": _balance_chart(results), "penalty_chart": _penalty_chart(results)}


def allowance_totals(companies: Iterable[Company], year: int) -> dict[str, Any]:
    """For the companies' own periods, those of ships since handed over included."""
    shares = AllowanceShare.objects.filter(company__in=companies, ship_year__year=year)
    totals = shares.aggregate(tonnes=Sum("allowances_t"))
    gone = shares.exclude(ship_year__company=F("company")).select_related("ship_year__ship")
    return totals | {"handed_over": list(gone.defer("ship_year__report_json"))}
