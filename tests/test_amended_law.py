"""The law with its real amendments. The tests in tests/rules/ see it as first enacted."""

import pytest

from fueleu.rules.inputs import Inputs
from fueleu.rules.law import law_file, law_names
from fueleu.rules.rulesets import CODES
from tests.support.rules_input import route, ship

AMENDED_YEARS = {act.from_year for name in law_names() for act in law_file(name).amendments}


@pytest.mark.parametrize("year", sorted({2025} | AMENDED_YEARS))
@pytest.mark.parametrize("rules", CODES)
def test_each_amended_year_can_be_computed(rules, year):
    records = ship(**route("NLRTM", "DEHAM", year=year))
    assert Inputs.for_year(year, rules, records).assessed().result.energy_mj > 0
