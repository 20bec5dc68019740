from decimal import Decimal

import pytest

from fueleu.rules.materiality import Quantity, Weighing


def fuel(reported, *errors):
    return Weighing(Quantity.FUEL, Decimal(reported), tuple(map(Decimal, errors)))


@pytest.mark.parametrize(
    ("errors", "is_material"), [([400], False), ([401], True), ([250, 200], True)]
)
def test_five_per_cent_of_8000_tonnes(errors, is_material):
    """Derived from Regulation (EU) 2024/2027, Articles 2(10) and 18."""
    weighing = fuel(8000, *errors)
    assert (weighing.level, weighing.is_material) == (400, is_material)


def test_opposite_errors_do_not_cancel():
    assert fuel(8000, 250, -200).in_words == (
        "the uncorrected misstatements of fuel add up to 450 t (5.63 %), which is above 400 t, "
        "or 5 % of the 8,000 t reported"
    )


def test_any_error_in_a_total_of_nothing_is_material():
    assert [fuel(0).is_material, fuel(0, 1).is_material] == [False, True]
    assert fuel(0, 1).percent is None
