"""The IMO's Carbon Intensity Indicator, as a regime."""

from collections.abc import Iterator

from fueleu.rules.cii.assessment import Cii, assess_cii
from fueleu.rules.cii.steps import cii_working
from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from fueleu.rules.inputs import Inputs
from fueleu.rules.regime_interface import Headline, Regime
from fueleu.rules.steps import Step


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
        return assess_cii(
            inputs.records, inputs.year, inputs.cii_rules, inputs.earlier_ratings, inputs.log
        )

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
