from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules.fuels.batches import Batch
from tests.support.cii_input import assessed, cii, year_of
from tests.support.figures import near
from tests.support.rules_input import entry, fame, line, note


@pytest.mark.parametrize(
    ("batch", "cf"),
    [
        (fame(), 14.9 * 0.037),
        (fame(imo_intensity=Decimal(33), imo_lcv=Decimal("0.038")), 33 * 0.038),
        (fame(imo_intensity=Decimal("33.1")), 3.206),
        (fame(imo_intensity=Decimal(-5)), 0),
        (fame(lacks="no certificate"), 3.206),
        (Batch("e-dme", imo_cf=Decimal("1.91")), 1.91),
        (Batch("e-methanol", e=Decimal(5)), 1.375),
        (Batch("vlsfo", "RMD 80"), 3.151),
    ],
)
def test_a_fuels_cf(batch, cf):
    bunkers = note((batch, 100))
    assert cii(year_of(line(100, note_id=bunkers.id)), notes=[bunkers]).totals.co2_t == near(
        100 * cf
    )


def test_a_blends_cf_is_weighted_by_energy():
    blend = note((Batch("hfo"), 70), (fame(), 30))
    expected = (70 * 40.2 * 3.114 + 30 * 37 * 14.9 * 0.037) / (70 * 40.2 + 30 * 37)
    assert cii(year_of(line(100, note_id=blend.id)), notes=[blend]).totals.co2_t == near(
        100 * expected
    )


def burning(batch, year=2025):
    """The Cf of a year's only fuel, and the notes on why it is a fossil fuel's."""
    bunkers = note((batch, 100), delivered="2022-12-01")
    logged = entry(f"{year}-01-01", f"{year}-09-01", line(100, note_id=bunkers.id), distance_nm=900)
    found, findings = assessed(logged, year=year, notes=[bunkers])
    reasons = [one.message for one in findings if one.code == "cii-fossil-factor"]
    return found.totals.co2_t / 100, reasons


@pytest.mark.parametrize(
    ("batch", "cf", "why"),
    [
        (fame(e=Decimal(45)), 3.206, "above the 33"),
        (fame(imo_intensity=Decimal("33.1")), 3.206, "above the 33"),
        (fame(e=None), 3.206, "no certified intensity"),
        (fame(lacks="it has no certificate"), 3.206, "no certificate"),
        (Batch("bio-lng", e=Decimal(40)), 2.75, "above the 33"),
        (Batch("e-methanol", e=Decimal(5)), 1.375, "table lacks"),
        (Batch("low-carbon-diesel", e=Decimal(20)), 3.206, "table lacks"),
        (Batch("e-dme", lacks="it has no certificate"), 3.206, "no certificate"),
    ],
)
def test_a_suppliers_factor_does_not_get_round_the_rules(batch, cf, why):
    found, [reason] = burning(replace(batch, imo_cf=Decimal("0.2")))
    assert (found, why in reason) == (near(cf), True)


@pytest.mark.parametrize(("stated", "cf"), [("0", 20 * 0.037), ("0.9", 0.9)])
def test_a_suppliers_factor_never_undercuts_a_biofuels_intensity(stated, cf):
    assert burning(fame(e=Decimal(20), imo_cf=Decimal(stated))) == (near(cf), [])


def test_before_the_circular_a_biofuel_takes_its_suppliers_factor():
    assert burning(fame(imo_cf=Decimal("2.8")), year=2023) == (near(2.8), [])


@pytest.mark.parametrize(
    ("proof", "cf"),
    [
        ({"wtt": Decimal(-55)}, -55 * 0.037 + 2.834),
        ({"wtt_per_g": Decimal("-2.1")}, -2.1 + 2.834),
        ({"wtt": Decimal(-55), "imo_intensity": Decimal(30)}, 30 * 0.037),
        ({"wtt": Decimal(-43)}, 3.206),  # E is -43 + 2.834 / 0.037 = 33.6.
    ],
)
def test_a_well_to_tank_proof_gives_the_intensity(proof, cf):
    assert burning(fame(e=None, **proof))[0] == near(cf)
