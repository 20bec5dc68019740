"""A stop without a purpose is a port of call, which blocks where the other reading costs more.

`Readings` proposes the stops to pass, and the year is then computed in full without them.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

from fueleu.rules.assessment import Assessment
from fueleu.rules.checks.stakes import Stakes, with_purposes
from fueleu.rules.ets.assessment import Ets, assess_ets, ets_share_of, with_eea_inside
from fueleu.rules.figures import GRAMS_PER_TONNE, MJ_PER_KWH, ZERO, grouped, moment, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.vocabulary import Allocation, Purpose
from fueleu.rules.voyages.activity import activity_of
from fueleu.rules.voyages.calls import PURPOSE_MISSING, judge_stops
from fueleu.rules.voyages.electricity import electricity_of
from fueleu.rules.voyages.legs import every_leg, share_of
from fueleu.rules.voyages.readings import Load, Readings

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs

LEAST_EUR = Decimal(1)
LEAST_ALLOWANCES_T = Decimal("0.01")
MOST_NAMED = 3
MOST_TRIED = 4

Reading = tuple[Decimal, frozenset[int]]
"""What it costs more, and the ids of the stops that it passes."""
NO_COSTLIER: Reading = (ZERO, frozenset())


def weigh_missing_purposes(
    findings: Sequence[Finding], inputs: "Inputs", assessment: Assessment
) -> list[Finding]:
    """One blocking finding takes the place of the warnings about the stops that matter."""
    if all(stop.purposes for stop in inputs.records.stops):
        return list(findings)
    doubtful = {
        judged.stop.id
        for judged in judge_stops(inputs.records, inputs.rules.scope)
        if any(finding.code == PURPOSE_MISSING for finding in judged.findings)
    }
    for_fueleu = for_ets = NO_COSTLIER
    if doubtful and assessment.calculation and assessment.result:
        stakes = Stakes(inputs.records, inputs.rules, assessment.calculation, assessment.result)
        for_fueleu = _costliest_for_fueleu(stakes, doubtful)
    if doubtful and assessment.ets:
        for_ets = _costliest_for_ets(inputs, assessment.ets, doubtful)
    if not (passed := for_fueleu[1] | for_ets[1]):
        return list(findings)
    replaced = {f"stop/{stop_id}" for stop_id in passed}
    return [
        _blocking(inputs, passed, euros=for_fueleu[0], allowances_t=for_ets[0]),
        *(f for f in findings if not (f.code.endswith(PURPOSE_MISSING) and f.record in replaced)),
    ]


def _costliest_for_fueleu(stakes: Stakes, doubtful: set[int]) -> Reading:
    records, scope = stakes.records, stakes.rules.scope
    shares = partial(share_of, year=stakes.calculation.year, records=records, scope=scope)
    readings = Readings(every_leg(records, scope), doubtful, shares)
    proposed = [*map(readings.costliest, _deficits_g(stakes)), frozenset(doubtful)]
    priced = (
        (stakes.if_records_were(with_purposes(records, passed, Purpose.OTHER)) or ZERO, passed)
        for passed in dict.fromkeys(filter(None, proposed))
    )
    return _costliest(list(priced), LEAST_EUR)


def _deficits_g(stakes: Stakes) -> Iterator[list[Load]]:
    """Each leg's part in the deficit, once for each intensity at which scope may be filled."""
    records, rules, result = stakes.records, stakes.rules, stakes.result
    electricity = electricity_of(records, result.year)
    parts = activity_of(records, result.year, rules).legs
    factors = {
        key: factors_of(key[0], key[1], rules, result.year, key[2], stakes.calculation.gwp)
        for key in {key for part in parts for key in part.tonnes}
    }
    intensities = {key: one.wtw * result.wind_factor / one.reward for key, one in factors.items()}
    supplies = {}
    for part in parts:
        kwh = total(electricity.at(judged.stop).kwh for judged in part.leg.stops)
        supplies[part.start] = [(kwh * MJ_PER_KWH, ZERO)] + [
            (tonnes * GRAMS_PER_TONNE * factors[key].lcv, intensities[key])
            for key, tonnes in part.tonnes.items()
        ]
    yield [
        Load(start, total(mj * (intensity - result.limit) for mj, intensity in used))
        for start, used in supplies.items()
    ]
    if result.allocation is not Allocation.BEST:
        return
    # The best allocation fills more scope with its last fuel, and cleaner fuel displaces that.
    # Which fuel is last depends on the reading, so a few are tried, from the dirtiest down.
    for last in sorted({round(one, 1) for one in intensities.values()}, reverse=True)[:MOST_TRIED]:
        yield [
            Load(
                start,
                total(mj for mj, _ in used) * (last - result.limit),
                total(mj * min(intensity - last, ZERO) for mj, intensity in used),
            )
            for start, used in supplies.items()
        ]


def _costliest_for_ets(inputs: "Inputs", ets: Ets, doubtful: set[int]) -> Reading:
    rules, year = inputs.ets_rules, inputs.year
    records = with_eea_inside(inputs.records, rules)
    shares = partial(ets_share_of, year=year, records=records, rules=rules)
    readings = Readings(every_leg(records, rules.scope), doubtful, shares)
    proposed = readings.costliest(Load(leg.start, leg.chargeable_t) for leg in ets.legs)
    # The search does not see that an exempt voyage takes its stays with it, so try those alone.
    exempt = [leg for leg in ets.legs if leg.reason.startswith("Exempt")]
    starts = [leg.start for leg in sorted(exempt, key=lambda leg: -leg.chargeable_t)]
    by_start = {stop.start: frozenset({stop.id}) for stop in records.stops if stop.id in doubtful}
    alone = [by_start[start] for start in starts if start in by_start][:MOST_TRIED]
    priced = []
    for passed in dict.fromkeys(filter(None, [proposed, frozenset(doubtful), *alone])):
        other, _ = assess_ets(with_purposes(records, passed, Purpose.OTHER), year, rules)
        priced.append((other.allowances_t - ets.allowances_t if other else ZERO, passed))
    return _costliest(priced, LEAST_ALLOWANCES_T)


def _costliest(readings: Sequence[Reading], least: Decimal) -> Reading:
    costlier = (reading for reading in readings if reading[0] >= least)
    return max(costlier, key=lambda one: (round(one[0], 2), -len(one[1])), default=NO_COSTLIER)


def _blocking(
    inputs: "Inputs", passed: frozenset[int], euros: Decimal, allowances_t: Decimal
) -> Finding:
    stops = sorted((s for s in inputs.records.stops if s.id in passed), key=lambda s: s.start)
    named = "; ".join(f"{stop.place} on {moment(stop.start)}" for stop in stops[:MOST_NAMED])
    if len(stops) > MOST_NAMED:
        named += f"; and {len(stops) - MOST_NAMED} more"
    costs = [f"EUR {grouped(euros)} more under FuelEU"] if euros else []
    costs += [f"{grouped(allowances_t, 1)} t more in EU ETS allowances"] if allowances_t else []
    cost = " and ".join(costs)
    if len(stops) == 1:
        message = (
            f"The stop at {named} has no purpose, so it counts as a port of call. If no cargo or "
            f"passengers moved there, the year costs {cost}. Give its purpose."
        )
    else:
        message = (
            f"{len(stops)} stops have no purpose, so they count as ports of call: {named}. If no "
            f"cargo or passengers moved there, the year can cost {cost}. Give their purposes."
        )
    return Finding(
        PURPOSE_MISSING, Severity.BLOCKING, message, euros or None, record=f"stop/{stops[0].id}"
    )
