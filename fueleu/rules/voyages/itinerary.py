"""The year leg by leg, with the balance as it builds up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby

from fueleu.rules.figures import GRAMS_PER_TONNE, MJ_PER_KWH, ZERO, fraction, total
from fueleu.rules.fueleu_maritime.calculation import FuelUse, Result
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.fuels.certification import counted_lcv
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import Place
from fueleu.rules.vocabulary import Consumer
from fueleu.rules.voyages.electricity import Electricity
from fueleu.rules.voyages.legs import Share
from fueleu.rules.voyages.log_walk import LegActivity


@dataclass(frozen=True, slots=True)
class LegLine:
    start: datetime
    end: datetime
    is_stay: bool
    origin: Place | None
    destination: Place | None
    via: tuple[str, ...]
    record: str | None
    share: Share
    provisional: bool
    crosses_new_year: bool
    distance_nm: Decimal
    fuel_t: Decimal
    shore_power_kwh: Decimal
    in_scope_mj: Decimal
    balance_g: Decimal


@dataclass(frozen=True, slots=True)
class _Rates:
    """Grams of balance for a unit that the share takes in, and for one that it leaves out."""

    inside: Decimal = ZERO
    outside: Decimal = ZERO

    @classmethod
    def of(cls, grams: Decimal, eligible: Decimal, in_scope: Decimal, used: Decimal) -> "_Rates":
        """What was left out bears only as much as the allocation drew from it."""
        drawn = used - in_scope if used > in_scope and eligible > in_scope else ZERO
        outside_g = grams * drawn / used if drawn else ZERO
        return cls(
            (grams - outside_g) / in_scope if in_scope else ZERO,
            outside_g / (eligible - in_scope) if drawn else ZERO,
        )

    def at(self, share: Decimal) -> Decimal:
        if self.inside == self.outside:
            return self.inside
        return self.inside * share + self.outside * (1 - share)


_FuelRates = dict[tuple[Batch, Consumer], _Rates]


def itinerary(
    legs: Sequence[LegActivity], electricity: Electricity, result: Result, rules: RuleSet
) -> tuple[LegLine, ...]:
    """Allocation is annual, so a fuel's part of the balance is spread over the legs that burnt it.

    The legs therefore add up to the year's balance. Issued statements hold these lines, in which
    every tonne of a fuel weighs the same.
    """
    drawn = list(_drawn_kwh(legs, electricity))
    per_tonne = {
        key: grams / total(use.eligible_t for use in uses)
        for key, (grams, uses) in _balances(result).items()
    }
    eligible_kwh = total(k for k, leg in zip(drawn, legs, strict=True) if leg.leg.share.eligible)
    per_kwh = result.limit * result.shore_power_mj / eligible_kwh if eligible_kwh else ZERO
    fuel_rates = {key: _Rates(grams, grams) for key, grams in per_tonne.items()}
    return _lines(legs, drawn, rules, fuel_rates, _Rates(per_kwh, per_kwh))


def itinerary_by_share(
    legs: Sequence[LegActivity], electricity: Electricity, result: Result | None, rules: RuleSet
) -> tuple[LegLine, ...]:
    """For costs: a tonne weighs by its leg's share. Without a result, every balance is zero."""
    drawn = list(_drawn_kwh(legs, electricity))
    if result is None:
        return _lines(legs, drawn, rules, defaultdict(_Rates), _Rates())
    fuel_rates = {
        key: _Rates.of(
            grams,
            total(use.eligible_t for use in uses),
            total(use.in_scope_t for use in uses),
            total(use.allocated_t for use in uses),
        )
        for key, (grams, uses) in _balances(result).items()
    }
    shares = [(kwh, part.leg.share) for kwh, part in zip(drawn, legs, strict=True)]
    shore_rates = _Rates.of(
        result.limit * result.shore_power_mj,
        total(kwh for kwh, share in shares if share.eligible),
        total(kwh * share.value for kwh, share in shares),
        result.shore_power_mj / MJ_PER_KWH,
    )
    return _lines(legs, drawn, rules, fuel_rates, shore_rates)


def _lines(
    legs: Sequence[LegActivity],
    drawn: Sequence[Decimal],
    rules: RuleSet,
    fuel_rates: _FuelRates,
    shore_rates: _Rates,
) -> tuple[LegLine, ...]:
    lines = []
    for part, kwh in zip(legs, drawn, strict=True):
        leg, (start, end), burns = part.leg, part.known_span(), list(part.burns())
        if start == end and not kwh:
            continue
        fuel_mj = total(b.tonnes * GRAMS_PER_TONNE * counted_lcv(b.batch, rules) for b in burns)
        balance_g = total(b.tonnes * fuel_rates[b.batch, b.consumer].at(b.share) for b in burns)
        per_kwh = shore_rates.at(leg.share.value)
        passed = () if leg.is_stay else leg.stops
        lines.append(
            LegLine(
                start,
                end,
                leg.is_stay,
                leg.origin,
                leg.destination,
                via=tuple(f"{judged.stop.place}: {judged.passed_because}" for judged in passed),
                record=f"stop/{leg.stops[0].stop.id}" if leg.is_stay else None,
                share=leg.share,
                provisional=part.is_open and not (leg.is_stay or leg.yard_voyage),
                crosses_new_year=not part.is_open and (start, end) != (leg.start, leg.end),
                distance_nm=part.distance_nm,
                fuel_t=total(part.tonnes.values()),
                shore_power_kwh=kwh,
                in_scope_mj=(fuel_mj + kwh * MJ_PER_KWH) * leg.share.value,
                balance_g=balance_g + (kwh * per_kwh if leg.share.eligible else ZERO),
            )
        )
    return tuple(lines)


def _drawn_kwh(legs: Sequence[LegActivity], electricity: Electricity) -> Iterator[Decimal]:
    """A leg that is cut into parts shares its shore power among them by time."""
    for _, group in groupby(legs, key=lambda part: id(part.leg)):
        parts = list(group)
        kwh = total(electricity.at(judged.stop).kwh for judged in parts[0].leg.stops)
        lengths = [
            max(end - start, timedelta()) for start, end in map(LegActivity.known_span, parts)
        ]
        whole = sum(lengths, timedelta())
        for length in lengths:
            yield kwh * fraction(length, whole) if whole else kwh / len(parts)


def _balances(result: Result) -> dict[tuple[Batch, Consumer], tuple[Decimal, list[FuelUse]]]:
    """Each fuel's part of the year's balance, in grams, with its uses."""
    rewarded_mj = result.shore_power_mj + total(
        use.allocated_mj * use.factors.reward for use in result.fuels
    )
    scale = result.wind_factor * result.energy_mj / rewarded_mj if rewarded_mj else ZERO
    grouped: dict[tuple[Batch, Consumer], list[FuelUse]] = defaultdict(list)
    for use in result.fuels:
        grouped[use.batch, use.consumer].append(use)
    return {
        key: (
            total(use.allocated_mj * result.limit - use.emissions_g * scale for use in uses),
            uses,
        )
        for key, uses in grouped.items()
    }
