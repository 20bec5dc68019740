"""One cost: the FuelEU penalty, and what each priced regime charges, in whole euros.

Amounts are stored and priced on reading, so a forecast never holds a company's prices.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO, rounded, total
from fueleu.rules.regime_interface import Regime
from fueleu.rules.regime_registry import priced_regimes

UnitPrices = Mapping[str, Decimal | None]
"""Euros for one unit, by the regime's key."""
SURRENDERED_WHOLE = "allowances"
"""The measure of the regimes whose units cannot be split."""


def whole_allowances(tonnes: Decimal) -> int:
    """The one rounding: of a company's total for a year, which is what it surrenders."""
    return int(rounded(tonnes))


@dataclass(frozen=True, slots=True)
class Bill:
    penalty_eur: Decimal | None = ZERO
    """None if FuelEU applies and gives no figure."""
    units: dict[str, Decimal] = field(default_factory=dict)
    """Each priced regime's headline, by its key."""

    @classmethod
    def of(cls, assessment: Assessment) -> "Bill":
        values = {one.key: assessment.headline_of(one).value for one in priced_regimes()}
        units = {key: value for key, value in values.items() if value is not None}
        return cls(assessment.total_penalty_eur if assessment.applies else ZERO, units)

    def times(self, factor: Decimal) -> "Bill":
        """Only the units: a penalty is not in proportion to the fuel."""
        return Bill(ZERO, {key: value * factor for key, value in self.units.items()})

    def __add__(self, other: "Bill") -> "Bill":
        keys = self.units | other.units
        units = {key: self.units.get(key, ZERO) + other.units.get(key, ZERO) for key in keys}
        penalties = self.penalty_eur, other.penalty_eur
        return Bill(None if None in penalties else total(filter(None, penalties)), units)

    def euros(self, key: str, prices: UnitPrices) -> Decimal | None:
        units, price = self.units.get(key, ZERO), prices.get(key)
        return None if price is None and units else rounded(units * (price or ZERO))

    def total_eur(self, prices: UnitPrices) -> Decimal:
        """Of the parts that are known."""
        parts = [self.penalty_eur, *(self.euros(key, prices) for key in self.units)]
        return total(filter(None, parts))


@dataclass(frozen=True, slots=True)
class Bills:
    """A ship-year's amounts, for the company that answers for it."""

    so_far: Bill
    forecast: Bill | None = None
    extremes: tuple[Bill, ...] = ()
    if_all_bought: Bill | None = None
    is_short: bool = False
    """Hours are lacking, and no forecast fills them."""
    trade_eur: Decimal = ZERO
    """Surplus bought from an outside pool, or sold to it if negative."""


@dataclass(frozen=True, slots=True)
class Charge:
    """One line of a cost. Its euros are None while its price or its figure is lacking."""

    so_far_eur: Decimal | None
    year_eur: Decimal | None
    regime: Regime[Any] | None = None
    """None for FuelEU."""
    so_far_units: Decimal = ZERO
    year_units: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class Cost:
    """Of a ship or a fleet. The year's figure is the forecast, or else the figure so far."""

    fueleu: Charge
    regimes: tuple[Charge, ...]
    so_far_eur: Decimal
    year_eur: Decimal
    low_eur: Decimal
    high_eur: Decimal
    if_all_bought_eur: Decimal
    """If certified fuel goes on being bought as in the last twelve months."""
    forecast_ships: int = 0
    short_ships: int = 0
    unknown_penalties: int = 0
    trade_eur: Decimal = ZERO

    @property
    def unpriced(self) -> list[Regime[Any]]:
        return [one.regime for one in self.regimes if one.regime and one.year_eur is None]

    @property
    def is_whole(self) -> bool:
        """Whether the totals have every part in them."""
        return not (self.unpriced or self.unknown_penalties)

    @property
    def without_trades(self) -> "Cost":
        return replace(self.shifted(-self.trade_eur, -self.trade_eur), trade_eur=ZERO)

    def shifted(self, so_far_eur: Decimal, year_eur: Decimal) -> "Cost":
        return replace(
            self,
            so_far_eur=self.so_far_eur + so_far_eur,
            year_eur=self.year_eur + year_eur,
            low_eur=self.low_eur + year_eur,
            high_eur=self.high_eur + year_eur,
            if_all_bought_eur=self.if_all_bought_eur + year_eur,
        )


def cost_of(bills: Bills, prices: UnitPrices) -> Cost:
    so_far, year = bills.so_far, bills.forecast or bills.so_far

    def total_of(bill: Bill) -> Decimal:
        return bill.total_eur(prices) + bills.trade_eur

    totals = [total_of(bill) for bill in (year, *bills.extremes)]
    regimes = (
        Charge(
            so_far.euros(regime.key, prices),
            year.euros(regime.key, prices),
            regime,
            so_far.units.get(regime.key, ZERO),
            year.units[regime.key],
        )
        for regime in priced_regimes()
        if regime.key in year.units
    )
    return Cost(
        Charge(so_far.penalty_eur, year.penalty_eur),
        tuple(regimes),
        total_of(so_far),
        totals[0],
        min(totals),
        max(totals),
        total_of(bills.if_all_bought or year),
        forecast_ships=int(bills.forecast is not None),
        short_ships=int(bills.is_short),
        unknown_penalties=int(year.penalty_eur is None),
        trade_eur=bills.trade_eur,
    )


def summed_costs(costs: Sequence[Cost]) -> Cost:
    """The range adds the ships' own, because a fleet's ships can all be out in the same way."""
    charges = [charge for cost in costs for charge in cost.regimes]
    by_regime = ([one for one in charges if one.regime is regime] for regime in priced_regimes())
    return Cost(
        Charge(
            total(cost.fueleu.so_far_eur or ZERO for cost in costs),
            total(cost.fueleu.year_eur or ZERO for cost in costs),
        ),
        tuple(_summed(own) for own in by_regime if own),
        total(cost.so_far_eur for cost in costs),
        total(cost.year_eur for cost in costs),
        total(cost.low_eur for cost in costs),
        total(cost.high_eur for cost in costs),
        total(cost.if_all_bought_eur for cost in costs),
        sum(cost.forecast_ships for cost in costs),
        sum(cost.short_ships for cost in costs),
        sum(cost.unknown_penalties for cost in costs),
        total(cost.trade_eur for cost in costs),
    )


def company_cost(costs: Sequence[Cost], prices: UnitPrices) -> Cost:
    """The sum of one company's ships, with its allowances made whole before they are priced."""
    cost = summed_costs(costs)
    charges = tuple(_made_whole(charge, prices) for charge in cost.regimes)
    pairs = list(zip(charges, cost.regimes, strict=True))
    return replace(cost, regimes=charges).shifted(
        total((new.so_far_eur or ZERO) - (old.so_far_eur or ZERO) for new, old in pairs),
        total((new.year_eur or ZERO) - (old.year_eur or ZERO) for new, old in pairs),
    )


def _made_whole(charge: Charge, prices: UnitPrices) -> Charge:
    regime = charge.regime
    if not regime or regime.measure != SURRENDERED_WHOLE:
        return charge
    so_far, year = (Decimal(whole_allowances(t)) for t in (charge.so_far_units, charge.year_units))
    charge = replace(charge, so_far_units=so_far, year_units=year)
    if (price := prices.get(regime.key)) is None:
        return charge
    return replace(charge, so_far_eur=rounded(so_far * price), year_eur=rounded(year * price))


def _summed(charges: Sequence[Charge]) -> Charge:
    return replace(
        charges[0],
        so_far_eur=_known_total(one.so_far_eur for one in charges),
        year_eur=_known_total(one.year_eur for one in charges),
        so_far_units=total(one.so_far_units for one in charges),
        year_units=total(one.year_units for one in charges),
    )


def _known_total(values: Iterable[Decimal | None]) -> Decimal | None:
    listed = list(values)
    return None if any(value is None for value in listed) else total(filter(None, listed))
