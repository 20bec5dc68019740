from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.cii import rating
from fueleu.rules.cii.assessment import assess_cii
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.vocabulary import Adjustment, CiiType, Consumer, IceClass, Purpose, ShipType
from tests.support.figures import at, named, near
from tests.support.rules_input import entry, fame, line, note, ship, stop

RULES = cii_rules()
FROM_2019 = replace(RULES, first_year=2019)


def doing(logged, **facts):
    numbers = {k: v if k in ("adjustment", "is_sts") else Decimal(v) for k, v in facts.items()}
    return replace(logged, operations=records.Operations(**numbers))


def year_of(*lines, nm=60_000, year=2025):
    return entry(f"{year}-01-01", f"{year + 1}-01-01", *lines or [line(5000)], distance_nm=nm)


def assessed(*entries, year=2025, rules=RULES, earlier="", facts=None, **more):
    particulars = records.Particulars(**{"deadweight": 50_000} | (facts or {}))
    return assess_cii(ship(entries=entries, particulars=particulars, **more), year, rules, earlier)


def cii(*entries, **how):
    return assessed(*entries, **how)[0]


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


def test_a_log_with_gaps_is_partial_and_not_rated():
    found, findings = assessed(
        entry("01-01", "06-01", line(2500), distance_nm=30_000),
        entry("06-02", "2026-01-01", line(2500), distance_nm=30_000),
    )
    assert (found.is_partial, found.rating, found.attained) == (True, None, Decimal("5.19"))
    assert "misses 24 hours" in findings[0].message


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


@pytest.mark.parametrize(
    ("nm", "days", "counts"), [(600, 3, True), (601, 3, False), (600, 4, False)]
)
def test_a_ship_to_ship_voyage_has_limits(nm, days, counts):
    transfer = doing(entry("01-01", f"01-0{1 + days}", line(50), distance_nm=nm), is_sts=True)
    rest = replace(year_of(), start=at("01-01") + timedelta(days))
    assert bool(cii(transfer, rest, ship_type=ShipType.OIL_TANKER).corrections.tanker_t) is counts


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


def test_months_with_no_fuel_on_record_leave_the_year_unrated():
    half = entry("01-01", "07-01", line(2500), distance_nm=30_000)
    assert cii(half, entry("07-01", "2026-01-01")).rating is None
    assert cii(half, entry("07-01", "2026-01-01", line(0))).rating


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


def with_a_gap(tonnes, resumes="08-02", **how):
    first = entry("01-01", "08-01", line(tonnes - 2000), distance_nm=35_000)
    found, findings = assessed(
        first, entry(resumes, "2026-01-01", line(2000), distance_nm=25_000), **how
    )
    return found, {finding.code: finding.message for finding in findings}


# C ends at 5.468 and D at 6.087. A day adds at most 768 nm, or 220 t at 3.206, which is 0.235.
@pytest.mark.parametrize(
    ("tonnes", "earlier", "letter", "needed", "says"),
    [
        (7000, "", "E", True, "is E."),  # 7.174 to 7.501
        (5945, "", "E", True, "is E."),  # 6.093 to 6.406
        (5930, "", None, False, "is D at best."),  # 6.078 to 6.390
        (5930, "DD", None, True, "is D at best."),
        (5500, "CD", "D", False, "is D."),  # 5.637 to 5.944
        (5500, "DD", "D", True, "is D."),
        (5300, "DD", None, False, "is not rated."),  # 5.432 to 5.737
        (4900, "DD", None, False, "is C."),  # 5.022 to 5.321
    ],
)
def test_a_gap_does_not_hide_a_poor_letter(tonnes, earlier, letter, needed, says):
    found, messages = with_a_gap(tonnes, earlier=earlier)
    assert (found.is_partial, found.rating, found.needs_corrective_action) == (True, letter, needed)
    assert messages["cii-partial"].endswith(says)
    assert ("cii-corrective-action" in messages) is needed


def test_a_long_gap_could_change_an_e():
    found, _ = with_a_gap(7000, resumes="09-01")  # 23,808 nm more would give 5.202.
    assert (found.band, found.rating, found.needs_corrective_action) == ("E", None, False)


def test_parameters_stored_without_gap_limits_leave_a_gap_unrated():
    found, _ = with_a_gap(7000, rules=replace(RULES, gap_limits=None))
    assert (found.rating, found.needs_corrective_action) == (None, False)
