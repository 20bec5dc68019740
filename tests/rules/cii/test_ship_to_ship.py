from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from fueleu.rules.vocabulary import Purpose, ShipType
from tests.support.cii_input import assessed, cii, doing, year_of
from tests.support.figures import at
from tests.support.rules_input import entry, line, stop


@pytest.mark.parametrize(
    ("nm", "days", "counts"), [(600, 3, True), (601, 3, False), (600, 4, False)]
)
def test_a_ship_to_ship_voyage_has_limits(nm, days, counts):
    transfer = doing(entry("01-01", f"01-0{1 + days}", line(50), distance_nm=nm), is_sts=True)
    rest = replace(year_of(), start=at("01-01") + timedelta(days))
    assert bool(cii(transfer, rest, ship_type=ShipType.OIL_TANKER).corrections.tanker_t) is counts


def sts(start, end, tonnes, nm=0, cargo_t=None, **done):
    logged = entry(start, end, line(tonnes), distance_nm=nm)
    return doing(replace(logged, cargo_t=cargo_t and Decimal(cargo_t)), **{"is_sts": True} | done)


def sts_fuel_t(*entries, stops=()):
    found, findings = assessed(*entries, ship_type=ShipType.OIL_TANKER, stops=stops)
    too_long = [one for one in findings if one.code == "cii-sts-too-long"]
    return found.totals.sts_co2_t / Decimal("3.114"), len(too_long)


@pytest.mark.parametrize(
    ("pause", "purpose", "cargo_t", "expected"),
    [
        ({}, None, 40_000, (0, 1)),
        ({"is_sts": False}, None, 40_000, (0, 1)),
        ({}, Purpose.BUNKERING, 40_000, (0, 1)),
        ({}, Purpose.SHIP_TO_SHIP, 40_000, (73, 0)),
        ({}, Purpose.CARGO, 40_000, (73, 0)),
        ({"is_sts": False}, Purpose.CARGO, 40_000, (70, 0)),
        ({"pump_t": 1}, None, 40_000, (73, 0)),
        ({}, None, 15_000, (73, 0)),
    ],
)
def test_only_a_transfer_of_cargo_ends_a_ship_to_ship_voyage(pause, purpose, cargo_t, expected):
    entries = (
        sts("05-01", "05-02", 30, nm=350, cargo_t=40_000),
        sts("05-02", "05-03", 3, **pause),
        sts("05-03", "05-04", 40, nm=350, cargo_t=cargo_t),
    )
    stops = [stop("AEFJR", "05-02", "05-03", [purpose])] if purpose else []
    assert sts_fuel_t(*entries, stops=stops) == expected


@pytest.mark.parametrize(("end", "expected"), [("05-09", (73, 0)), ("05-10", (0, 1))])
def test_the_hours_under_way_add_up_across_a_wait(end, expected):
    first, wait = sts("05-01", "05-03", 30, nm=200), sts("05-03", "05-08", 3)
    assert sts_fuel_t(first, wait, sts("05-08", end, 40, nm=200)) == expected


def test_new_year_does_not_end_a_ship_to_ship_voyage():
    december = sts("2024-12-31", "2025-01-01", 30, nm=350)
    assert sts_fuel_t(december, sts("01-01", "01-02", 40, nm=350)) == (0, 1)
