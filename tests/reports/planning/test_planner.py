"""The plan against a search of every pool and every set of borrowers, in plain arithmetic."""

import random
from decimal import Decimal
from itertools import product

import pytest

from fueleu.rules.fueleu_maritime.calculation import Burn, Calculation, Carried
from fueleu.rules.fueleu_maritime.ledger import Standing
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer
from reports.planning.outcome import Outcome
from reports.planning.planner import cheapest_plan
from reports.planning.prices import FuelOffer, Prices
from reports.planning.settlement import Position
from tests.support.figures import HFO, near

LIMIT = 91.16 * 0.98


def position(number, tonnes, run=0, rules="2023", to_come=0, **ledger):
    burns = tuple(Burn(Batch(fuel), Consumer.ENGINE, Decimal(t)) for fuel, t in tonnes.items())
    outcome = Outcome(
        Calculation(2025, burns, carried=Carried(penalty_years_before=run)), rule_set(rules)
    )
    standing = Standing(f"Ship {number}", outcome.result, **ledger)
    return Position(number, str(number), standing, outcome, Decimal(to_come))


def seeded(seed, rules="2023"):
    dice = random.Random(seed)
    ships = [
        position(
            number,
            {
                "hfo": (oil := dice.randint(500, 9000)),
                "lpg-propane": int(oil * dice.choice([0, 0.05, 0.1, 0.3, 0.5])),
            },
            dice.randint(0, 4),
            rules,
            borrows_in_adjacent_year=dice.random() < 0.2,
            earlier_year_without_document=2024 if dice.random() < 0.15 else None,
        )
        for number in range(dice.randint(2, 8))
    ]
    prices = {"banked_eur": Decimal(dice.choice([0, 100, 250]))}
    if dice.random() < 0.5:
        prices |= {
            "buy_eur": Decimal(dice.choice([220, 700])),
            "buy_most_t": Decimal(dice.randint(0, 900)),
        }
    if dice.random() < 0.5:
        prices |= {"sell_eur": Decimal(180), "sell_most_t": Decimal(dice.randint(0, 900))}
    if dice.random() < 0.3:
        prices["next_year_eur"] = Decimal(300)
    return ships, Prices(**prices)


class Ship:
    def __init__(self, found, prices):
        result, ledger = found.outcome.result, found.ledger
        self.t = float(result.balance_g) / 1e6
        first_eur = 2400 / 41_000 * 1e6 / float(result.intensity)
        self.eur = first_eur * (1 + result.carried.penalty_years_before / 10)
        self.borrowing_eur = 1.1 * float(prices.next_year_eur or first_eur)
        self.ways = ["alone"] + ["pool"] * (not ledger.earlier_year_without_document)
        if 0 < -self.t <= 0.02 * LIMIT * float(result.energy_mj) / 1e6:
            self.ways += ["borrow"] * (not ledger.borrows_in_adjacent_year)


def pool_cost(members, prices):
    """Surplus is worth less than a penalty, so a pool clears all, and trades at a corner."""
    deficit_t, surplus_t = (sum(max(sign * ship.t, 0) for ship in members) for sign in (-1, 1))
    least = max(deficit_t - surplus_t, -float(prices.sell_most_t or 0))
    most = min(float(prices.buy_most_t or 0), deficit_t)
    costs = []
    for traded in (t for t in (least, 0, most) if least <= t <= most):
        trade_eur = traded * float((prices.buy_eur if traded > 0 else prices.sell_eur) or 0)
        costs.append(trade_eur - (surplus_t + traded - deficit_t) * float(prices.banked_eur))
    return min(costs, default=float("inf"))


def searched(positions, prices):
    ships, costs = [Ship(one, prices) for one in positions], []
    for ways in product(*(ship.ways for ship in ships)):
        cost = pool_cost([s for s, way in zip(ships, ways, strict=True) if way == "pool"], prices)
        for ship, way in zip(ships, ways, strict=True):
            alone_eur = ship.eur if ship.t < 0 else float(prices.banked_eur)
            cost -= ship.t * {"alone": alone_eur, "borrow": ship.borrowing_eur, "pool": 0}[way]
        costs.append(cost)
    return min(costs)


@pytest.mark.parametrize("seed", range(80))
def test_the_plan_costs_what_exhaustive_search_finds(seed):
    ships, prices = seeded(seed)
    plan = cheapest_plan(ships, prices, rule_set())
    each_rounded_to_a_euro = (len(ships) + 1) / 2
    assert plan.cost_eur == near(searched(ships, prices), each_rounded_to_a_euro)
    assert plan.gap_eur <= Decimal("0.01")


def test_the_seeded_fleets_call_for_every_kind_of_action():
    plans = [cheapest_plan(*seeded(seed), rule_set()) for seed in range(25)]
    kinds = {kind for plan in plans for action in plan.actions for kind in action.kinds}
    assert kinds == {"pool", "borrow", "bank", "pay"}
    assert min(plan.bought_g for plan in plans) < 0 < max(plan.bought_g for plan in plans)


def test_a_surplus_too_small_for_the_deficit_cannot_pool_under_the_regulation():
    def saving(rules):
        ships = [
            position(1, {"hfo": 10_000}, 0, rules),
            position(2, {"lpg-propane": 100}, 0, rules),
        ]
        return cheapest_plan(ships, Prices(), rule_set(rules)).saving_eur

    assert saving("2023") == 0
    assert saving("2021") > 40_000  # About 70 t at EUR 640.


def test_what_is_arranged_already_is_left_alone():
    ships = [position(1, {"hfo": 100}), position(2, {"lpg-propane": 1000}, banking_g=10**6)]
    plan = cheapest_plan(ships, Prices(), rule_set())
    assert [action.kinds for action in plan.actions] == [["pay"], ["keep"]]


def offer(price_eur, **more):
    terms = {"price_eur": Decimal(price_eur), "replaced_price_eur": Decimal(500)}
    return FuelOffer(fuel="biodiesel", e=Decimal("14.9"), **terms, **more)


FAME_WTW = 14.9 + (0.00005 * 25 + 0.00018 * 298) / 0.037
TO_CLEAR_T = 2 * 5000 * 40_500 * (HFO - LIMIT) / (37_000 * (HFO - FAME_WTW))


@pytest.mark.parametrize(("price_eur", "tonnes"), [(1200, TO_CLEAR_T), (3000, 0)])
def test_fuel_is_changed_on_the_ship_that_can_if_it_beats_the_penalty(price_eur, tonnes):
    ships = [position(1, {"hfo": 5000}), position(2, {"hfo": 5000}, to_come="0.5")]
    plan = cheapest_plan(ships, Prices(fuels=(offer(price_eur),)), rule_set())
    assert not plan.actions[0].fuels
    assert sum(change.tonnes for change in plan.actions[1].fuels) == near(tonnes, 0.01)
    if tonnes:
        assert plan.cost_eur == near(tonnes * (price_eur - 500 * 37 / 40.5), 5)


def test_no_more_fuel_is_planned_than_is_on_offer_or_still_to_burn():
    def planned_t(to_come, **terms):
        prices = Prices(fuels=(offer(900, **terms), offer(950, **terms)))
        plan = cheapest_plan([position(1, {"hfo": 5000}, to_come=to_come)], prices, rule_set())
        return sum(change.tonnes for change in plan.actions[0].fuels)

    assert planned_t("0.5", most_t=Decimal(20)) == near(40, 0.002)
    assert planned_t("0.01") == near(50 * 40.5 / 37, 0.002)
