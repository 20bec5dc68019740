from typing import Any

from django.core.exceptions import PermissionDenied
from django.forms import formset_factory
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from fueleu.accounts.views import user_of
from fueleu.jobs.queue import latest_job
from fueleu.web.actions import Action, act, posted, valid
from fueleu.web.live import render_live
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from fueleu.web.spreadsheets import Rows, table_response
from reports.models import Plan
from reports.planning import service
from reports.planning.forms import OfferForm, PricesForm
from reports.planning.prices import FuelOffer, Prices
from reports.planning.settlement import Settlement
from reports.views.fleet import FleetChoice
from reports.workflow.notifications import required_text

PLANS_LISTED = 10
Offers: Any = formset_factory(OfferForm, extra=2, max_num=10, validate_max=True)


def _given(form: Any) -> dict[str, Any]:
    return {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}


def plans(request: HttpRequest, year: int) -> HttpResponse:
    choice, is_open = FleetChoice(request, year), service.year_is_open(year)
    if (company := choice.company) is None:
        return render(request, "planning/plans.html", choice.context())
    if not company.allows(choice.user, Access.EDIT):
        raise PermissionDenied("A plan holds the company's prices, so it is for its editors.")
    earlier = list(Plan.objects.filter(company=company, year=year)[:PLANS_LISTED])
    first = {"allowance_eur": company.allowance_price_eur, "forecast": is_open}
    last: Any = earlier[0].prices_json if earlier else first
    form = PricesForm(*posted(request, "plan"), initial=last, year_is_open=is_open)
    offers = Offers(*posted(request, "plan"), initial=last.get("fuels")) if is_open else None

    def ask() -> HttpResponse:
        offered = [_given(one) for one in valid(offers)] if offers is not None else []
        fuels = tuple(FuelOffer(**offer) for offer in offered if "fuel" in offer)
        prices = Prices(**_given(valid(form)), fuels=fuels)
        return redirect(service.request_plan(company, year, prices, by=choice.user))

    context = choice.context() | {"form": form, "offers": offers, "earlier": earlier}
    return act(request, {"plan": (ask, "")}) or render(request, "planning/plans.html", context)


def _rows(settlement: Settlement) -> Rows:
    names = (
        "imo",
        "name",
        "balance_g",
        "pooled_g",
        "borrowed_g",
        "banked_g",
        "penalty_eur",
        "cost_eur",
    )
    yield [*names, "action", "data_until"]
    for action in settlement.actions:
        cells = (getattr(action, name) for name in names)
        yield [*cells, ", ".join(action.kinds), action.data_until]


def plan_page(request: HttpRequest, pk: int) -> HttpResponse:
    plan = visible_or_404(Plan, request, pk=pk)
    if plan.settlement and (kind := request.GET.get("export")) in ("csv", "xlsx"):
        return table_response(_rows(plan.settlement), f"plan-{pk}", kind)

    def draft() -> HttpResponse:
        return redirect(service.draft(plan, by=user_of(request)).pool or plan)

    def draft_trades() -> None:
        name = required_text(request.POST.get("outside_pool", ""), "the outside pool's name")
        service.draft(plan, by=user_of(request), outside_pool=name)

    actions: dict[str, Action] = {
        "draft": (draft, "The plan is drafted."),
        "trades": (
            draft_trades,
            "The trades are drafted. Each counts once you add its pool's date of verification.",
        ),
    }
    if response := act(request, actions):
        return response
    job = latest_job(service.PLAN, pk)
    state = {"error": job and job.error, "outdated": service.is_outdated(plan), "basis": plan.basis}

    def context() -> dict[str, Any]:
        return state | {
            "plan": plan,
            "year_is_open": service.year_is_open(plan.year),
            "why_not_draft": service.why_not_draft(plan),
            "why_not_trade": service.why_not_draft(plan, as_trades=True),
        }

    return render_live(request, "planning/plan.html", state, context)
