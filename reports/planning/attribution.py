"""Splits a year's balance, penalty and allowances among periods of it, so that they add up."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.assessment import least_favourable_activity
from fueleu.rules.ets.assessment import assess_ets
from fueleu.rules.figures import ZERO, hours, total
from fueleu.rules.fueleu_maritime.balance import penalty_eur
from fueleu.rules.fueleu_maritime.calculation import Result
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
    left = list(spans)
    for first, last in holes:
        sides = ((start, min(end, first), max(start, last), end) for start, end in left)
        left = [span for a, b, c, d in sides for span in ((a, b), (c, d)) if span[0] < span[1]]
    return left


def within(spans: Iterable[Span], outer: Span) -> list[Span]:
    clipped = ((max(start, outer[0]), min(end, outer[1])) for start, end in spans)
    return [(start, end) for start, end in clipped if start < end]


def whole_year(year: int) -> Span:
    return new_year(year), new_year(year + 1)


def _holds(spans: Sequence[Span], start: datetime, end: datetime) -> bool:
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
    own_eur = penalty_eur(
        result.balance_g, result.intensity, rules, result.carried.penalty_years_before
    )
    eur_per_g = own_eur / result.balance_g if own_eur else ZERO
    parts = []
    for name, spans in periods:
        own = tuple(leg for leg in legs if _holds(spans, leg.start, leg.end))
        balance_g = total(leg.balance_g for leg in own)
        charged = (leg for leg in (ets.legs if ets else ()) if _holds(spans, leg.start, leg.end))
        allowances_t = total(leg.allowances_t for leg in charged)
        parts.append(
            Part(
                name,
                hours(sum((end - start for start, end in spans), timedelta())) / 24,
                total(leg.in_scope_mj for leg in own),
                balance_g,
                balance_g * eur_per_g,
                allowances_t if ets else None,
                own,
            )
        )
    return parts
