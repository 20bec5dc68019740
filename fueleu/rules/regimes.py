"""Assesses a ship-year under FuelEU Maritime and every registered regime."""

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from fueleu.rules.assessment import Assessment, assess, part_year_warning
from fueleu.rules.checks.cross_checks import cross_checks
from fueleu.rules.checks.missing_purposes import weigh_missing_purposes
from fueleu.rules.checks.plausibility import implausible_records
from fueleu.rules.checks.stakes import Stakes
from fueleu.rules.estimates.surrogate_data import surrogate_data_of
from fueleu.rules.figures import ZERO, total
from fueleu.rules.findings import most_severe_first, shortened
from fueleu.rules.law import law_file
from fueleu.rules.regime_interface import Regime
from fueleu.rules.regime_registry import all_regimes

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs

COME_IN_DOZENS = frozenset(
    {
        "call-doubtful",
        "log-gap",
        "fuel-missing",
        "distance-above-route",
        "distance-below-route",
        "too-little-fuel",
        "fuel-below-history",
        "consumer-silent",
        "consumer-missing",
        "impossible-speed",
        "impossible-consumption",
        "unit-slip",
        "purpose-missing",
    }
)
"""One wrong column raises these on every leg or entry."""


def assess_year(inputs: "Inputs") -> Assessment:
    records, year = inputs.records, inputs.year
    fueleu = assess(records, year, inputs.rules, inputs.carried, inputs.log)
    eur_per_t, limits = _penalty_per_tonne(fueleu), inputs.cii_rules.gap_limits
    findings = [*fueleu.findings, *implausible_records(records, year, eur_per_t, limits)]
    findings += cross_checks(inputs, _stakes(inputs, fueleu))
    assessment = fueleu
    if (estimates := surrogate_data_of(records, year, inputs.rules)).entries:
        assessment = replace(assessment, estimates=estimates)
        findings += estimates.findings(fueleu.result.energy_mj if fueleu.result else ZERO)
    for regime in regimes_in_force(inputs):
        result, own_findings = regime.assess(inputs)
        assessment = assessment.with_result(regime, result)
        # A gap in the log is one fault, however many regimes meet it.
        repeats = {f"{regime.title}: {finding.message}" for finding in fueleu.findings}
        findings += [finding for finding in own_findings if finding.message not in repeats]
    if not fueleu.applies and fueleu.coverage and any(map(assessment.result_of, all_regimes())):
        findings += part_year_warning(records, year, fueleu.coverage)
    findings = weigh_missing_purposes(findings, inputs, assessment)
    return replace(assessment, findings=most_severe_first(shortened(findings, COME_IN_DOZENS)))


def regimes_in_force(inputs: "Inputs") -> list[Regime[Any]]:
    return [
        regime
        for regime in all_regimes()
        if regime.key not in inputs.other_laws
        or inputs.year >= law_file(regime.key).enacted.from_year
    ]


def _stakes(inputs: "Inputs", fueleu: Assessment) -> Stakes | None:
    if fueleu.calculation is None or fueleu.result is None:
        return None
    return Stakes(inputs.records, inputs.rules, fueleu.calculation, fueleu.result)


def _penalty_per_tonne(fueleu: Assessment) -> Decimal:
    """In euros, for each tonne of fuel burnt on the legs that FuelEU covers."""
    result = fueleu.result
    burnt_t = total(use.eligible_t for use in result.fuels) if result else ZERO
    return (result.penalty_eur or ZERO) / burnt_t if result and burnt_t else ZERO
