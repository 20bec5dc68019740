from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, F, Q, QuerySet, Sum
from django.db.models.functions import Abs
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from fueleu.accounts.models import Company
from fueleu.accounts.views import chosen_company, user_of
from fueleu.rules.rulesets import rule_set
from fueleu.web.live import render_live
from fueleu.web.scoping import Access
from reports import charts
from reports.models import Revision, ShipYear
from ships.models import Ship

SHIPS_PER_PAGE = 25
SHIPS_IN_CHART = 10


def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if user.verifier_id and not user.memberships.exists():
        return redirect("admin:index")
    return fleet(request)


def fleet(request: HttpRequest, year: int | None = None) -> HttpResponse:
    company = chosen_company(request)
    ships = Ship.objects.for_user(request.user)
    ships = ships.filter(company=company) if company else ships
    state = ships.aggregate(
        ships=Count("pk"),
        changed=Sum("revision__changed"),
        computed=Sum("revision__computed"),
        stale=Count("pk", filter=Revision.stale("revision__")),
    )
    return render_live(
        request, "reports/fleet.html", state, lambda: state | _fleet(request, ships, company, year)
    )


def usual_year(years: list[int]) -> int:
    """The year being settled, if it has results; else the nearest that has."""
    last_year = timezone.now().year - 1
    return min(years, key=lambda year: (abs(year - last_year), -year), default=last_year)


def fleet_totals(results: QuerySet[Any]) -> dict[str, Any]:
    return results.aggregate(
        count=Count("pk"),
        net_g=Sum("balance_g"),
        surplus_g=Sum("balance_g", filter=Q(balance_g__gt=0), default=0),
        deficit_g=Sum("balance_g", filter=Q(balance_g__lt=0), default=0),
        penalties_eur=Sum("penalty_eur"),
        energy=Sum("energy_mj"),
        in_deficit=Count("pk", filter=Q(status=ShipYear.Status.DEFICIT)),
        to_fix=Count("pk", filter=Q(blocking__gt=0)),
    )


def balance_chart(results: QuerySet[Any]) -> str:
    largest = results.exclude(balance_g=None).order_by(Abs("balance_g").desc())[:SHIPS_IN_CHART]
    rows = sorted(largest.values_list("ship__name", "balance_g"), key=lambda row: row[1])
    return charts.balances(rows) if rows else ""


def penalty_chart(results: QuerySet[Any]) -> str:
    largest = results.filter(penalty_eur__gt=0).order_by("-penalty_eur")[:SHIPS_IN_CHART]
    rows = list(largest.values_list("ship__name", "penalty_eur"))
    return charts.penalties(rows) if rows else ""


def costliest_first(results: QuerySet[Any]) -> QuerySet[Any]:
    order = F("penalty_eur").desc(nulls_last=True), F("balance_g").asc(nulls_last=True), "pk"
    return results.defer("report_json").select_related("ship__revision").order_by(*order)


def _fleet(
    request: HttpRequest, ships: QuerySet[Ship], company: Company | None, year: int | None
) -> dict[str, Any]:
    user = user_of(request)
    every_year = ShipYear.objects.for_user(user)
    every_year = every_year.filter(ship__company=company) if company else every_year
    years = list(every_year.order_by("year").values_list("year", flat=True).distinct())
    year = year or usual_year(years)
    results = every_year.filter(year=year)
    rule_sets = results.order_by().values_list("rules", flat=True).distinct()
    return {
        "year": year,
        "years": years,
        "company": company,
        "companies": list(user.companies()),
        "may_edit": user.companies(Access.EDIT).exists(),
        "rule_sets": [rule_set(code) for code in rule_sets],
        "totals": fleet_totals(results),
        "balance_chart": balance_chart(results),
        "penalty_chart": penalty_chart(results),
        "page": Paginator(costliest_first(results), SHIPS_PER_PAGE).get_page(
            request.GET.get("page")
        ),
        "without_records": list(ships.exclude(pk__in=results.values("ship"))[:SHIPS_PER_PAGE]),
    }
