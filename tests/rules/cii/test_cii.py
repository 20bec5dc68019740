from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.cii import rating
from fueleu.rules.vocabulary import Adjustment, CiiType, Consumer, IceClass, ShipType
from tests.support.cii_input import FROM_2019, RULES, assessed, cii, doing, year_of
from tests.support.figures import at, named, near
from tests.support.rules_input import entry, line


@pytest.mark.parametrize("case", named("cii"))
def test_worked_example(case):
    """The first two days hold any special voyage, and the rest of the year the remainder."""
    year, fuel = case["year"], case["fuel"]
    special_t, special_nm = (
        case.get("danger_t", case.get("sts_fuel_t", 0)),
        case.get("danger_nm", 0),
    )
    first = entry(f"{year}-01-01", f"{year}-01-03", line(special_t, fuel), distance_nm=special_nm)
    first = doing(
        first, is_sts="sts_fuel_t" in case, adjustment=Adjustment.SAFETY if special_nm else None
    )
    rest = replace(
        year_of(
            line(case["tonnes"] - special_t, fuel), nm=case["distance_nm"] - special_nm, year=year
        ),
        start=first.end,
    )
    rest = doing(rest, reefers=Decimal(case.get("reefer_days", 0)) / (rest.end - rest.start).days)
    found = cii(
        first,
        rest,
        year=year,
        rules=FROM_2019 if year < 2023 else RULES,
        facts={"deadweight": case["capacity"], "is_shuttle_tanker": "shuttle" in case},
        ship_type=ShipType(case["ship_type"]),
        gross_tonnage=case["capacity"],
    )
    expected = case["expected"]
    assert (found.corrected, found.rating) == (near(expected["attained"], 1e-9), expected["rating"])
    assert (found.reference, found.required) == (
        near(expected["reference"]),
        near(expected["required"]),
    )
    assert list(found.boundaries) == [near(limit) for limit in expected["boundaries"]]


def test_attained_is_grams_over_metric_deadweight_miles():
    assert cii(year_of()).attained == Decimal("5.19")
    assert cii(year_of(line(400), nm=11_756), facts={"deadweight": 8096}).attained == near(
        13.0872537
    )


G2 = [
    ("bulk-carrier", 278_999, 4745 * 278_999**-0.622),
    ("bulk-carrier", 279_000, 4745 * 279_000**-0.622),
    ("bulk-carrier", 400_000, 4745 * 279_000**-0.622),
    ("gas-carrier", 64_999, 8104 * 64_999**-0.639),
    ("gas-carrier", 65_000, 14405e7 * 65_000**-2.071),
    ("tanker", 50_000, 5247 * 50_000**-0.610),
    ("container-ship", 50_000, 1984 * 50_000**-0.489),
    ("general-cargo", 19_999, 588 * 19_999**-0.3885),
    ("general-cargo", 20_000, 31948 * 20_000**-0.792),
    ("refrigerated-cargo", 9000, 4600 * 9000**-0.557),
    ("combination-carrier", 50_000, 5119 * 50_000**-0.622),
    ("lng-carrier", 64_999, 14779e10 * 65_000**-2.673),
    ("lng-carrier", 65_000, 14479e10 * 65_000**-2.673),
    ("lng-carrier", 99_999, 14479e10 * 99_999**-2.673),
    ("lng-carrier", 100_000, 9.827),
    ("vehicle-carrier", 29_999, 330 * 29_999**-0.329),
    ("vehicle-carrier", 30_000, 3627 * 30_000**-0.590),
    ("vehicle-carrier", 57_699, 3627 * 57_699**-0.590),
    ("vehicle-carrier", 57_701, 3627 * 57_700**-0.590),
    ("ro-ro-cargo", 30_000, 1967 * 30_000**-0.485),
    ("ro-ro-passenger", 30_000, 2023 * 30_000**-0.460),
    ("high-speed-craft", 8000, 4196 * 8000**-0.460),
    ("cruise", 90_000, 930 * 90_000**-0.383),
]


G4 = [
    ("bulk-carrier", 50_000, "8.6 9.4 10.6 11.8"),
    ("gas-carrier", 65_000, "8.1 9.1 11.2 14.4"),
    ("gas-carrier", 64_999, "8.5 9.5 10.6 12.5"),
    ("tanker", 50_000, "8.2 9.3 10.8 12.8"),
    ("container-ship", 50_000, "8.3 9.4 10.7 11.9"),
    ("general-cargo", 9000, "8.3 9.4 10.6 11.9"),
    ("refrigerated-cargo", 9000, "7.8 9.1 10.7 12.0"),
    ("combination-carrier", 50_000, "8.7 9.6 10.6 11.4"),
    ("lng-carrier", 100_000, "8.9 9.8 10.6 11.3"),
    ("lng-carrier", 99_999, "7.8 9.2 11.0 13.7"),
    ("vehicle-carrier", 50_000, "8.6 9.4 10.6 11.6"),
    ("ro-ro-cargo", 30_000, "7.6 8.9 10.8 12.7"),
    ("ro-ro-passenger", 30_000, "7.6 9.2 11.4 13.0"),
    ("high-speed-craft", 8000, "7.6 9.2 11.4 13.0"),
    ("cruise", 90_000, "8.7 9.5 10.6 11.6"),
]


@pytest.mark.parametrize(("kind", "size", "expected"), G2)
def test_every_reference_line(kind, size, expected):
    assert rating.reference(CiiType(kind), size, RULES) == near(expected, 1e-9)


@pytest.mark.parametrize(("kind", "size", "edges"), G4)
def test_every_band_edge_and_a_tie_takes_the_better_letter(kind, size, edges):
    limits = rating.boundaries(CiiType(kind), size, Decimal(10), RULES)
    for edge, better, worse in zip(map(Decimal, edges.split()), "ABCD", "BCDE", strict=True):
        assert rating.letter(edge, limits) == better
        assert rating.letter(edge + Decimal("1e-9"), limits) == worse


def test_2027_takes_the_adopted_factor_and_2031_has_no_rating():
    found = cii(year_of(year=2027), year=2027)
    assert found.required / found.reference == near(1 - 0.13625)
    late = cii(year_of(year=2031), year=2031)
    assert (late.attained, late.required, late.rating) == (Decimal("5.19"), None, None)


def test_a_changed_deadweight_is_weighted_by_distance():
    first = entry("01-01", "10-01", line(3000), distance_nm=30_000)
    second = entry("10-01", "2026-01-01", line(1000), distance_nm=10_000)
    found = cii(first, second, plans=[records.MonitoringPlan(date(2025, 10, 1), deadweight=45_000)])
    assert found.attained == near(4000 * 3.114e6 / (48_750 * 40_000))
    assert found.reference == near(4745 * 50_000**-0.622)


def test_the_rest_of_the_year_at_the_allowed_rate_gives_exactly_a_c():
    so_far = entry("01-01", "07-01", line(3000), distance_nm=30_000)
    room = cii(so_far).headroom
    assert room.remaining_nm == near(30_000 * 184 / 181)
    rest = entry(
        "07-01",
        "2026-01-01",
        line(room.allowed_t_per_nm * room.remaining_nm),
        distance_nm=room.remaining_nm,
    )
    found = cii(so_far, rest)
    assert found.corrected == near(found.boundaries[2])
    assert [when for when, _ in found.running] == [at("07-01"), at("2026-01-01")]


@pytest.mark.parametrize(
    ("earlier", "tonnes", "needed"),
    [("--", 6000, True), ("DD", 5400, True), ("CD", 5400, False), ("DD", 5000, False)],
)
def test_corrective_action(earlier, tonnes, needed):
    assert cii(year_of(line(tonnes)), earlier=earlier).needs_corrective_action is needed


@pytest.mark.parametrize(
    ("ship_type", "done", "off_t"),
    [
        (
            ShipType.OIL_TANKER,
            {"heating_t": 100, "pump_t": 50, "pump_kwh": 10**6},
            100 * 3.206 + 250 * 3.114,
        ),
        (ShipType.BULK_CARRIER, {"heating_t": 100, "pump_kwh": 10**6, "cooling_kwh": 10**6}, 0),
        (ShipType.GAS_CARRIER, {"cooling_kwh": 10**6, "sfoc": 175}, 175 * 3.114),
        (ShipType.OIL_TANKER, {"heating_t": 9000}, 200 * 3.206),
    ],
)
def test_cargo_corrections_go_to_the_types_that_may_use_them(ship_type, done, off_t):
    roles = ("auxiliary-engine", "boiler", "cargo-pump")
    machines = [records.FuelConsumer(n, Consumer.ENGINE, role) for n, role in enumerate(roles)]
    lines = line(4000, consumer_id=0), line(200, "mdo", consumer_id=1), line(60, consumer_id=2)
    found = cii(doing(year_of(*lines), **done), ship_type=ship_type, machines=machines)
    assert (found.attained - found.corrected) * 3000 == near(0.69 * off_t)


@pytest.mark.parametrize(
    ("ice_class", "factor", "adjusted_t"),
    [(None, 1, 0), (IceClass.IC, 1.02, 100), (IceClass.IA, 1.02 * 1.05, 100)],
)
def test_ice_corrections_need_the_ice_class(ice_class, factor, adjusted_t):
    icy = doing(entry("01-01", "01-03", line(100), distance_nm=100), adjustment=Adjustment.ICE)
    facts = {"fi": Decimal("1.02"), "fm": Decimal("1.05")}
    found = cii(
        icy,
        replace(year_of(), start=icy.end),
        facts=facts,
        plans=[records.MonitoringPlan(ice_class=ice_class)],
    )
    assert (found.corrections.capacity_factor, found.corrections.voyage_t) == (
        near(factor),
        near(adjusted_t * 3.114),
    )


def test_trial_indicators():
    laden = entry("01-01", "07-01", line(3000), distance_nm=20_000, cargo_t=40_000)
    ballast = entry("07-01", "2026-01-01", line(2000), distance_nm=40_000, cargo_t=0)
    facts, grams = {"lower_berths": 2000, "lane_metres": 3000}, 5000 * 3.114e6
    assert [value for _, value in cii(laden, ballast, facts=facts).trials] == [
        near(grams / divisor)
        for divisor in (50_000 * 20_000, 40_000 * 20_000, 2000 * 60_000, 3000 * 60_000)
    ]
    assert not cii(laden, replace(ballast, cargo_t=None)).trials


@pytest.mark.parametrize(
    ("how", "why"),
    [
        ({"gross_tonnage": 4999}, "below 5,000 GT"),
        ({"ship_type": ShipType.OTHER}, "no reference line"),
        ({"facts": {"deadweight": None}}, "deadweight"),
    ],
)
def test_no_figure_comes_with_its_reason(how, why):
    found, [finding] = assessed(year_of(), **how)
    assert (found, why in finding.message) == (None, True)
