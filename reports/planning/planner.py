"""Finds the cheapest lawful settlement: HiGHS chooses, and the rules cost and check the choice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from math import inf

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, rounded, total
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.balance import borrowing_limit_g
from fueleu.rules.parameters import RuleSet
from reports.planning.changes import KILOGRAM, with_blend
from reports.planning.optimiser import Candidate, Choice, Market, Swap, cheapest
from reports.planning.outcome import Outcome
from reports.planning.prices import Prices
from reports.planning.settlement import (
    FuelChange,
    Position,
    Settlement,
    action_of,
    as_it_stands,
    if_nothing_is_done,
    refusals,
    settlement_of,
)

FUEL_ROUNDS = 3
# Tried in turn, in case the solver's tolerance has left the pool a few grams short.
POOL_MARGINS_T = (0, 0.001)
NO_RATE_EUR = 1e6


def cheapest_plan(ships: Sequence[Position], prices: Prices, rules: RuleSet) -> Settlement:
    unchanged = settlement_of([as_it_stands(ship, prices) for ship in ships], prices)
    seconds = prices.seconds / (1 + 2 * FUEL_ROUNDS * bool(prices.fuels))
    planner = _Planner(prices, rules, seconds)
    best, fuelled = planner.settle(ships), list(ships)
    for _ in range(FUEL_ROUNDS if prices.fuels else 0):
        fuelled = planner.change_fuel(ships, fuelled)
        best = min(best, planner.settle(fuelled), key=lambda plan: plan.cost_eur)
    if unchanged.cost_eur < best.cost_eur:
        best = replace(unchanged, gap_eur=best.gap_eur)
    owed_eur = total(if_nothing_is_done(ship, prices).cost_eur for ship in ships)
    return replace(best, cost_without_plan_eur=owed_eur)


def _tonnes(grams: Decimal | int) -> float:
    return float(grams / GRAMS_PER_TONNE)


def _tradable_t(tonnes: Decimal | None, price_eur: Decimal | None) -> float:
    return 0 if price_eur is None else inf if tonnes is None else float(tonnes)


class _Planner:
    def __init__(self, prices: Prices, rules: RuleSet, seconds: float) -> None:
        self.prices, self.rules, self.seconds = prices, rules, seconds
        self.market = Market(
            float(prices.buy_eur or 0),
            _tradable_t(prices.buy_most_t, prices.buy_eur),
            float(prices.sell_eur or 0),
            _tradable_t(prices.sell_most_t, prices.sell_eur),
            float(prices.banked_eur),
            tuple(_tradable_t(offer.most_t, offer.price_eur) for offer in prices.fuels),
            rules.flexibility.pool_protects_ships,
        )

    def _candidate(self, ship: Position, swaps: tuple[Swap, ...] = ()) -> Candidate:
        standing, result, rules = ship.standing, ship.outcome.result, self.rules
        slight_deficit = replace(standing, result=replace(result, adjusted_balance_g=Decimal(-1)))
        may_borrow = not ledger.why_not_borrow(slight_deficit, rules)
        limit_g = int(borrowing_limit_g(result.limit, result.energy_mj, rules))
        return Candidate(
            _tonnes(standing.adjusted_g),
            float(ship.penalty_eur_per_t or NO_RATE_EUR),
            may_pool=not ledger.why_not_pool(standing, rules),
            borrowable_t=_tonnes(limit_g)
            if may_borrow and (swaps or -standing.adjusted_g <= limit_g)
            else 0,
            borrowing_eur=float(ship.borrowing_eur_per_t(self.prices)),
            swaps=swaps,
        )

    def settle(self, ships: Sequence[Position]) -> Settlement:
        """Chooses pooling and borrowing. With the fuel fixed, the programme is exact."""
        free = [ship for ship in ships if not ship.held_because]
        for margin_t in POOL_MARGINS_T:
            market = replace(self.market, pool_margin_t=margin_t)
            solution = cheapest([self._candidate(ship) for ship in free], market, self.seconds)
            pooled_g = _pool_of(free, solution.choices)
            borrowers = {
                ship.ship_year
                for ship, choice in zip(free, solution.choices, strict=True)
                if choice.borrows
            }
            actions = [
                as_it_stands(ship, self.prices, banks=ship.may_bank_the_rest)
                if ship.held_because
                else action_of(
                    ship,
                    self.prices,
                    pooled_g.get(ship.ship_year),
                    ship.ship_year in borrowers,
                    banks=True,
                )
                for ship in ships
            ]
            plan = settlement_of(actions, self.prices)
            if not (reasons := refusals(plan, ships, self.prices, self.rules)):
                gap_eur = solution.gap_eur
                return replace(
                    plan, gap_eur=None if gap_eur is None else rounded(Decimal(gap_eur), 2)
                )
        raise RuleError(f"No plan passed the ledger's checks. {reasons[0]}")

    def change_fuel(
        self, ships: Sequence[Position], last_round: Sequence[Position]
    ) -> list[Position]:
        """A fuel's gain is not quite linear, so it is measured at the last round's amounts."""
        pairs = [
            (ship, previous)
            for ship, previous in zip(ships, last_round, strict=True)
            if not ship.held_because
        ]
        candidates = [
            self._candidate(ship, tuple(self._swaps(ship, previous))) for ship, previous in pairs
        ]
        choices = iter(cheapest(candidates, self.market, self.seconds).choices)
        return [
            ship if ship.held_because else self._with_chosen_fuels(ship, next(choices))
            for ship in ships
        ]

    def _with_offer(
        self, outcome: Outcome, offer: int, tonnes: Decimal, part: Decimal
    ) -> tuple[Outcome, Decimal]:
        """The outcome after burning the offered fuel, and what that costs."""
        terms = self.prices.fuels[offer]
        after = with_blend(outcome, terms.blend, tonnes, part=part)
        more_t = (after.allowances_t or ZERO) - (outcome.allowances_t or ZERO)
        return after, tonnes * terms.premium_eur(self.rules) + more_t * self.prices.allowance_eur

    def _swaps(self, ship: Position, previous: Position) -> Iterator[Swap]:
        before, part = ship.outcome, ship.share_to_come
        for offer, terms in enumerate(self.prices.fuels):
            if (most_t := terms.blend.most_t(before) * part) < KILOGRAM:
                continue
            used_t = total(change.tonnes for change in previous.fuels if change.offer == offer)
            tonnes = min(used_t, most_t) or most_t / 100
            after, cost_eur = self._with_offer(before, offer, tonnes, part)
            gain_t = _tonnes((after.result.balance_g - before.result.balance_g) / tonnes)
            if gain_t > 0:
                yield Swap(offer, terms.replaces, gain_t, float(cost_eur / tonnes), float(most_t))

    def _with_chosen_fuels(self, ship: Position, choice: Choice) -> Position:
        outcome, changes = ship.outcome, []
        for offer, chosen_t in choice.fuel_t.items():
            terms = self.prices.fuels[offer]
            # An earlier offer may have taken some of the fuel that is still to be burnt.
            left_t = terms.blend.most_t(outcome)
            room_t = left_t - terms.blend.most_t(ship.outcome) * (1 - ship.share_to_come)
            tonnes = min(rounded(Decimal(chosen_t), 6).quantize(KILOGRAM, ROUND_CEILING), room_t)
            if tonnes >= KILOGRAM:
                outcome, cost_eur = self._with_offer(outcome, offer, tonnes, room_t / left_t)
                name = terms.blend.name(self.rules)
                changes.append(FuelChange(offer, name, rounded(tonnes, 3), rounded(cost_eur, 2)))
        return replace(ship, outcome=outcome, fuels=tuple(changes))


def _pool_of(ships: Sequence[Position], choices: Sequence[Choice]) -> dict[int, int]:
    """What each member receives. A ship that the pool has no need of is left out."""
    pairs = zip(ships, choices, strict=True)
    members = [(ship, round(choice.received_t * 1e6)) for ship, choice in pairs if choice.pools]
    pooled_g = {ship.ship_year: grams for ship, grams in members if grams}
    total_g = sum(ship.standing.adjusted_g + grams for ship, grams in members if grams)
    for ship, grams in sorted(members, key=lambda member: -member[0].standing.adjusted_g):
        if total_g < 0 < ship.standing.adjusted_g and not grams:
            pooled_g[ship.ship_year] = 0
            total_g += ship.standing.adjusted_g
    return pooled_g
