"""Annex III: whether a technology on board can stand in for shore power."""

from datetime import date
from decimal import Decimal

from fueleu.rules.figures import ZERO, grouped
from fueleu.rules.parameters import ShorePowerRules
from fueleu.rules.records import ShipRecords, ZeroEmissionTechnology
from fueleu.rules.vocabulary import Technology


def berth_demand_kw(records: ShipRecords, day: date, rules: ShorePowerRules) -> Decimal | None:
    """Article 8(3)(e): the plan's figure, or else a share of the main engines' rating."""
    if stated := records.plan_on(day).berth_demand_kw:
        return stated
    main_kw = records.main_engine_power_kw(day)
    return main_kw and main_kw * rules.default_demand_share_of_main_engines


def unmet_criterion(
    installation: ZeroEmissionTechnology,
    demand_kw: Decimal | None,
    rules: ShorePowerRules,
    stay_hours: Decimal = ZERO,
) -> str:
    """The first criterion that the technology fails; empty if it meets them all."""
    if installation.kind is Technology.FUEL_CELL:
        if rules.fuel_cells_need_renewable_fuel and not installation.renewable_fuel:
            return "its fuel cells do not run wholly on renewable and low-carbon fuel"
        if not installation.emission_free:  # Article 3(7); the proposal's Article 3(g)
            return "its fuel cells are not free of CO2, CH4, N2O, SOx, NOx and particulates"
    if demand_kw is None:
        return "the ship's demand at berth is unknown"
    if installation.power_kw < demand_kw:
        return (
            f"its {grouped(installation.power_kw)} kW is below the {grouped(demand_kw)} kW needed"
        )
    needed_kwh = demand_kw * stay_hours
    if installation.kind is Technology.STORAGE and (installation.capacity_kwh or 0) < needed_kwh:
        return f"it stores less than the {grouped(needed_kwh)} kWh that the stay needs"
    return installation.why_unproven
