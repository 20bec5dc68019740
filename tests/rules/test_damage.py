"""Missing data never pays: damage that improves a result brings a finding.

FUELEU_TEST_DAMAGES sets how many times each kind of damage is done to each ship.
"""

import os
from decimal import Decimal
from functools import cache
from random import Random

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.year_records import trimmed
from tests.support.clean_years import TRADES, YEAR, clean_year
from tests.support.damage import DAMAGES

ROUNDS = int(os.environ.get("FUELEU_TEST_DAMAGES", "1"))
NOTICEABLE = Decimal("0.005")


def assessed(records):
    return Inputs.for_year(YEAR, "2023", trimmed(records, YEAR)).assessed()


@cache
def clean(trade, seed):
    records = clean_year(trade, seed)
    return records, assessed(records)


def burdens(assessment):
    """Less is better for the operator, and no figure at all is as good as none to pay."""
    result, cii, ets = assessment.result, assessment.cii, assessment.ets
    return {
        "deficit": -result.balance_g if result else 0,
        "penalty": (result and result.penalty_eur) or 0,
        "CII": (cii and cii.corrected) or 0,
        "allowances": ets.allowances_t if ets else 0,
    }


def gains(before, after):
    was, now = burdens(before), burdens(after)
    parts = {name: (was[name] - now[name]) / abs(was[name]) for name in was if was[name]}
    return {name: part for name, part in parts.items() if part > NOTICEABLE}


def alarms(assessment):
    return {one.key: one for one in assessment.findings if one.severity is not Severity.INFO}


def new_severities(before, after):
    known = alarms(before)
    return {one.severity for key, one in alarms(after).items() if key not in known}


@pytest.mark.parametrize("trade", TRADES)
def test_a_clean_year_raises_no_alarm(trade):
    _, assessment = clean(trade, 0)
    assert [one.message for one in alarms(assessment).values()] == []
    assert (assessment.result.balance_g > 0) == ("surplus" in trade)
    assert assessment.cii.rating
    assert assessment.ets.allowances_t


@pytest.mark.parametrize("kind", DAMAGES)
def test_damage_that_improves_a_result_is_found(kind):
    damage, escapes = DAMAGES[kind], []
    for trade in TRADES:
        for seed in range(ROUNDS):
            records, before = clean(trade, seed % 10)
            after = assessed(damage.do(records, Random(f"{kind} {trade} {seed}")))
            raised = new_severities(before, after)
            is_found = Severity.BLOCKING in raised if damage.must_block else bool(raised)
            if not is_found and (gained := gains(before, after)):
                escapes.append((trade, seed, gained))
    assert escapes == []
