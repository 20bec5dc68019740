"""Asks for a plan, works it out on the worker, and drafts what it says."""

from dataclasses import replace

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.jobs.queue import enqueue
from fueleu.rules.figures import GRAMS_PER_TONNE
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.ledger import Standing
from fueleu.rules.rulesets import rule_set
from fueleu.web.locking import lock_rows, locked
from fueleu.web.scoping import Access
from fueleu.web.writing import save_record
from reports.models import Plan, Pool, ShipYear
from reports.planning.forecast import forecast_from
from reports.planning.outcome import Outcome
from reports.planning.pending import PendingSteps
from reports.planning.planner import cheapest_plan
from reports.planning.prices import Prices
from reports.planning.settlement import Position, Settlement
from reports.results.recomputation import bring_up_to_date
from reports.statements.rendering import digest_of
from reports.workflow import ledger, pools
from ships.models import OutsideTrade, Ship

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


def basis_of(company: Company, year: int) -> str:
    """A digest of all that a plan rests on, to tell when the plan is outdated."""
    facts = ("pk", "digest", "ship__revision__changed", "pooled", "requests__state", "documents")
    years = company.ship_years.filter(year=year).order_by("pk", "requests")
    return digest_of(
        list(years.values_list(*facts, "pooled__pool__version", "pooled__pool__state"))
    )


def _as_verified(outcome: Outcome, standing: Standing) -> Outcome:
    """A plan does not spend a surplus that an outside verifier did not find."""
    calculation, carried = outcome.calculation, outcome.calculation.carried
    shortfall_g = outcome.result.adjusted_balance_g - standing.result.adjusted_balance_g
    carried = replace(carried, banked_g=carried.banked_g - shortfall_g)
    return replace(outcome, calculation=replace(calculation, carried=carried))


def _positions(company: Company, year: int, prices: Prices) -> list[Position]:
    positions, pending = [], PendingSteps(company.pk, year)
    years = company.ship_years.filter(year=year).exclude(balance_g=None)
    for ship_year in years.select_related("ship", "company"):
        projection = ship_year.projection if prices.looks_ahead else None
        forecast = ship_year.assessment and forecast_from(
            ship_year.assessment, ship_year.rule_set, projection
        )
        if forecast:
            standing = ledger.cautious_standing_of(ship_year)
            outcome = (
                _as_verified(forecast.year_end, standing)
                if ship_year.is_verified_outside
                else forecast.year_end
            )
            positions.append(
                Position(
                    ship_year.pk,
                    ship_year.ship.imo,
                    standing,
                    outcome,
                    forecast.share_to_come,
                    ship=ship_year.ship_id,
                    pending=pending.of(ship_year, replace(standing, result=outcome.result)),
                    data_until=ship_year.data_until,
                    is_forecast=projection is not None,
                )
            )
    return positions


def settle(company: Company, year: int, prices: Prices) -> Settlement:
    """Works out a plan at once, without the worker."""
    bring_up_to_date(company.ships.all())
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
        bring_up_to_date(plan.company.ships.all())
        basis = basis_of(plan.company, plan.year)
        settlement = msgspec.to_builtins(settle(plan.company, plan.year, plan.prices))
        Plan.objects.filter(pk=plan_id, basis="").update(basis=basis, settlement_json=settlement)


def is_outdated(plan: Plan) -> bool:
    return (
        bool(plan.basis) and not plan.drafted_at and plan.basis != basis_of(plan.company, plan.year)
    )


def why_not_draft(plan: Plan, *, as_trades: bool = False) -> str:
    """A trade with an outside pool is only planned, so it may have the forecast's amount."""
    if plan.drafted_at:
        return "This plan is drafted already."
    if plan.settlement is None:
        return "The plan is still being worked out."
    if any(one.fuels for one in plan.settlement.actions):
        return "This plan rests on a forecast with new fuel. Plan again without it to draft it."
    if plan.prices.looks_ahead and not as_trades:
        return (
            "This plan rests on a forecast. A pool here, banking and borrowing are drafted from a "
            "plan on the recorded figures."
        )
    if is_outdated(plan):
        return "The fleet's records or ledger have changed since this plan. Plan again."
    if not any({"pool", "borrow", "bank"} & set(one.kinds) for one in plan.settlement.actions):
        return "The plan has no pool and no request to draft."
    return ""


def draft(plan: Plan, *, by: User, outside_pool: str = "") -> Plan:
    """Drafts the plan's pool and requests through the ledger's own steps: all of them or none.

    With `outside_pool`, the ships join the pool of that name instead of one in this installation.
    A plan on the forecast drafts only those trades.
    """
    plan.require(by, Access.EDIT)
    years = ShipYear.objects.filter(company=plan.company, year=plan.year)
    ships = Ship.objects.filter(pk__in=years.values("ship"))
    bring_up_to_date(ships)  # Most of the work, before the whole fleet is locked.
    with transaction.atomic():
        plan = locked(Plan.objects.all()).get(pk=plan.pk)
        lock_rows(ships)
        bring_up_to_date(ships)
        return _draft(plan, years, outside_pool, by)


def _draft(plan: Plan, years: QuerySet[ShipYear], outside_pool: str, by: User) -> Plan:
    if reason := why_not_draft(plan, as_trades=bool(outside_pool)):
        raise ValidationError(reason)
    assert plan.settlement
    actions = {
        action.ship_year: action
        for action in plan.settlement.actions
        if action.banks_the_rest or not action.held_because
    }
    pooled_g = {
        pk: action.pooled_g
        for pk, action in actions.items()
        if action.pooled_g is not None and not action.held_because
    }
    if outside_pool:
        _draft_trades(plan, years, pooled_g, outside_pool, by)
    elif pooled_g:
        plan.pool = _draft_pool(plan, years, pooled_g, by)
    for ship_year in years.filter(pk__in=() if plan.prices.looks_ahead else actions):
        if actions[ship_year.pk].borrowed_g:
            ledger.borrow(ship_year, by=by)
        elif banked_g := actions[ship_year.pk].banked_g:
            ledger.bank_surplus(ship_year, banked_g, by=by)
    plan.drafted_at = timezone.now()
    plan.save()
    note_in_trail(plan, "drafted", by)
    return plan


def _draft_pool(plan: Plan, years: QuerySet[ShipYear], pooled_g: dict[int, int], by: User) -> Pool:
    company = plan.company
    pool = Pool(
        company=company, name=f"Plan {plan.pk} pool", year=plan.year, verifier=company.verifier
    )
    pools.create_pool(pool, by=by)
    pools.add_ships(pool, years.filter(pk__in=pooled_g), by=by)
    leaving_g = {one.pk: one.entering_g + pooled_g[one.ship_year_id] for one in pool.members.all()}
    pools.allocate(pool, leaving_g, by=by)
    return pool


def _draft_trades(
    plan: Plan, years: QuerySet[ShipYear], pooled_g: dict[int, int], pool_name: str, by: User
) -> None:
    """A ship joins one pool a year, so what the fleet's ships pass each other goes through it too.

    Every trade has the one price, so that they add up to what the plan buys or sells.
    """
    if not (plan.settlement and plan.settlement.bought_g):
        raise ValidationError("The plan buys and sells nothing, so it needs no outside pool.")
    price_eur = plan.prices.buy_eur if plan.settlement.bought_g > 0 else plan.prices.sell_eur
    for ship_year in years.filter(pk__in=pooled_g).select_related("ship").order_by("ship_id"):
        if grams := pooled_g[ship_year.pk]:
            trade = OutsideTrade(
                ship=ship_year.ship,
                year=plan.year,
                direction=OutsideTrade.Direction.BOUGHT
                if grams > 0
                else OutsideTrade.Direction.SOLD,
                amount_t=abs(grams) / GRAMS_PER_TONNE,
                pool_name=pool_name,
                price_eur_per_t=price_eur,
            )
            save_record(trade, by=by)
