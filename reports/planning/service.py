"""Asks for a plan, works it out on the worker, and drafts what it says."""

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.jobs.queue import enqueue
from fueleu.rules.figures import ZERO
from fueleu.rules.findings import RuleError
from fueleu.rules.rulesets import rule_set
from fueleu.web.scoping import Access
from reports.models import Plan, Pool, Revision, ShipYear
from reports.planning.forecast import forecast_of
from reports.planning.planner import cheapest_plan
from reports.planning.prices import Prices
from reports.planning.settlement import Position, Settlement
from reports.results.recomputation import recompute
from reports.statements.rendering import digest_of
from reports.workflow import ledger, pools

PLAN = "plan"


def year_is_open(year: int) -> bool:
    return year >= timezone.now().year


def _check(company: Company, year: int, prices: Prices) -> None:
    try:
        prices.check(rule_set(company.rules, year), year_is_open=year_is_open(year))
    except RuleError as error:
        raise ValidationError(str(error)) from error
    if not company.ship_years.filter(year=year).exclude(balance_g=None).exists():
        raise ValidationError(f"{company} has no FuelEU figures for {year}.")


def _bring_up_to_date(company: Company) -> None:
    stale = company.ships.filter(Revision.stale("revision__")).order_by("pk")
    for ship_id in stale.values_list("pk", flat=True):
        recompute(ship_id)


def basis_of(company: Company, year: int) -> str:
    """A digest of all that a plan rests on, to tell when the plan is outdated."""
    facts = ("pk", "digest", "ship__revision__changed", "pooled", "requests__state", "documents")
    years = company.ship_years.filter(year=year).order_by("pk", "requests")
    return digest_of(list(years.values_list(*facts)))


def _positions(company: Company, year: int, prices: Prices) -> list[Position]:
    positions = []
    years = company.ship_years.filter(year=year).exclude(balance_g=None)
    for ship_year in years.select_related("ship", "company"):
        is_final = ship_year.is_frozen or not prices.looks_ahead
        forecast = ship_year.assessment and forecast_of(
            ship_year.assessment, ship_year.rule_set, is_final=is_final
        )
        if forecast:
            standing = ledger.standing_of(ship_year)
            to_come = ZERO if is_final else forecast.share_to_come
            positions.append(
                Position(ship_year.pk, ship_year.ship.imo, standing, forecast.year_end, to_come)
            )
    return positions


def settle(company: Company, year: int, prices: Prices) -> Settlement:
    """Works out a plan at once, without the worker."""
    _bring_up_to_date(company)
    _check(company, year, prices)
    return cheapest_plan(_positions(company, year, prices), prices, rule_set(company.rules, year))


@transaction.atomic
def request_plan(company: Company, year: int, prices: Prices, *, by: User) -> Plan:
    company.require(by, Access.EDIT)
    _check(company, year, prices)
    plan = Plan.objects.create(
        company=company, year=year, prices_json=msgspec.to_builtins(prices), requested_by=str(by)
    )
    enqueue(PLAN, plan.pk, company_id=company.pk, label=str(plan))
    return plan


def work_out(plan_id: int) -> None:
    if plan := Plan.objects.filter(pk=plan_id, basis="").first():
        _bring_up_to_date(plan.company)
        basis = basis_of(plan.company, plan.year)
        settlement = msgspec.to_builtins(settle(plan.company, plan.year, plan.prices))
        Plan.objects.filter(pk=plan_id, basis="").update(basis=basis, settlement_json=settlement)


def is_outdated(plan: Plan) -> bool:
    return (
        bool(plan.basis) and not plan.drafted_at and plan.basis != basis_of(plan.company, plan.year)
    )


def why_not_draft(plan: Plan) -> str:
    if plan.drafted_at:
        return "This plan is drafted already."
    if plan.settlement is None:
        return "The plan is still being worked out."
    if plan.prices.looks_ahead:
        return "This plan rests on a forecast. Plan again on the recorded figures to draft it."
    if is_outdated(plan):
        return "The fleet's records or ledger have changed since this plan. Plan again."
    if plan.company.verifier is None:
        return "Choose the company's verifier first."
    if not any({"pool", "borrow", "bank"} & set(one.kinds) for one in plan.settlement.actions):
        return "The plan has no pool and no request to draft."
    return ""


@transaction.atomic
def draft(plan: Plan, *, by: User) -> Plan:
    """Drafts the plan's pool and requests through the ledger's own steps: all of them or none."""
    plan.require(by, Access.EDIT)
    plan = Plan.objects.select_for_update().get(pk=plan.pk)
    years = ShipYear.objects.filter(company=plan.company, year=plan.year)
    for ship_id in years.order_by("ship_id").values_list("ship", flat=True):
        recompute(ship_id)
    if reason := why_not_draft(plan):
        raise ValidationError(reason)
    assert plan.settlement
    actions = {
        action.ship_year: action for action in plan.settlement.actions if not action.held_because
    }
    leaving_g = {
        pk: action.balance_g + action.pooled_g
        for pk, action in actions.items()
        if action.pooled_g is not None
    }
    if leaving_g:
        company = plan.company
        pool = Pool(company=company, name=f"Plan {plan.pk} pool", year=plan.year)
        pool.verifier_id = company.verifier_id or 0
        plan.pool = pools.create_pool(pool, by=by)
        pools.add_ships(pool, years.filter(pk__in=leaving_g), by=by)
        pools.allocate(
            pool,
            {member.pk: leaving_g[member.ship_year_id] for member in pool.members.all()},
            by=by,
        )
    for ship_year in years.filter(pk__in=actions):
        if actions[ship_year.pk].borrowed_g:
            ledger.borrow(ship_year, by=by)
        elif banked_g := actions[ship_year.pk].banked_g:
            ledger.bank_surplus(ship_year, banked_g, by=by)
    plan.drafted_at = timezone.now()
    plan.save()
    note_in_trail(plan, "drafted", by)
    return plan
