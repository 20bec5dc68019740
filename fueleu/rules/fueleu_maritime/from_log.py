"""Turns a year's log into the calculation of Annex I."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, total
from fueleu.rules.fueleu_maritime.calculation import (
    Calculation,
    figures_only,
    summed,
)
from fueleu.rules.fueleu_maritime.ice import IceClaim
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.fuels.certification import counted_lcv
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import IceClass, Zone
from fueleu.rules.voyages.activity import Activity, activity_of
from fueleu.rules.voyages.electricity import Electricity
from fueleu.rules.voyages.log_walk import LegActivity
from fueleu.rules.voyages.year_log import YearLog


def least_favourable_activity(
    records: ShipRecords,
    year: int,
    rules: RuleSet,
    electricity: Electricity,
    cuts: Sequence[datetime] = (),
    log: YearLog | None = None,
) -> Activity:
    """More scope is worse for a dirty voyage and better for a clean one, so both are tried."""
    log = log or YearLog(records, year)
    activity = activity_of(records, year, rules, cuts, log)
    if not any(
        leg.logged and not (leg.leg.origin and leg.leg.destination) for leg in activity.legs
    ):
        return activity

    def balance_g(candidate: Activity) -> Decimal:
        calculation = calculation_of(records, year, rules, candidate, electricity)
        return figures_only(calculation, rules).balance_g

    abroad = activity_of(replace(records, unknown_ports=Zone.THIRD_COUNTRY), year, rules, cuts, log)
    return min(activity, abroad, key=balance_g)


def calculation_of(
    records: ShipRecords, year: int, rules: RuleSet, activity: Activity, electricity: Electricity
) -> Calculation:
    in_scope_kwh = spare_kwh = ZERO
    for leg in (part.leg for part in activity.legs if part.leg.share.eligible):
        kwh = total(electricity.at(judged.stop).kwh for judged in leg.stops)
        in_scope_kwh += kwh * leg.share.value
        spare_kwh += kwh * (1 - leg.share.value)
    return Calculation(
        year,
        summed(burn for leg in activity.legs for burn in leg.burns()),
        in_scope_kwh,
        spare_kwh,
        allocation=records.allocation,
        wind_ratio=wind_ratio(records, year, rules) or ZERO,
        ice=_ice_claim(records, year, rules, activity.legs),
        subtarget=records.decisions.subtargets.get(year),
    )


def wind_ratio(records: ShipRecords, year: int, rules: RuleSet) -> Decimal | None:
    """A system in the plan by 31 December earns the whole year. None if the divisor is unknown."""
    day = date(year, 12, 31)
    plan = records.plan_on(day)
    if not plan.wind_power_kw:
        return ZERO
    installed = rules.wind.against_installed_power
    divisor = records.installed_power_kw(day) if installed else plan.propulsion_power_kw
    return plan.wind_power_kw / divisor if divisor else None


def _ice_claim(
    records: ShipRecords, year: int, rules: RuleSet, legs: Sequence[LegActivity]
) -> IceClaim | None:
    """A voyage counts if the plan in force at its start claims an ice class."""

    def energy_mj(leg: LegActivity, burnt: Iterable[tuple[Batch, Decimal]]) -> Decimal:
        whole_mj = total(t * GRAMS_PER_TONNE * counted_lcv(batch, rules) for batch, t in burnt)
        return whole_mj * leg.leg.share.value

    def burnt_mj(voyages: Sequence[tuple[LegActivity, IceClass]]) -> Decimal:
        return total(
            energy_mj(leg, ((burn.batch, burn.tonnes) for burn in leg.burns()))
            for leg, _ in voyages
        )

    claimed = [
        (leg, plan.ice_class)
        for leg in legs
        if (plan := records.plan_on(leg.known_span()[0].date())).claims_ice
        and plan.ice_class
        and not leg.leg.is_stay
    ]
    if not claimed:
        return None
    strong = [one for one in claimed if rules.ice and one[1] in rules.ice.design_classes]
    voyages_mj = burnt_mj(claimed)
    return IceClaim(
        (strong or claimed)[-1][1],
        distance_nm=total(leg.distance_nm * leg.leg.share.value for leg, _ in claimed),
        ice_distance_nm=total(leg.ice_distance_nm * leg.leg.share.value for leg, _ in claimed),
        voyage_energy_mj=voyages_mj,
        ice_energy_mj=total(energy_mj(leg, leg.ice_tonnes.items()) for leg, _ in claimed),
        part_in_class=burnt_mj(strong) / voyages_mj if strong and voyages_mj else ONE,
    )
