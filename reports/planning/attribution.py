"""Splits a year's balance, penalty and allowances among periods of it, so that they add up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.ets.assessment import assess_ets
from fueleu.rules.figures import ZERO, hours, total
from fueleu.rules.fueleu_maritime.balance import penalty_eur
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.fueleu_maritime.from_log import least_favourable_activity
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import new_year
from fueleu.rules.voyages.electricity import Span, electricity_of
from fueleu.rules.voyages.itinerary import LegLine, itinerary


@dataclass(frozen=True, slots=True)
class Part:
    name: str
    days: Decimal
    in_scope_mj: Decimal
    balance_g: Decimal
    exposure_eur: Decimal
    allowances_t: Decimal | None
    legs: tuple[LegLine, ...] = ()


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
    inputs: Inputs, result: Result, periods: Sequence[tuple[str, list[Span]]]
) -> list[Part]:
    """A period gets the balance of the fuel burnt in it, and the year's penalty in proportion.

    What was banked, borrowed or pooled is in none of them.
    """
    records, year, rules = inputs.records, inputs.year, inputs.rules
    cuts = sorted({edge for _, spans in periods for span in spans for edge in span})
    electricity = electricity_of(records, year)
    activity = least_favourable_activity(records, year, rules, electricity, cuts)
    legs = itinerary(activity.legs, electricity, result, rules)
    ets, _ = assess_ets(records, year, inputs.ets_rules, cuts=cuts)
    year_penalty_eur = penalty_eur(
        result.balance_g, result.intensity, rules, result.carried.penalty_years_before
    )
    eur_per_g = year_penalty_eur / result.balance_g if year_penalty_eur else ZERO
    parts = []
    for name, spans in periods:
        period_legs = tuple(leg for leg in legs if _covers_midpoint(spans, leg.start, leg.end))
        balance_g = total(leg.balance_g for leg in period_legs)
        ets_legs = (
            leg for leg in (ets.legs if ets else ()) if _covers_midpoint(spans, leg.start, leg.end)
        )
        allowances_t = total(leg.allowances_t for leg in ets_legs)
        parts.append(
            Part(
                name,
                hours(sum((end - start for start, end in spans), timedelta())) / 24,
                total(leg.in_scope_mj for leg in period_legs),
                balance_g,
                balance_g * eur_per_g,
                allowances_t if ets else None,
                period_legs,
            )
        )
    return parts
