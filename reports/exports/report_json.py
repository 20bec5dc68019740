"""The JSON that `fueleu report` prints and the API returns."""

from bunkering.rules_input import records_of
from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.assessment import Cii
from fueleu.rules.ets.assessment import Ets
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure, figures_json, finding_json
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance
from fueleu.rules.totals import Totals, totals_of
from fueleu.rules.voyages.itinerary import LegLine
from ships.models import Ship


def report_json(ship: Ship, assessment: Assessment) -> Json:
    fueleu = None
    if result := assessment.result:
        fueleu = figures_json(result) | {
            "total_penalty_eur": figure(assessment.total_penalty_eur, 0),
            "shore_power": assessment.berth and _berth_json(assessment.berth, assessment.year),
            "legs": [_leg_json(leg) for leg in assessment.legs],
        }
    return {
        "imo": ship.imo,
        "name": ship.name,
        "year": assessment.year,
        "rules": assessment.rules,
        "totals": _totals_json(totals_of(records_of(ship), assessment.year)),
        "fueleu": fueleu,
        "cii": assessment.cii and _cii_json(assessment.cii),
        "ets": assessment.ets and _ets_json(assessment.ets),
        "findings": [finding_json(finding) for finding in assessment.findings],
    }


def _totals_json(totals: Totals) -> Json:
    return {
        "fuel_t": {fuel: figure(tonnes, 6) for fuel, tonnes in totals.fuel_t.items()},
        "distance_nm": figure(totals.distance_nm, 3),
        "shore_power_kwh": figure(totals.shore_power_kwh, 3),
    }


def _cii_json(cii: Cii) -> Json:
    return {
        "attained": figure(cii.attained, 8),
        "corrected": figure(cii.corrected, 8),
        "required": figure(cii.required, 8),
        "rating": cii.rating,
        "partial": cii.is_partial,
        "indicator": cii.indicator,
        "reference": figure(cii.reference, 8),
        "boundaries": [figure(limit, 8) for limit in cii.boundaries],
        "co2_t": figure(cii.totals.co2_t, 6),
        "distance_nm": figure(cii.totals.distance_nm, 3),
        "needs_corrective_action": cii.needs_corrective_action,
        "trial_indicators": {name: figure(value, 8) for name, value in cii.trials},
    }


def _ets_json(ets: Ets) -> Json:
    return {
        "allowances_t": figure(ets.allowances_t, 8),
        "phase_in": figure(ets.phase_in, 2),
        **{f"{gas}_t": figure(getattr(ets.gases, gas), 8) for gas in ("co2", "ch4", "n2o")},
        "periods": [{"from": str(day), "allowances_t": figure(t, 8)} for day, t in ets.periods],
        "legs": [
            {
                "start": leg.start.isoformat(),
                "end": leg.end.isoformat(),
                "title": leg.title,
                "share": figure(leg.share, 1),
                "reason": leg.reason,
                "allowances_t": figure(leg.allowances_t, 8),
            }
            for leg in ets.legs
        ],
    }


def _leg_json(leg: LegLine) -> Json:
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
