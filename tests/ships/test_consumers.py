from decimal import Decimal

import pytest

from ships.models import FuelConsumer, Ship
from ships.services import usual_consumer
from tests.support import records


@pytest.mark.parametrize(
    ("role", "annex_ii_class"),
    [("main-engine", "engine"), ("boiler", "boiler"), ("fuel-cell", "fuel-cell")],
)
def test_a_new_consumer_takes_the_class_of_its_role(role, annex_ii_class):
    assert usual_consumer(Ship(), role).kind == annex_ii_class


@pytest.mark.parametrize(
    ("methods", "own", "expected"),
    [(["A", "C"], None, Decimal("7.5")), (["C"], Decimal(2), 2), (["A", "D"], None, None)],
)
def test_the_default_uncertainty_is_not_for_direct_measurement(methods, own, expected):
    assert FuelConsumer(monitoring_methods=methods, uncertainty_percent=own).uncertainty == expected


def test_a_verified_year_lets_its_consumer_be_described(api, ship, verifier):
    engine = ship.consumers.first()
    records.whole_year(ship, fuel="hfo", consumer=engine)
    before = records.verified(records.year_of(ship), verifier).balance_g
    facts = {"monitoring_methods": ["C", "A"], "uncertainty_percent": "2", "sfoc": "170"}
    facts |= {"year_installed": 2015, "serial_number": "X1", "possible_fuels": ["hfo"]}
    answer = api.patch(f"/api/v1/consumers/{engine.pk}/", facts)
    assert answer.json()["monitoring_methods"] == ["A", "C"]
    assert records.year_of(ship).balance_g == before
    for bad in ({"monitoring_methods": ["E"]}, {"possible_fuels": [{}]}, {"year_installed": 15}):
        assert api.patch(f"/api/v1/consumers/{engine.pk}/", bad).json().keys() == bad.keys()
