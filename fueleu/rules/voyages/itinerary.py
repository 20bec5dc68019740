"""The year leg by leg, with the balance as it builds up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby

from fueleu.rules.figures import GRAMS_PER_TONNE, MJ_PER_KWH, ZERO, fraction, total
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.fuels.certification import counted_lcv
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import Place
from fueleu.rules.vocabulary import Consumer
from fueleu.rules.voyages.activity import LegActivity
from fueleu.rules.voyages.electricity import Electricity
from fueleu.rules.voyages.legs import Share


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


def itinerary(
    legs: Sequence[LegActivity], electricity: Electricity, result: Result, rules: RuleSet
) -> tuple[LegLine, ...]:
    """Allocation is annual, so a fuel's part of the balance is spread over the legs that burnt it.

    The legs therefore add up to the year's balance.
    """
    per_tonne, per_shore_mj = _balance_rates(result)
    drawn = list(_drawn_kwh(legs, electricity))
    eligible_kwh = total(k for k, leg in zip(drawn, legs, strict=True) if leg.leg.share.eligible)
    per_kwh = per_shore_mj * result.shore_power_mj / eligible_kwh if eligible_kwh else ZERO
    lines = []
    for part, kwh in zip(legs, drawn, strict=True):
        leg, (start, end), burns = part.leg, part.known_span(), list(part.burns())
        if start == end and not kwh:
            continue
        fuel_mj = total(b.tonnes * GRAMS_PER_TONNE * counted_lcv(b.batch, rules) for b in burns)
        balance_g = total(b.tonnes * per_tonne[b.batch, b.consumer] for b in burns)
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


def _balance_rates(result: Result) -> tuple[dict[tuple[Batch, Consumer], Decimal], Decimal]:
    """Grams of balance for an eligible tonne of each fuel, and for an allocated MJ from shore."""
    rewarded_mj = result.shore_power_mj + total(
        use.allocated_mj * use.factors.reward for use in result.fuels
    )
    scale = result.wind_factor * result.energy_mj / rewarded_mj if rewarded_mj else ZERO
    grams: dict[tuple[Batch, Consumer], Decimal] = defaultdict(Decimal)
    tonnes: dict[tuple[Batch, Consumer], Decimal] = defaultdict(Decimal)
    for use in result.fuels:
        grams[use.batch, use.consumer] += use.allocated_mj * result.limit - use.emissions_g * scale
        tonnes[use.batch, use.consumer] += use.eligible_t
    return {key: grams[key] / tonnes[key] for key in grams}, result.limit
