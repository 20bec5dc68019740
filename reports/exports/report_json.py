"""The JSON that `fueleu report` prints and the API returns."""

from decimal import Decimal

from bunkering.rules_input import records_of
from fueleu.rules.assessment import Assessment
from fueleu.rules.estimates.surrogate_data import SurrogateData
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure, figures_json, finding_json
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance
from fueleu.rules.regime_registry import all_regimes
from fueleu.rules.totals import Totals, totals_of
from fueleu.rules.voyages.coverage import Coverage
from fueleu.rules.voyages.hours import Cover
from fueleu.rules.voyages.itinerary import LegLine
from reports.exports.cost_json import cost_json
from reports.exports.mrv_json import mrv_json
from reports.models import ShipYear
from reports.planning.leg_costs import balances_by_share
from reports.presentation.costs import ship_cost
from reports.results.reading import current_results
from reports.results.recomputation import current_assessment, inputs_of, standalone_inputs
from ships.models import Ship


def current_report_json(
    ship: Ship, year: int, rules_code: str | None = None, *, with_cost: bool = True
) -> Json:
    """Never stale, and all of one moment's records."""
    with current_results(Ship.objects.filter(pk=ship.pk)):
        return report_json(ship, current_assessment(ship, year, rules_code), with_cost=with_cost)


def report_json(ship: Ship, assessment: Assessment, *, with_cost: bool = True) -> Json:
    stored = ship.years.filter(year=assessment.year, rules=assessment.rules).first()
    fueleu = None
    if result := assessment.result:
        fueleu = figures_json(result) | {
            "total_penalty_eur": figure(assessment.total_penalty_eur, 0),
            "shore_power": assessment.berth and _berth_json(assessment.berth, assessment.year),
            "legs": _legs_json(ship, stored, assessment),
        }
    mrv, mrv_findings = mrv_json(ship, assessment)
    return {
        "imo": ship.imo,
        "name": ship.name,
        "year": assessment.year,
        "rules": assessment.rules,
        "totals": _totals_json(totals_of(records_of(ship), assessment.year)),
        "coverage": _coverage_json(assessment.coverage) if assessment.coverage else None,
        "cost": cost_json(ship_cost(stored)) if stored and with_cost else None,
        "fueleu": fueleu,
        **_regimes_json(assessment),
        "mrv": mrv,
        "estimates": _estimates_json(assessment.estimates or SurrogateData()),
        "findings": [finding_json(finding) for finding in (*assessment.findings, *mrv_findings)],
    }


def _regimes_json(assessment: Assessment) -> Json:
    """Every regime has its key, so that all reports have one shape."""
    results = {regime: assessment.result_of(regime) for regime in all_regimes()}
    return {regime.key: result and regime.json(result) for regime, result in results.items()}


def _coverage_json(coverage: Coverage) -> Json:
    until = coverage.data_until
    return {
        **{f"{cover.name.lower()}_hours": figure(coverage.hours(cover), 3) for cover in Cover},
        "is_partial": coverage.is_partial,
        "data_until": until and until.isoformat(),
        "stretches": [
            {"start": one.start.isoformat(), "end": one.end.isoformat(), "cover": one.cover.value}
            for one in coverage.stretches
        ],
    }


def _totals_json(totals: Totals) -> Json:
    return {
        "fuel_t": {fuel: figure(tonnes, 6) for fuel, tonnes in totals.fuel_t.items()},
        "distance_nm": figure(totals.distance_nm, 3),
        "shore_power_kwh": figure(totals.shore_power_kwh, 3),
    }


def _estimates_json(estimates: SurrogateData) -> Json:
    return {
        "voyages": estimates.voyages,
        "stays": estimates.stays,
        "hours": figure(estimates.hours, 3),
        "energy_mj": figure(estimates.energy_mj, 5),
        "in_scope_mj": figure(estimates.in_scope_mj, 5),
        "entries": [
            {
                "start": entry.start.isoformat(),
                "end": entry.end.isoformat(),
                "method": entry.estimate.method.value,
                "reason": entry.estimate.reason,
                "working": entry.estimate.working,
                "fuel_t": figure(entry.fuel_t, 6),
                "energy_mj": figure(entry.energy_mj, 5),
                "in_scope_mj": figure(entry.in_scope_mj, 5),
            }
            for entry in estimates.entries
        ],
    }


def _legs_json(ship: Ship, stored: ShipYear | None, assessment: Assessment) -> list[Json]:
    year, rules = assessment.year, assessment.rules
    inputs = inputs_of(stored) if stored else standalone_inputs(ship, year, rules)
    legs = zip(assessment.legs, balances_by_share(inputs, assessment), strict=True)
    estimates = assessment.estimates or SurrogateData()
    return [_leg_json(leg, by_share_g, estimates) for leg, by_share_g in legs]


def _leg_json(leg: LegLine, by_share_g: Decimal | None, estimates: SurrogateData) -> Json:
    return {
        "kind": "stay" if leg.is_stay else "voyage",
        "from": leg.origin and leg.origin.locode,
        "to": leg.destination and leg.destination.locode,
        "start": leg.start.isoformat(),
        "end": leg.end.isoformat(),
        "share": figure(leg.share.value, 1),
        "reason": f"{leg.share.reason}, {leg.share.article}",
        "fuel_t": figure(leg.fuel_t, 6),
        "energy_mj": figure(leg.in_scope_mj, 5),
        "balance_g": figure(leg.balance_g, 5),
        "balance_by_share_g": figure(by_share_g, 5),
        "estimated_hours": figure(estimates.hours_between(leg.start, leg.end), 3),
    }


def _berth_json(berth: BerthCompliance, year: int) -> Json:
    return {
        "in_force": berth.rule_year == year,
        "hours_charged": berth.charged_hours,
        "penalty_eur": figure(berth.penalty_eur, 0),
        "calls": [
            {
                "port": call.place.locode,
                "start": call.start.isoformat(),
                "hours": figure(call.hours, 2),
                "verdict": call.verdict.value,
                "ground": call.ground and call.ground.value,
                "reason": call.reason,
            }
            for call in berth.calls
        ],
    }
