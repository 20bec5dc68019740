"""The IMO's Carbon Intensity Indicator, as a regime."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from fueleu.rules.cii.assessment import Cii, assess_cii
from fueleu.rules.cii.steps import cii_working
from fueleu.rules.figures import plain, total
from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from fueleu.rules.inputs import Inputs
from fueleu.rules.regime_interface import Headline, Regime, Sheets
from fueleu.rules.steps import Step
from fueleu.rules.voyages.electricity import electricity_of


class CiiRegime(Regime[Cii]):
    key = "cii"
    result_type = Cii
    title = "CII"
    full_title = "IMO CII"
    headline_label = "CII, corrected"
    places = 3
    is_rated = True
    fleet_template = "reports/regimes/cii_fleet_tile.html"

    def assess(self, inputs: Inputs) -> tuple[Cii | None, list[Finding]]:
        return assess_cii(inputs.records, inputs.year, inputs.cii_rules, inputs.earlier_ratings)

    def headline(self, result: Cii) -> Headline:
        return Headline(result.corrected, result.rating or "")

    def steps(self, result: Cii, year: int) -> Iterator[Step]:
        return cii_working(result, year)

    def json(self, result: Cii) -> Json:
        return {
            "attained": figure(result.attained, 8),
            "corrected": figure(result.corrected, 8),
            "required": figure(result.required, 8),
            "rating": result.rating,
            "partial": result.is_partial,
            "indicator": result.indicator,
            "reference": figure(result.reference, 8),
            "boundaries": [figure(limit, 8) for limit in result.boundaries],
            "co2_t": figure(result.totals.co2_t, 6),
            "distance_nm": figure(result.totals.distance_nm, 3),
            "needs_corrective_action": result.needs_corrective_action,
            "trial_indicators": {name: figure(value, 8) for name, value in result.trials},
        }

    def sheets(self, result: Cii | None, inputs: Inputs, imo: str) -> Sheets:
        return {"IMO DCS": _dcs_rows(result, inputs, imo)}


def _dcs_rows(cii: Cii | None, inputs: Inputs, imo: str) -> Iterator[tuple[Any, ...]]:
    """The items of MARPOL Annex VI, Appendix IX. The flag State files them in its own form."""
    yield "Item", "Detail", "Value"
    if cii is None:
        return
    year, records = inputs.year, inputs.records
    plan = records.plan_on(date(year, 12, 31))
    yield "IMO number", None, imo
    yield "Period", "Partial log" if cii.is_partial else None, f"{year}-01-01 to {year}-12-31"
    yield "Ship type", None, cii.cii_type.label
    yield "Gross tonnage", None, records.gross_tonnage
    yield "Deadweight (t)", None, records.particulars.deadweight
    yield "Main engine power (kW)", None, records.main_engine_power_kw(date(year, 12, 31))
    yield "Ice class", None, plan.ice_class
    for line in cii.fuels:
        yield (
            "Fuel (t)",
            f"{line.carbon.name}; {line.consumers}; Cf {plain(line.carbon.cf)}",
            line.tonnes,
        )
    for line in cii.not_under_way:
        yield "Of which not under way (t)", line.carbon.name, line.tonnes
    yield "Distance (nm)", None, cii.totals.distance_nm
    yield "Hours under way", None, cii.hours_under_way
    yield (
        "Shore power (kWh)",
        None,
        total(d.kwh for d in electricity_of(records, year).by_stop.values()),
    )
    for unit, miles in cii.carried_miles:
        yield "Transport work", f"{unit}-miles", miles
    yield "Required CII", cii.indicator, cii.required
    yield "Attained CII", "Before corrections", cii.attained
    yield "Attained CII", "After corrections", cii.corrected
    yield "Rating", None, cii.rating
    for name, value in cii.trials:
        yield "Trial indicator", name, value
