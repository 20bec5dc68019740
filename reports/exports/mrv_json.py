"""A ship-year's EU MRV figures as JSON, for `fueleu report` and the API."""

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO
from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from fueleu.rules.mrv.assessment import assess_mrv
from fueleu.rules.mrv.cargo import Measure
from fueleu.rules.mrv.emissions import Emissions
from fueleu.rules.mrv.figures import Indicator, LegKind, Mrv
from reports.filings.mrv.subject import cargo_facts_of
from reports.results.recomputation import inputs_of, standalone_inputs
from ships.models import Ship


def mrv_json(ship: Ship, assessment: Assessment) -> tuple[Json | None, list[Finding]]:
    """With the findings that say why it, or its transport work, is null."""
    stored = ship.years.filter(year=assessment.year).first()
    inputs = inputs_of(stored) if stored else standalone_inputs(ship, assessment.year, None)
    mrv, findings = assess_mrv(inputs, cargo_facts_of(ship))
    return _figures_json(mrv) if mrv else None, findings


def _figures_json(mrv: Mrv) -> Json:
    steps = mrv.own_steps
    fuel_t = {fuel.code: ZERO for fuel in mrv.by_fuel}
    for fuel, emitted in mrv.by_fuel.items():
        fuel_t[fuel.code] += emitted.fuel_t
    return {
        **_gases_json(mrv.emissions),
        "fuel_t": {code: figure(tonnes, 6) for code, tonnes in fuel_t.items()},
        **{kind.value: _gases_json(mrv.only(kind).emissions) for kind in LegKind},
        "at_berth": _gases_json(mrv.at_berth),
        "distance_nm": figure(mrv.distance_nm, 3),
        "hours_at_sea": figure(mrv.hours_at_sea, 3),
        **_work_json(mrv, mrv.measure),
        "second": mrv.second_measure and _work_json(mrv, mrv.second_measure),
        "kg_per_nm": _indicator_json(mrv.kg_per_nm()),
        "t_per_hour": _indicator_json(mrv.t_per_hour()),
        "ets_steps": steps and [_gases_json(step) for step in steps],
        "doubts": [doubt.message for doubt in mrv.doubts],
    }


def _gases_json(emitted: Emissions) -> Json:
    return {
        name: figure(getattr(emitted, name), 8) for name in ("co2e_t", "co2_t", "ch4_t", "n2o_t")
    }


def _work_json(mrv: Mrv, measure: Measure) -> Json:
    carriage = mrv.carriage(measure)
    return {
        "transport_work": figure(carriage.work, 3),
        "transport_work_unit": f"{measure.unit}-nm",
        "cargo_measure": measure.value,
        "nm_with_unknown_cargo": figure(carriage.unknown_nm, 3),
        "g_per_transport_work": _indicator_json(mrv.g_per_work(measure)),
    }


def _indicator_json(indicator: Indicator | None) -> Json | None:
    if indicator is None:
        return None
    return {name: figure(getattr(indicator, name), 6) for name in ("fuel", "co2", "co2e")}
