"""The settlement of a year as a mixed-integer programme, in tonnes and euros.

One pool is enough, because two lawful pools are lawful as one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import highspy

OPTIMAL_WITHIN_EUR = 0.01
OPTIMAL_WITHIN_SHARE = 1e-8


@dataclass(frozen=True, slots=True)
class Swap:
    """The gain and cost of burning one tonne of an offered fuel on one ship."""

    offer: int
    replaces: str
    gain_t: float
    cost_eur: float
    most_t: float


@dataclass(frozen=True, slots=True)
class Candidate:
    balance_t: float
    penalty_eur: float
    """For a tonne of deficit, as is `borrowing_eur`."""
    may_pool: bool
    borrowable_t: float = 0
    borrowing_eur: float = 0
    swaps: tuple[Swap, ...] = ()

    @property
    def highest_t(self) -> float:
        return self.balance_t + sum(swap.gain_t * swap.most_t for swap in self.swaps)


@dataclass(frozen=True, slots=True)
class Market:
    buy_eur: float
    buy_most_t: float
    sell_eur: float
    sell_most_t: float
    banked_eur: float
    fuel_most_t: tuple[float, ...]
    pool_protects_ships: bool
    pool_margin_t: float = 0


@dataclass(frozen=True, slots=True)
class Choice:
    pools: bool = False
    borrows: bool = False
    received_t: float = 0
    fuel_t: dict[int, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Solution:
    choices: list[Choice]
    gap_eur: float | None
    """No solution is cheaper by more than this. None if the time ran out before any was found."""


class _Programme:
    def __init__(self, ships: Sequence[Candidate], market: Market) -> None:
        self.highs, self.market = highspy.Highs(), market
        self.highs.silent()
        self.deficits_t = sum(max(-ship.balance_t, 0) for ship in ships)
        self.binaries: list[Any] = []
        self.entering: list[Any] = []
        self.ships = [self._add_ship(ship) for ship in ships]
        self._add_pool_and_market()

    def _amount(self, most: float, eur: float = 0, least: float = 0) -> Any:
        return self.highs.addVariable(least, most, eur)

    def _flag(self, allowed: bool = True) -> Any:
        self.binaries.append(self.highs.addIntegral(0, int(allowed)))
        return self.binaries[-1]

    def _add_ship(self, ship: Candidate) -> tuple[Any, Any, Any, dict[int, Any]]:
        constrain, protects = self.highs.addConstr, self.market.pool_protects_ships
        lowest_t, highest_t = ship.balance_t, ship.highest_t
        own_deficit, most_surplus = max(-lowest_t, 0), max(highest_t, 0)
        # Under the proposal a pool may move every deficit to the ship where it costs least.
        most_deficit = own_deficit if protects else self.deficits_t
        most_given = most_surplus + (0 if protects else self.deficits_t)
        fuels = self._fuels(ship)
        balance = self.highs.qsum(s.gain_t * fuels[s.offer] for s in ship.swaps) + lowest_t

        pools, borrows = self._flag(ship.may_pool), self._flag(ship.borrowable_t > 0 > lowest_t)
        received = self._amount(own_deficit, least=-most_given)
        borrowed = self._amount(ship.borrowable_t, ship.borrowing_eur)
        deficit = self._amount(most_deficit, ship.penalty_eur)
        surplus = self._amount(most_surplus, -self.market.banked_eur)
        constrain(balance + received + borrowed + deficit - surplus == 0)
        constrain(received - own_deficit * pools <= 0)
        constrain(received + most_given * pools >= 0)
        constrain(pools + borrows <= 1)  # A ship may pool or borrow, but not both.
        constrain(borrowed - min(ship.borrowable_t, own_deficit) * borrows <= 0)
        constrain(deficit + most_deficit * borrows <= most_deficit)
        constrain(surplus + most_surplus * borrows <= most_surplus)
        if most_deficit and most_surplus:
            ends_in_deficit = self._flag()
            constrain(deficit - most_deficit * ends_in_deficit <= 0)
            constrain(surplus + most_surplus * ends_in_deficit <= most_surplus)
            if protects:
                constrain(received - most_given * ends_in_deficit >= -most_given)
        if ship.swaps:
            entering = self._amount(most_surplus, least=min(lowest_t, 0))
            constrain(entering - highest_t * pools <= 0)
            constrain(entering - balance - lowest_t * pools <= -lowest_t)
            self.entering.append(entering)
        else:
            self.entering.append(lowest_t * pools)
        return pools, borrows, received, fuels

    def _fuels(self, ship: Candidate) -> dict[int, Any]:
        fuels = {swap.offer: self._amount(swap.most_t, swap.cost_eur) for swap in ship.swaps}
        for replaced_fuel in {swap.replaces for swap in ship.swaps}:
            shares = (
                fuels[swap.offer] * (1 / swap.most_t)
                for swap in ship.swaps
                if swap.replaces == replaced_fuel
            )
            self.highs.addConstr(self.highs.qsum(shares) <= 1)
        return fuels

    def _add_pool_and_market(self) -> None:
        market, constrain, add_up = self.market, self.highs.addConstr, self.highs.qsum
        bought = self._amount(min(market.buy_most_t, self.deficits_t), market.buy_eur)
        sold = self._amount(market.sell_most_t, -market.sell_eur)
        constrain(add_up(received for _, _, received, _ in self.ships) - bought + sold == 0)
        if market.pool_protects_ships:
            margin = add_up(market.pool_margin_t * pools for pools, *_ in self.ships)
            constrain(add_up(self.entering) + bought - sold - margin >= 0)
        for offer, most_t in enumerate(market.fuel_most_t):
            if uses := [fuels[offer] for *_, fuels in self.ships if offer in fuels]:
                constrain(add_up(uses) <= most_t)

    def solve(self, seconds: float) -> Solution:
        highs = self.highs
        highs.setOptionValue("time_limit", float(seconds))
        highs.setOptionValue("mip_abs_gap", OPTIMAL_WITHIN_EUR)
        highs.setOptionValue("mip_rel_gap", OPTIMAL_WITHIN_SHARE)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        highs.run()
        info = highs.getInfo()
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solution([Choice() for _ in self.ships], None)
        gap_eur = max(info.objective_function_value - info.mip_dual_bound, 0)
        values = self._at_a_vertex(highs.getSolution().col_value)
        choices = [
            Choice(
                values[pools.index] > 0.5,
                values[borrows.index] > 0.5,
                values[received.index],
                {offer: values[tonnes.index] for offer, tonnes in fuels.items()},
            )
            for pools, borrows, received, fuels in self.ships
        ]
        return Solution(choices, gap_eur if gap_eur < highspy.kHighsInf else None)

    def _at_a_vertex(self, values: list[float]) -> list[float]:
        """With the flags fixed, each amount is a sum of balances, so it is in whole grams."""
        highs = self.highs
        for flag in self.binaries:
            highs.changeColIntegrality(flag.index, highspy.HighsVarType.kContinuous)
            highs.changeColBounds(flag.index, *[round(values[flag.index])] * 2)
        highs.setOptionValue("time_limit", highspy.kHighsInf)
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getSolution().col_value if solved else values


def cheapest(ships: Sequence[Candidate], market: Market, seconds: float) -> Solution:
    return _Programme(ships, market).solve(seconds) if ships else Solution([], 0)
