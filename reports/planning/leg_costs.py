"""What each voyage and port stay costs: its part of the year's penalty, and its allowances."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from fueleu.rules.assessment import Assessment
from fueleu.rules.ets.assessment import Ets, EtsLeg, assess_ets, with_eea_inside
from fueleu.rules.figures import ZERO, hours, total
from fueleu.rules.fueleu_maritime.balance import penalty_eur
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.fueleu_maritime.from_log import least_favourable_activity
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.rules.voyages.activity import activity_of
from fueleu.rules.voyages.coverage import Coverage, Span, cut_by, length_of
from fueleu.rules.voyages.electricity import electricity_of
from fueleu.rules.voyages.hours import Cover
from fueleu.rules.voyages.itinerary import LegLine, itinerary_by_share
from fueleu.web.scoping import Access
from reports.models import ShipYear
from reports.results.reading import current_results
from reports.results.recomputation import inputs_of, reloaded
from reports.workings import kept_for_year, kept_inputs
from ships.models import Ship


@dataclass(frozen=True, slots=True)
class CostedLeg:
    line: LegLine
    penalty_eur: Decimal | None
    """Negative for a leg that lowers the year's penalty. None in a year without FuelEU."""
    ets: tuple[EtsLeg, ...] | None
    """Several where the EU ETS has other ports of call. None in a year without it."""
    price_eur: Decimal | None = None
    """Of an allowance."""

    @property
    def title(self) -> str:
        if self.line.is_stay:
            return f"Stay at {self.line.origin}"
        origin, destination = self.line.origin, self.line.destination
        return f"{origin or 'An unknown port'} to {destination or 'an unknown port'}"

    @property
    def balance_g(self) -> Decimal | None:
        return None if self.penalty_eur is None else self.line.balance_g

    @property
    def ets_shares(self) -> list[Decimal]:
        return sorted({part.share for part in self.ets or ()})

    @property
    def allowances_t(self) -> Decimal | None:
        return None if self.ets is None else total(part.allowances_t for part in self.ets)

    @property
    def allowances_eur(self) -> Decimal | None:
        return priced(self.allowances_t, self.price_eur)


def priced(allowances_t: Decimal | None, price_eur: Decimal | None) -> Decimal | None:
    return None if allowances_t is None or price_eur is None else allowances_t * price_eur


def allowance_price_for(ship_year: ShipYear, user: Any) -> Decimal | None:
    """A price is its company's own, so a ship's buyer sees earlier years at the buyer's."""
    is_own = ship_year.allows(user, Access.VIEW)
    return (ship_year.company if is_own else ship_year.ship.company).allowance_price_eur


def hours_within(coverage: Coverage | None, cover: Cover, spans: Sequence[Span]) -> Decimal:
    parts = cut_by(coverage.of(cover) if coverage else (), spans)
    return hours(length_of(part for part, inside in parts if inside))


@contextmanager
def current_year(ship_year: ShipYear) -> Iterator[ShipYear]:
    """Inside it, the year's result and the ship's records belong together."""
    with current_results(Ship.objects.filter(pk=ship_year.ship_id)):
        yield reloaded(ship_year)


def current_with_inputs(ship_year: ShipYear) -> tuple[ShipYear, Inputs]:
    with current_year(ship_year) as current:
        return current, inputs_of(current)


def costs_of(current: ShipYear, price_eur: Decimal | None) -> list[CostedLeg]:
    def costed() -> list[CostedLeg]:
        if not (assessment := current.assessment):
            return []
        result = fueleu_result_of(assessment)
        return costed_legs(kept_inputs(current), result, price_eur, known_ets=assessment.ets)

    return kept_for_year(current, "legs", list[CostedLeg], costed, given=price_eur)


def costed_legs(
    inputs: Inputs,
    result: Result | None,
    price_eur: Decimal | None = None,
    cuts: Sequence[datetime] = (),
    known_ets: Ets | None = None,
) -> list[CostedLeg]:
    """They add up to the year's own balance, its penalty and its allowances.

    A leg that spans one of the `cuts` comes in two parts. `known_ets` spares computing it again.
    """
    lines = _lines(inputs, result, cuts)
    eur_per_g = _penalty_per_gram(result, inputs.rules) if result else None
    ets = known_ets if known_ets and _lie_within(known_ets.legs, lines) else _cut_to(lines, inputs)
    parts: list[list[EtsLeg]] = [[] for _ in lines]
    for leg in ets.legs if ets else ():
        parts[_index_at(lines, leg.start)].append(leg)
    return [
        CostedLeg(
            line,
            None if eur_per_g is None else line.balance_g * eur_per_g,
            tuple(own_parts) if ets else None,
            price_eur,
        )
        for line, own_parts in zip(lines, parts, strict=True)
    ]


def balances_by_share(inputs: Inputs, assessment: Assessment) -> list[Decimal | None]:
    """What the Voyages page gives each of `assessment.legs`, whose own balance is spread evenly.

    None for a leg that an earlier release froze, and that today's rules read differently.
    """
    result = fueleu_result_of(assessment)
    try:
        lines = _lines(inputs, result, ()) if result else ()
    except KeyError:  # The frozen result has no rate for a fuel as today's rules class it.
        lines = ()
    balances = {(line.start, line.end): line.balance_g for line in lines}
    return [balances.get((leg.start, leg.end)) for leg in assessment.legs]


def _lines(inputs: Inputs, result: Result | None, cuts: Sequence[datetime]) -> tuple[LegLine, ...]:
    """In a year without FuelEU, the ports of call and the shares are those of the EU ETS."""
    records, year, rules = inputs.records, inputs.year, inputs.rules
    electricity = electricity_of(records, year)
    if result:
        activity = least_favourable_activity(records, year, rules, electricity, cuts)
    else:
        rules = replace(inputs.ets_rules.fueleu, scope=inputs.ets_rules.scope)
        activity = activity_of(with_eea_inside(records, inputs.ets_rules), year, rules, cuts)
    return itinerary_by_share(activity.legs, electricity, result, rules)


def _penalty_per_gram(result: Result, rules: RuleSet) -> Decimal:
    """Before banking, borrowing and pooling. Zero in a year of surplus."""
    years_before = result.carried.penalty_years_before
    year_eur = penalty_eur(result.balance_g, result.intensity, rules, years_before)
    return year_eur / result.balance_g if year_eur else ZERO


def _lie_within(ets_legs: Sequence[EtsLeg], lines: Sequence[LegLine]) -> bool:
    """False where the regimes disagree on a port of call, so that one leg spans several."""
    return all(
        (index := _index_at(lines, leg.start)) >= 0 and leg.end <= lines[index].end
        for leg in ets_legs
    )


def _cut_to(lines: Sequence[LegLine], inputs: Inputs) -> Ets | None:
    cuts = [edge for line in lines for edge in (line.start, line.end)]
    return assess_ets(inputs.records, inputs.year, inputs.ets_rules, inputs.handovers, cuts)[0]


def _index_at(lines: Sequence[LegLine], time: datetime) -> int:
    return bisect_right(lines, time, key=lambda line: line.start) - 1


def fueleu_result_of(assessment: Assessment) -> Result | None:
    """None also for a year that only holds what was banked or borrowed."""
    return assessment.result if assessment.legs else None
