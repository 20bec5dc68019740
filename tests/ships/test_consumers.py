import pytest

from ships.models import Ship
from ships.services import usual_consumer


@pytest.mark.parametrize(
    ("role", "annex_ii_class"),
    [("main-engine", "engine"), ("boiler", "boiler"), ("fuel-cell", "fuel-cell")],
)
def test_a_new_consumer_takes_the_class_of_its_role(role, annex_ii_class):
    assert usual_consumer(Ship(), role).kind == annex_ii_class
