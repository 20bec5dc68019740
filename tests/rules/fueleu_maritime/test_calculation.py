import json
from decimal import Decimal

import pytest

from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.balance import borrowing_limit_g, penalty_eur
from fueleu.rules.fueleu_maritime.calculation_json import answer
from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.rulesets import CODES, fuel_choices, rule_set
from fueleu.rules.vocabulary import Consumer
from tests.support.figures import FAME, HFO, MDO, named, near

TOLERANCE = {"energy_mj": 0.06, "intensity": 1e-7, "limit": 0, "balance_g": 1, "penalty_eur": 0}
METHANOL = 31.3 + (1.375 + 25 * 0.00005 + 298 * 0.00018) / 0.0199


def calculated(*fuels, **body):
    lines = [{"tonnes": 100} | fuel for fuel in fuels]
    result = answer(json.dumps({"year": 2025, "fuels": lines} | body).encode())
    result["codes"] = {finding["code"] for finding in result["findings"]}
    return result


def intensity(*fuels, **body):
    return Decimal(calculated(*fuels, **body)["intensity"])


@pytest.mark.parametrize("case", named("published") + named("derived"))
def test_worked_example(case):
    body = {key: value for key, value in case.items() if key not in ("source", "expected")}
    result = answer(json.dumps(body).encode())
    for name, value in case["expected"].items():
        assert Decimal(result[name]) == near(value, TOLERANCE[name]), name


@pytest.mark.parametrize("case", named("factors"))
def test_factor(case):
    batch = Batch(case["fuel"], **{key: Decimal(case[key]) for key in ("e", "eu") if key in case})
    factors = factors_of(batch, Consumer(case["consumer"]), rule_set(), 2025)
    for name, value in case["expected"].items():
        found = factors.wtw / factors.reward if name == "rewarded" else getattr(factors, name)
        assert found == near(value, 1e-8), name


@pytest.mark.parametrize(
    ("rules", "limits"),
    [
        ("2023", ["89.3368", "85.6904", "77.9418", "62.9004", "34.6408", "18.232"]),
        ("2021", ["89.3368", "85.6904", "79.3092", "67.4584", "37.3756", "22.79"]),
    ],
)
def test_limits_step_every_five_years(rules, limits):
    for year in range(2025, 2055):
        assert rule_set(rules).limit(year) == Decimal(limits[(year - 2025) // 5])


@pytest.mark.parametrize("rules", CODES)
def test_every_fuel_that_a_record_may_name_has_a_figure(rules):
    for fuel, _ in fuel_choices():
        for consumer in Consumer:
            assert intensity({"fuel": fuel, "consumer": consumer}, rules=rules) > 70 or (
                rules == "2021" and fuel in ("e-h2", "e-nh3")
            )


def test_slip_belongs_to_the_consumer():
    slow = {"fuel": "lng", "consumer": "lng-otto-slow", "tonnes": 80}
    medium = {"fuel": "lng", "consumer": "lng-otto-medium", "tonnes": 20}
    assert intensity(slow, medium) == near(84.135, 5e-4)


def test_lng_in_an_unknown_engine_takes_the_highest_slip():
    result = calculated({"fuel": "lng", "tonnes": 10_000})
    assert Decimal(result["balance_g"]) == near(65.73e6, 5000)
    assert "slip-assumed" in result["codes"]


def test_a_blend_is_averaged_by_energy():
    fame = {"fuel": "biodiesel", "tonnes": 20, "e": 14.9}
    assert intensity({"fuel": "hfo", "tonnes": 80}, fame) == near(77.732, 5e-4)


def test_shore_power_counts_as_clean_energy():
    shore_kwh = 0.0175 * 4_270_000 / 3.6
    mdo = {"fuel": "mdo", "tonnes": 98.25}
    assert intensity(mdo, shore_power_kwh=shore_kwh) == near("89.17901698")


@pytest.mark.parametrize(
    ("fuel", "twin"),
    [
        ({"fuel": "hvo"}, 90.76745),
        ({"fuel": "hvo", "e": 14.9, "feedstock": "food-or-feed"}, MDO),
        ({"fuel": "biodiesel", "e": 33}, MDO),
        ({"fuel": "biodiesel", "e": 33, "plant_started": "2021-01-01"}, MDO),
        ({"fuel": "biodiesel", "e": 37.7, "plant_started": "2015-10-06"}, MDO),
        ({"fuel": "biodiesel", "e": 47.1, "plant_started": "2010-01-01"}, MDO),
        ({"fuel": "e-diesel", "e": 28.3}, MDO),
        ({"fuel": "e-methanol"}, METHANOL),
        ({"fuel": "ethanol"}, METHANOL),
        ({"fuel": "bio-lng", "consumer": "lng-diesel-slow"}, 76.08074),
        ({"fuel": "e-h2", "consumer": "fuel-cell"}, 132),
    ],
)
def test_unproven_fuel_counts_as_its_fossil_twin(fuel, twin):
    result = calculated(fuel)
    assert Decimal(result["intensity"]) == near(twin, 1e-5)
    assert "fossil-fallback" in result["codes"]


@pytest.mark.parametrize(("e", "started"), [(32.9, None), (37.6, "2020-12-31"), (47, "2015-10-05")])
def test_a_saving_on_the_threshold_is_enough(e, started):
    fuel = {"fuel": "biodiesel", "e": e, "plant_started": started}
    assert intensity(fuel) == near(FAME - 14.9 + e)


def test_unproven_fuel_keeps_its_own_energy_and_says_what_the_proof_is_worth():
    hfo, crop = {"fuel": "hfo", "tonnes": 10_000}, {"fuel": "biodiesel", "e": 14.9}
    result = calculated(hfo, crop | {"feedstock": "food-or-feed"})
    energy_mj = 405_000_000 + 3_700_000

    def penalty(bio):
        average = (405_000_000 * HFO + 3_700_000 * bio) / energy_mj
        return (average - 89.3368) * energy_mj / (average * 41_000) * 2_400

    assert Decimal(result["energy_mj"]) == energy_mj
    assert Decimal(result["findings"][0]["euros"]) == near(penalty(MDO) - penalty(FAME), 0.5)


def test_a_factor_is_accepted_per_gram_or_per_megajoule():
    wtt = 14.9 - 2.834 / 0.037
    assert intensity({"fuel": "biodiesel", "wtt": wtt}) == near(FAME)
    assert intensity({"fuel": "biodiesel", "wtt_per_g": wtt * 0.037}) == near(FAME)


def test_certified_slip_replaces_the_default():
    expected = 18.5 + (0.99 * (2.75 + 298 * 0.00011) + 0.01 * 25) / 0.0491
    lng = {"fuel": "lng", "consumer": "lng-otto-medium", "slip_percent": 1}
    assert intensity(lng) == near(expected)


@pytest.mark.parametrize(
    ("year", "rules", "reward"), [(2033, "2023", 2), (2034, "2023", 1), (2025, "2021", 1)]
)
def test_rfnbo_reward(year, rules, reward):
    hydrogen = {"fuel": "e-h2", "consumer": "fuel-cell", "e": 10}
    assert intensity(hydrogen, year=year, rules=rules) == Decimal(10) / reward


@pytest.mark.parametrize(
    ("clean", "met_mj"),
    [
        ({"fuel": "e-h2", "e": 10, "tonnes": 1}, 120_000),
        ({"fuel": "hvo", "e": 10, "tonnes": 1, "feedstock": "annex-ix-a"}, 44_000),
        ({"fuel": "hvo", "e": 10, "tonnes": 1, "feedstock": "annex-ix-b"}, 0),
        ({"fuel": "hvo", "e": 30, "tonnes": 1, "feedstock": "annex-ix-a"}, 0),
    ],
)
def test_rfnbo_subtarget(clean, met_mj):
    body = {"year": 2034, "shore_power_kwh": 1e6, "rfnbo_subtarget": {"price_gap_eur": 2000}}
    result = calculated({"fuel": "hfo", "tonnes": 1000}, clean, **body)
    shortfall = 0.02 * (40_500_000 + (120_000 if clean["fuel"] == "e-h2" else 44_000)) - met_mj
    assert Decimal(result["rfnbo_penalty_eur"]) == near(shortfall / 41_000 * 2000, 0.5)


def test_the_subtarget_is_off_until_it_is_set():
    assert calculated({"fuel": "hfo"}, year=2034)["rfnbo_penalty_eur"] is None
    assert (
        "rfnbo-price-missing" in calculated({"fuel": "hfo"}, year=2034, rfnbo_subtarget={})["codes"]
    )


@pytest.mark.parametrize(
    ("rules", "factors"),
    [
        ("2023", {0.049: 1, 0.05: 0.99, 0.099: 0.99, 0.1: 0.97, 0.149: 0.97, 0.15: 0.95}),
        ("2021", {0.099: 1, 0.1: 0.99, 0.199: 0.99, 0.2: 0.97, 0.299: 0.97, 0.3: 0.95}),
    ],
)
def test_wind_bands(rules, factors):
    for ratio, factor in factors.items():
        assert intensity({"fuel": "hfo"}, rules=rules, wind_ratio=ratio) == near(HFO * factor)


@pytest.mark.parametrize(
    ("year", "ice", "deducted_mj"),
    [
        (2035, {"class": "IA"}, 0.05 * 4_050_000),
        (2035, {"class": "IB"}, 0),
        (2025, {"class": "IC", "ice_energy_mj": 100}, 0),
        (2025, {"class": "IC", "ice_energy_mj": 3_550_000}, 1.3 * 500_000),
        (2025, {"class": "PC5", "ice_distance_nm": 1000}, 0.05 * 4_050_000),
    ],
)
def test_ice_deductions_have_a_floor_a_cap_and_an_end(year, ice, deducted_mj):
    claim = {"distance_nm": 1000, "ice_distance_nm": 100, "voyage_energy_mj": 4_050_000}
    result = calculated({"fuel": "hfo"}, year=year, ice=claim | {"ice_energy_mj": 1e6} | ice)
    assert Decimal(result["energy_mj"]) == near(4_050_000 - deducted_mj)


@pytest.mark.parametrize(
    ("grade", "lcv"), [("", 0.0405), ("RMD 80", 0.041), ("RME180", 0.0405), ("DMA", 0.0427)]
)
def test_vlsfo_is_classed_by_its_grade(grade, lcv):
    assert Decimal(calculated({"fuel": "vlsfo", "grade": grade})["energy_mj"]) == near(lcv * 1e8)


def test_the_proposals_open_cells_are_filled_and_flagged():
    result = calculated({"fuel": "lng", "consumer": "lbsi"}, rules="2021")
    expected = 18.5 + (0.974 * (2.755 + 298 * 0.00011) + 0.026 * 25) / 0.0491
    assert Decimal(result["intensity"]) == near(expected)
    assert "open-cell" in result["codes"]


def test_the_proposal_has_defaults_for_e_hydrogen():
    assert intensity({"fuel": "e-h2", "consumer": "fuel-cell"}, rules="2021") == Decimal("3.6")


def test_a_debt_with_no_energy_gets_no_invented_penalty():
    result = calculated(borrowed_last_year_g=1e6)
    assert (result["adjusted_balance_g"], result["penalty_eur"]) == ("-1100000.00000", None)
    assert result["findings"][0]["severity"] == "blocking"


def test_penalty_and_repeat_factor_of_the_guidance():
    deficit, attained = Decimal(-1_221_220_000), Decimal("90.77")
    assert penalty_eur(deficit, attained, rule_set()) == near("787551.49036563")
    assert penalty_eur(deficit, attained, rule_set(), 2) == near("945061.78843875")
    assert penalty_eur(deficit, attained, rule_set("2021"), 2) == near("787551.49036563")


@pytest.mark.parametrize(
    ("year", "energy_mj", "limit_g"),
    [(2029, 15_000, "26801.04"), (2030, 15_000, "25707.12"), (2025, 854_000_000, "1525872544")],
)
def test_borrowing_limit(year, energy_mj, limit_g):
    rules = rule_set()
    assert borrowing_limit_g(rules.limit(year), Decimal(energy_mj), rules) == Decimal(limit_g)


@pytest.mark.parametrize(
    ("fuel", "body", "cause"),
    [
        ({"fuel": "coal"}, {}, r'fuels\[0\]: There is no fuel "coal"'),
        ({"tonnes": -1}, {}, "`tonnes`: Must be between"),
        ({"tonnes": "NaN"}, {}, "`tonnes`: Must be between"),
        ({"tonnes": float("inf")}, {}, "malformed"),
        ({"tonnes": True}, {}, "tonnes"),
        ({"scope": 0.25}, {}, "`scope` must be"),
        ({"consumer": "sail"}, {}, "consumer"),
        ({"tons": 1}, {}, "unknown field `tons`"),
        ({"wtt": 1}, {}, "cannot be overridden"),
        ({"e": 1}, {}, "cannot be overridden"),
        ({"co2": 1}, {}, "cannot be overridden"),
        ({"lcv": 0.0402}, {}, "cannot be overridden"),
        ({"fuel": "hvo", "lcv": 44}, {}, "MJ/g"),
        ({"fuel": "hvo", "e": 1, "wtt": 1}, {}, "only one"),
        ({"fuel": "hvo", "lcv": 0.005}, {}, "has about 0.044"),
        ({"fuel": "e-nh3", "e": 20, "eu": 73.2}, {}, "not hold enough carbon"),
        (
            {},
            {"ice": {"class": "IC", "voyage_energy_mj": 9, "ice_energy_mj": 1}},
            "needs `ice_dist",
        ),
        ({}, {"year": 2024}, "no rule for the year 2024"),
        ({}, {"rules": "2022"}, "no rule set"),
        ({}, {"ice": {"class": "IA", "voyage_energy_mj": 1e9}}, "exceeds"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fuel, body, cause):
    with pytest.raises(RuleError, match=cause):
        calculated({"fuel": "hfo"} | fuel, **body)


def test_a_list_is_answered_with_a_list():
    body = [{"year": year, "fuels": []} for year in (2025, 2030)]
    assert [one["limit"] for one in answer(json.dumps(body).encode())] == ["89.33680", "85.69040"]


def test_allocation_keeps_the_rfnbo_that_the_subtarget_needs():
    cooking_oil = {
        "fuel": "biodiesel",
        "tonnes": 1000,
        "scope": 0.5,
        "e": 14.9,
        "feedstock": "annex-ix-b",
    }
    e_diesel = {"fuel": "e-diesel", "tonnes": 30, "e": 20}
    result = calculated(cooking_oil, e_diesel, year=2034, rfnbo_subtarget={"price_gap_eur": 2000})
    assert (result["rfnbo_penalty_eur"], result["penalty_eur"]) == ("0", "0")


def test_the_rfnbo_penalty_repeats_too():
    body = {"year": 2035, "rfnbo_subtarget": {"price_gap_eur": 2000}, "penalty_years_before": 1}
    result = calculated({"fuel": "hfo", "tonnes": 1000}, **body)
    assert Decimal(result["rfnbo_penalty_eur"]) == near(810_000 / 41_000 * 2000 * 1.1, 0.5)


def test_a_biofuels_certified_co2_is_not_credited_twice():
    assert intensity({"fuel": "biodiesel", "e": 14.9, "co2": 2.5}) == near(FAME)


@pytest.mark.parametrize(("grade", "like"), [("RF20", "lfo"), ("RF 80", "hfo"), ("RF 380", "hfo")])
def test_a_residual_grade_with_fame(grade, like):
    assert intensity({"fuel": "vlsfo", "grade": grade}) == intensity({"fuel": like})


@pytest.mark.parametrize(("fuel", "blocks"), [("hfo", False), ("lfo", True), ("mdo", True)])
def test_a_fuel_cleaner_than_its_grade_blocks(fuel, blocks):
    assert ("grade-differs" in calculated({"fuel": fuel, "grade": "RMG 380"})["codes"]) is blocks


def test_a_biofuels_own_co2_factor_is_not_credited_twice():
    own = {"fuel": "biodiesel", "co2": 2.5}
    assert intensity(own | {"wtt": 14.9 - 2.834 / 0.037}) == near(FAME)


def test_fuel_in_ice_is_not_deducted_without_distance_in_ice():
    ice = {"class": "IC", "distance_nm": 900, "ice_distance_nm": 0}
    ice |= {"voyage_energy_mj": 4_050_000, "ice_energy_mj": 1_000_000}
    result = calculated({"fuel": "hfo"}, ice=ice)
    assert (Decimal(result["energy_mj"]), result["codes"]) == (4_050_000, {"no-ice-distance"})
