"""EU MRV's thresholds come with an amendment, which the tests in tests/rules/ do not see."""

import pytest

from fueleu.rules.inputs import Inputs
from fueleu.rules.mrv.assessment import assess_mrv
from fueleu.rules.vocabulary import Exclusion, ShipType
from tests.support.figures import near
from tests.support.rules_input import route, ship


@pytest.mark.parametrize(
    ("year", "ship_type", "tonnage", "exclusion", "why_not"),
    [
        (2025, ShipType.BULK_CARRIER, 5000, None, ""),
        (2025, ShipType.BULK_CARRIER, 4999, None, "below 5,000 GT"),
        (2025, ShipType.GENERAL_CARGO, 400, None, ""),
        (2025, ShipType.GENERAL_CARGO, 399, None, "below 400 GT"),
        (2024, ShipType.GENERAL_CARGO, 4999, None, "below 5,000 GT"),
        (2025, ShipType.OTHER, 400, Exclusion.OFFSHORE, ""),
        (2024, ShipType.OTHER, 9000, Exclusion.OFFSHORE, "does not cover in 2024"),
        (2025, ShipType.OTHER, 9000, Exclusion.NOT_OFFSHORE, "Icebreaker"),
        (2023, ShipType.BULK_CARRIER, 9000, None, "computed from 2024"),
    ],
)
def test_the_ships_that_it_covers(year, ship_type, tonnage, exclusion, why_not):
    log = route("NLRTM", "DEHAM", year=year)
    records = ship(ship_type, tonnage, exclusion=exclusion, **log)
    mrv, findings = assess_mrv(Inputs.for_year(year, "2023", records))
    if why_not:
        assert mrv is None
        assert why_not in findings[0].message
    else:
        assert mrv.emissions.co2_t == near(311.4)
        assert (mrv.steps is not None) == (tonnage >= 5000 and not exclusion)
