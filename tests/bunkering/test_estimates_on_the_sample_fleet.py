"""Cuts known days out of the sample fleet's logs, and holds each estimate against them."""

import random
from dataclasses import replace
from datetime import timedelta
from statistics import median

from bunkering.rules_input import records_of
from fueleu.rules.estimates.estimator import Estimator
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Estimate, LogEntry, new_year
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import EstimateMethod
from fueleu.rules.voyages.hours import Cover, Stretch
from ships.models import Ship
from tests.support.records import fleet_files, imported

CUTS_A_SHIP = 3
METHOD = EstimateMethod.NEIGHBOURING_DAYS


def figures(records):
    """The CO2 emitted, then each regime's result, of which less is better for the operator."""
    year = Inputs.for_year(2025, "2023", records).assessed()
    return year.cii.totals.co2_t, -year.result.balance_g, year.ets.allowances_t, year.cii.corrected


def cut_and_estimated(records, chance):
    """The records without up to ten days of 2025, and with the estimate of those."""
    first = chance.choice(
        [e for e in records.entries if 31 < (e.start - new_year(2025)).days < 320]
    )
    until = first.start + timedelta(days=chance.randint(1, 10))
    cut = [entry for entry in records.entries if first.start <= entry.start < until]
    holed = replace(records, entries=tuple(e for e in records.entries if e not in cut))
    gap = Stretch(first.start, cut[-1].end, Cover.MISSING)
    proposal = Estimator(holed, 2025, rule_set("2023"), new_year(2026)).proposal(gap, METHOD)
    assert not proposal.why_not
    added = (
        LogEntry(-n, one.start, one.end, one.lines, estimate=Estimate(METHOD, "Cut"))
        for n, one in enumerate(proposal.surrogates, start=1)
    )
    return holed, replace(holed, entries=(*holed.entries, *added))


def trials(cuts_a_ship):
    """For each cut: estimated over true CO2, and whether any regime's result got better."""
    chance = random.Random(2027)
    for ship in Ship.objects.order_by("imo"):
        records = records_of(ship)
        true_co2, *true = figures(records)
        for _ in range(cuts_a_ship):
            holed, mended = cut_and_estimated(records, chance)
            (rest_co2, *_), (co2, *results) = figures(holed), figures(mended)
            gains = [now < before for now, before in zip(results, true, strict=True)]
            yield ship.name, (co2 - rest_co2) / (true_co2 - rest_co2), gains


def test_no_regime_gains_from_an_estimate_and_it_stays_near_the_truth(company):
    imported(company, fleet_files())
    outcomes = list(trials(CUTS_A_SHIP))
    assert [outcome for outcome in outcomes if outcome[1] < 1 or any(outcome[2])] == []
    assert median(ratio for _, ratio, _ in outcomes) < 1.4
