"""Splits a year's balance, penalty and allowances among periods of it, so that they add up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, hours, rounded, total
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import new_year
from fueleu.rules.uk_ets.regime import UkEtsRegime
from fueleu.rules.voyages.electricity import Span
from fueleu.rules.voyages.itinerary import LegLine
from reports.planning.leg_costs import CostedLeg, costed_legs, priced


@dataclass(frozen=True, slots=True)
class Part:
    name: str
    days: Decimal
    in_scope_mj: Decimal | None
    balance_g: Decimal | None
    exposure_eur: Decimal | None
    allowances_t: Decimal | None
    legs: tuple[LegLine, ...] = ()
    allowances_eur: Decimal | None = None
    costs: tuple[CostedLeg, ...] = ()
    spans: tuple[Span, ...] = ()
    uk_allowances_t: Decimal = ZERO
    """Before the operator's fuel claims. They are not in the cost."""

    @property
    def cost_eur(self) -> Decimal | None:
        """The sum of the two amounts as they are printed. None while allowances have no price."""
        if self.allowances_t is not None and self.allowances_eur is None:
            return None
        return rounded(self.exposure_eur or ZERO) + rounded(self.allowances_eur or ZERO)


def without(spans: Iterable[Span], holes: Iterable[Span]) -> list[Span]:
    remaining = list(spans)
    for hole_start, hole_end in holes:
        pieces = (
            piece
            for start, end in remaining
            for piece in ((start, min(end, hole_start)), (max(start, hole_end), end))
        )
        remaining = [(start, end) for start, end in pieces if start < end]
    return remaining


def within(spans: Iterable[Span], outer: Span) -> list[Span]:
    clipped = ((max(start, outer[0]), min(end, outer[1])) for start, end in spans)
    return [(start, end) for start, end in clipped if start < end]


def whole_year(year: int) -> Span:
    return new_year(year), new_year(year + 1)


def _covers_midpoint(spans: Sequence[Span], start: datetime, end: datetime) -> bool:
    middle = start + (end - start) / 2
    return any(first <= middle < last for first, last in spans)


def attributed(
    inputs: Inputs,
    result: Result | None,
    periods: Sequence[tuple[str, list[Span]]],
    price_eur: Decimal | None = None,
) -> list[Part]:
    """A period gets the balance of the fuel burnt in it, and the year's penalty in proportion.

    What was banked, borrowed or pooled is in none of them. Without a result it has only ETS.
    """
    cuts = sorted({edge for _, spans in periods for span in spans for edge in span})
    year_costs = costed_legs(inputs, result, price_eur, cuts)
    has_ets = any(cost.ets is not None for cost in year_costs)
    uk_ets = UkEtsRegime().assess(inputs, cuts)[0]
    uk_legs = uk_ets.legs if uk_ets else ()
    parts = []
    for name, spans in periods:
        costs = [one for one in year_costs if _covers_midpoint(spans, one.line.start, one.line.end)]
        allowances_t = total(cost.allowances_t or ZERO for cost in costs) if has_ets else None
        parts.append(
            Part(
                name,
                hours(sum((end - start for start, end in spans), timedelta())) / 24,
                total(cost.line.in_scope_mj for cost in costs) if result else None,
                total(cost.line.balance_g for cost in costs) if result else None,
                total(cost.penalty_eur or ZERO for cost in costs) if result else None,
                allowances_t,
                tuple(cost.line for cost in costs),
                priced(allowances_t, price_eur),
                tuple(costs),
                tuple(spans),
                total(
                    leg.tally.allowances_t
                    for leg in uk_legs
                    if _covers_midpoint(spans, leg.start, leg.end)
                ),
            )
        )
    return parts
