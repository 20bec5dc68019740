import msgspec
from hypothesis import given

from fueleu.rules.differences import differences
from fueleu.rules.inputs import Inputs
from fueleu.rules.rulesets import rule_set
from fueleu.rules.year_records import trimmed
from tests.rules.test_properties import logs, seeded


@seeded
@given(logs())
def test_a_years_frozen_inputs_give_the_same_figures_as_all_the_records(log):
    for year in (2025, 2026):
        frozen = msgspec.json.encode(Inputs(year, rule_set(), trimmed(log, year)))
        thawed = msgspec.json.decode(frozen, type=Inputs)
        assert not list(differences(Inputs(year, rule_set(), log).assessed(), thawed.assessed()))
