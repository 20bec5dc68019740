"""Assesses a ship-year under every regime."""

from dataclasses import replace
from typing import TYPE_CHECKING

from fueleu.rules.assessment import Assessment, assess
from fueleu.rules.checks.plausibility import implausible_records
from fueleu.rules.cii.assessment import assess_cii
from fueleu.rules.ets.assessment import assess_ets
from fueleu.rules.figures import ZERO, total
from fueleu.rules.findings import most_severe_first

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs


def assess_year(inputs: "Inputs") -> Assessment:
    records, year = inputs.records, inputs.year
    fueleu = assess(records, year, inputs.rules, inputs.carried)
    cii, about_cii = assess_cii(records, year, inputs.cii_rules, inputs.earlier_ratings)
    ets, about_ets = assess_ets(records, year, inputs.ets_rules, inputs.handovers)
    result = fueleu.result
    burnt_t = total(use.eligible_t for use in result.fuels) if result else ZERO
    eur_per_t = (result.penalty_eur or ZERO) / burnt_t if result and burnt_t else ZERO
    doubts = implausible_records(records, year, eur_per_t)
    said = {f"EU ETS: {found.message}" for found in fueleu.findings}
    about_ets = [found for found in about_ets if found.message not in said]
    findings = most_severe_first([*fueleu.findings, *doubts, *about_cii, *about_ets])
    return replace(fueleu, cii=cii, ets=ets, findings=findings)
