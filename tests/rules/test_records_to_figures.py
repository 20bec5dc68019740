"""Stock, certified factors, wind and ice, as they come from a ship's records."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.fueleu_maritime.comparison import causes_of_difference
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer, IceClass, Review
from tests.support.figures import FAME, HFO, MDO, at, codes, near
from tests.support.rules_input import assessed, entry, fame, line, note, route, ship, stop


def burning(bunkers, *spans):
    ends = [stop("NLRTM", departure=spans[0][0]), stop("DEHAM", spans[-1][1])]
    entries = [entry(start, end, line(t, note_id=bunkers.id)) for start, end, t in spans]
    return ship(stops=ends, entries=entries, notes=[bunkers])


def test_a_blend_is_shared_by_mass():
    blend = note((Batch("hfo"), 400), (fame(), 100))
    assert assessed(burning(blend, ("03-01", "03-05", 100))).result.intensity == near(77.732, 5e-4)


@pytest.mark.parametrize(("debunkered_t", "covered_t"), [(0, 100), (40, 60)])
def test_a_certified_value_covers_only_the_mass_delivered(debunkered_t, covered_t):
    bunkers = note((fame(), 100), taken_off=((at("01-01"), Decimal(debunkered_t)),))
    outcome = assessed(burning(bunkers, ("03-01", "03-05", 150)))
    assert outcome.result.intensity == near((covered_t * FAME + (150 - covered_t) * MDO) / 150)
    assert {"note-overdrawn", "fossil-fallback"} <= codes(outcome)


def test_stock_is_carried_over_the_year_end():
    carried = burning(note((fame(), 100)), ("12-30", "12-31", 60), ("12-31", "2026-01-02", 60))
    assert assessed(carried).stock[0].closing_t == 10
    assert assessed(carried, 2026).result.intensity == near((10 * FAME + 20 * MDO) / 30)


@pytest.mark.parametrize("delivered", ["2026-01-01", "2026-01-03"])
def test_fuel_delivered_after_new_year_was_not_burnt_the_year_before(delivered):
    crossing = burning(note((fame(), 100), delivered=delivered), ("12-28", "2026-01-05", 80))
    assert assessed(crossing).result.intensity == near(MDO)
    assert "burnt-before-delivery" in codes(assessed(crossing))
    assert assessed(crossing, 2026).result.intensity == near(FAME)


@pytest.mark.parametrize(
    ("batch", "mj_per_tonne", "is_doubted"),
    [
        (fame(lcv=Decimal("0.038")), 38_000, False),
        (fame(lcv=Decimal("0.044")), 44_000, True),
        (fame(lcv=Decimal("0.030"), e=None), 37_000, False),
    ],
)
def test_a_fuels_own_calorific_value_needs_its_proof(batch, mj_per_tonne, is_doubted):
    outcome = assessed(burning(note((batch, 100)), ("03-01", "03-05", 100)))
    assert outcome.result.energy_mj == 100 * mj_per_tonne
    assert ("lcv-differs" in codes(outcome)) == is_doubted


@pytest.mark.parametrize(("fuel", "mj_per_tonne"), [("ulsfo", 41_000), ("vlsfo", 40_500)])
def test_low_sulphur_oil_with_no_grade(fuel, mj_per_tonne):
    outcome = assessed(ship(**route("NLRTM", "DEHAM", lines=[line(100, fuel)])))
    assert outcome.result.energy_mj == 100 * mj_per_tonne
    assert "grade-assumed" in codes(outcome)


def test_a_biofuel_without_a_note_is_unproven():
    outcome = assessed(ship(**route("NLRTM", "DEHAM", lines=[line(100, "hvo")])))
    assert outcome.result.intensity == near(MDO)


@pytest.mark.parametrize(
    ("change", "slip"),
    [
        ({}, 1),
        ({"review": Review.REJECTED}, 3.1),
        ({"valid": records.Period(date(2025, 6, 1))}, 3.1),
        ({"fuel": "bio-lng"}, 3.1),
    ],
)
def test_a_certified_slip_holds_for_its_fuel_and_dates(change, slip):
    test = replace(records.EmissionTest(1, "lng", Measured(slip_percent=Decimal(1))), **change)
    engine = records.FuelConsumer(1, Consumer.LNG_OTTO_MEDIUM, tests=(test,))
    legs = route("NLRTM", "DEHAM", lines=[line(100, "lng", consumer_id=1)])
    outcome = assessed(ship(**legs, machines=[engine]))
    assert outcome.result.fuels[0].factors.slip_percent == near(slip)
    assert ("evidence-missing" in codes(outcome)) == (slip == 1)


@pytest.mark.parametrize(
    ("fitted", "rules", "factor"),
    [(date(2025, 12, 31), "2023", 0.95), (date(2026, 1, 1), "2023", 1), (date.min, "2021", 0.99)],
)
def test_wind_counts_if_fitted_by_the_years_end(fitted, rules, factor):
    power = {"wind_power_kw": 1500, "propulsion_power_kw": 10_000, "installed_power_kw": 14_000}
    plan = records.MonitoringPlan(fitted, **{name: Decimal(kw) for name, kw in power.items()})
    outcome = assessed(ship(**route("NLRTM", "DEHAM"), plans=[plan]), rules=rules)
    assert outcome.result.intensity == near(HFO * factor)


def test_ice_is_taken_after_the_shares_and_from_voyages_only():
    """The example of the ESSF report, 3.3.1, sailed twice over at half the share."""
    icy = line("102.5", "lfo", ice_tonnes=Decimal(15))
    outcome = assessed(
        ship(
            stops=[stop("NOMON", departure="03-01"), stop("FIHEL", "03-06", "03-07")],
            entries=[
                entry("03-01", "03-06", icy, distance_nm=1200, ice_distance_nm=150),
                entry("03-06", "03-07", line(10, "lfo")),
            ],
            plans=[records.MonitoringPlan(ice_class=IceClass.IA_SUPER, claims_ice=True)],
        )
    )
    assert outcome.result.energy_mj == near(1_947_500 + 410_000)


def test_the_legs_add_up_to_the_year_and_the_causes_to_the_difference():
    bunkers = note((Batch("vlsfo"), 900), (Batch("e-diesel", e=Decimal(10)), 100))
    lines = [line(100, note_id=bunkers.id), line(5, "mdo")]
    sailed = ship(
        **route("USNYC", "ESLPA", "ESCAD", "NLRTM", year=2040, lines=lines), notes=[bunkers]
    )
    adopted, proposed = (assessed(sailed, 2040, rules) for rules in ("2023", "2021"))
    assert sum(leg.balance_g for leg in adopted.legs) == near(adopted.result.balance_g)

    causes = causes_of_difference(sailed, 2040, rule_set("2023"), rule_set("2021"))
    assert [cause.label.split()[0] for cause in causes] == ["Scope:", "Allocation", "Annex", "The"]
    difference_g = proposed.result.balance_g - adopted.result.balance_g
    assert sum(cause.balance_g for cause in causes) == near(difference_g)


def test_a_note_does_not_cover_fuel_burnt_before_it_was_delivered():
    late = note((fame(), 100), delivered="2026-03-01")
    assert assessed(burning(late, ("12-01", "12-05", 50))).result.intensity == near(MDO)


def test_a_higher_ice_class_keeps_the_earlier_deduction():
    classes = ((date.min, IceClass.IA), (date(2025, 3, 3), IceClass.IA_SUPER))
    plans = [records.MonitoringPlan(day, ice_class=held, claims_ice=True) for day, held in classes]
    outcome = assessed(ship(**route("NLRTM", "DEHAM", "FIHEL"), plans=plans))
    assert outcome.result.energy_mj == near(0.95 * 200 * 40_500)


def test_a_change_to_a_design_class_keeps_the_deduction_for_earlier_ice():
    classes = ((date.min, IceClass.IC), (date(2025, 3, 4), IceClass.IA))
    plans = [records.MonitoringPlan(day, ice_class=held, claims_ice=True) for day, held in classes]
    sailed = route("NLRTM", "FIHEL", "DEHAM")
    icy = line(100, ice_tonnes=Decimal(60))
    sailed["entries"][1] = entry("03-02", "03-03", icy, distance_nm=300, ice_distance_nm=100)
    sailed["entries"][3] = entry("03-04", "03-05", line(100), distance_nm=500)
    extra_t = 60 - 100 * 140 / 700
    design_t = 0.05 * (200 - extra_t) / 2
    outcome = assessed(ship(**sailed, plans=plans))
    assert outcome.result.energy_mj == near((200 - extra_t - design_t) * 40_500)


@pytest.mark.parametrize("end", ["03-02", "09-01"])
def test_a_voyage_with_neither_fuel_nor_distance_blocks(end):
    ends = [stop("NLRTM", departure="03-01"), stop("ESBCN", end)]
    assert "fuel-missing" in codes(assessed(ship(stops=ends, entries=[entry("03-01", end)])))
    stated = ship(stops=ends, entries=[entry("03-01", end, line(0))])
    assert "fuel-missing" not in codes(assessed(stated))


def test_the_first_departures_open_jurisdiction_is_found():
    ends = [stop("ES", departure="03-01"), stop("NLRTM", "03-05")]
    outcome = assessed(ship(stops=ends, entries=[entry("03-01", "03-05", line(100))]))
    assert any(
        f.record == f"stop/{ends[0].id}" and f.severity == "blocking" for f in outcome.findings
    )
