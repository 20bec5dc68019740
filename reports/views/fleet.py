from typing import Any

from django.db.models import Count, Max, Prefetch, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from fueleu.accounts.models import Company, TrailEntry
from fueleu.accounts.views import chosen_company, user_of
from fueleu.jobs.models import Job
from fueleu.rules.rulesets import rule_set
from fueleu.web.actions import Action, act
from fueleu.web.live import render_live
from fueleu.web.pages import page_of
from fueleu.web.scoping import Access
from reports.exports.cost_sheet import fleet_cost_rows
from reports.exports.ship_year_table import exported_ship_years
from reports.models import Handover, Query, Revision, ShipYear, Statement
from reports.presentation.costs import fleet_cost, ship_cost
from reports.presentation.fleet import allowance_totals, costliest_first, fleet_charts, fleet_totals
from reports.presentation.regime_columns import regime_columns
from reports.statements.service import request_fleet_statement
from reports.todo.listing import TodoList, todo_list
from reports.views.statements import statement_state
from reports.workflow.deadlines import deadline_of, next_deadline
from reports.workflow.partial_reports import outstanding
from ships.models import Ship

SHIPS_PER_PAGE = 20
DOWNLOADS = (Statement.Kind.FLEET, Statement.Kind.BUNDLE)


def home(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if user.verifier_id and not user.memberships.exists():
        return redirect("admin:index")
    choice = FleetChoice(request, None)
    if request.method == "POST" or "export" in request.GET:
        return fleet(request, _year_to_open(choice, todo_list(user, choice.shown)))

    def context() -> dict[str, Any]:
        todo = todo_list(user, choice.shown)
        opened = FleetChoice(request, _year_to_open(choice, todo))
        figures = _fleet_state(opened) | _fleet_context(request, opened.ships, opened)
        # The list has the fleet's own deadlines, which the calendar's next one could contradict.
        return figures | {"todo": todo, "next_deadline": None}

    return render_live(request, "reports/home.html", _home_state(choice), context)


def _year_to_open(choice: "FleetChoice", todo: TodoList) -> int:
    this_year = timezone.now().year
    latest = max((year for year in choice.years if year <= this_year), default=this_year)
    return todo.year_needing_work(choice.years) or latest


def _home_state(choice: "FleetChoice") -> object:
    """Every step leaves an entry in the trail, and every figure and file comes from a job."""
    trail = TrailEntry.objects.filter(company__in=choice.shown).values_list("pk", flat=True)
    jobs = Job.objects.filter(company__in=choice.shown).aggregate(Max("pk"), Max("finished_at"))
    return timezone.now().date(), trail.first(), jobs


def usual_year(years: list[int]) -> int:
    """The year being settled, if it has results; else the nearest that has."""
    last_year = timezone.now().year - 1
    return min(years, key=lambda year: (abs(year - last_year), -year), default=last_year)


class FleetChoice:
    """The companies and the year that a request asks for."""

    def __init__(self, request: HttpRequest, year: int | None) -> None:
        self.user = user_of(request)
        self.companies = list(self.user.companies())
        only = self.companies[0] if len(self.companies) == 1 else None
        self.company: Company | None = chosen_company(request) or only
        self.shown = [self.company] if self.company else self.companies
        every_year = ShipYear.objects.for_user(self.user).filter(company__in=self.shown)
        self.years = list(every_year.order_by("year").values_list("year", flat=True).distinct())
        self.year = year or usual_year(self.years)
        self.results = every_year.filter(year=self.year)
        self.ships = Ship.objects.for_user(self.user).filter(company__in=self.shown)

    def context(self) -> dict[str, Any]:
        chosen = {
            name: getattr(self, name) for name in ("year", "years", "company", "companies", "shown")
        }
        return chosen | {"may_edit": self.user.companies(Access.EDIT).exists()}


def fleet(request: HttpRequest, year: int | None = None) -> HttpResponse:
    choice = FleetChoice(request, year)
    cost_sheet = {"Cost": fleet_cost_rows(choice.results, choice.shown, choice.year)}
    if response := exported_ship_years(request, costliest_first(choice.results), cost_sheet):
        return response
    if company := choice.company:
        actions = {kind.value: _download(company, choice.year, kind) for kind in DOWNLOADS}
        if response := act(request, actions):
            return response
    state = _fleet_state(choice)
    return render_live(
        request,
        "reports/fleet.html",
        state,
        lambda: state | _fleet_context(request, choice.ships, choice),
    )


def _fleet_state(choice: FleetChoice) -> dict[str, Any]:
    downloads = {}
    if choice.company:
        subject = {"company": choice.company, "year": choice.year}
        downloads = {f"{kind}_file": statement_state(kind=kind, **subject) for kind in DOWNLOADS}
    return downloads | choice.ships.aggregate(
        ships=Count("pk"),
        changed=Sum("revision__changed"),
        computed=Sum("revision__computed"),
        stale=Count("pk", filter=Revision.stale("revision__")),
    )


def _download(company: Company, year: int, kind: str) -> Action:
    return lambda: request_fleet_statement(company, year, kind), ""


def _fleet_context(
    request: HttpRequest, ships: QuerySet[Ship], choice: FleetChoice
) -> dict[str, Any]:
    results, totals = choice.results, fleet_totals(choice.results)
    rule_sets = [
        rule_set(code, choice.year)
        for code in results.order_by().values_list("rules", flat=True).distinct()
    ]
    unanswered = Prefetch("queries", Query.objects.filter(answer=""), to_attr="open_queries")
    listed = costliest_first(results).prefetch_related("documents", unanswered)
    page = page_of(request, listed, SHIPS_PER_PAGE)
    companies = {company.pk: company for company in choice.shown}
    for result in page:
        result.cost = ship_cost(result, companies[result.company_id])
        result.due = deadline_of(result, has_document=bool(result.documents.all()))
    in_year = ShipYear.objects.filter(year=choice.year).values("ship")
    offers = Handover.objects.filter(taker__in=choice.shown, state=Handover.State.OFFERED)
    return {
        **choice.context(),
        **fleet_charts(results),
        "rule_sets": rule_sets,
        "next_deadline": next_deadline(rule_sets[0] if rule_sets else rule_set(year=choice.year)),
        "totals": totals,
        "cost": fleet_cost(results, choice.shown, choice.year),
        "allowances": allowance_totals(choice.shown, choice.year),
        "regime_columns": regime_columns(results),
        "page": page,
        "without_records": list(ships.exclude(pk__in=in_year)[:SHIPS_PER_PAGE]),
        "offers": offers.count(),
        "unreported": outstanding(choice.shown, choice.year).select_related("ship"),
    }
