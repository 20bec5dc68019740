"""Forecasts and what-ifs, against arithmetic and against the same change made in the records."""

from decimal import Decimal

import pytest

from fueleu.rules.findings import RuleError
from fueleu.rules.records import FuelConsumer
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer
from reports.planning import changes
from reports.planning.forecast import forecast_of, under_later_limits
from reports.planning.outcome import Outcome
from reports.planning.planned_voyage import SeaHistory, voyage_from_history
from reports.results.recomputation import inputs_of
from tests.support import records, rules_input
from tests.support.figures import FAME, HFO, MDO, near

LIMIT = 91.16 * 0.98
B100 = changes.Blend("biodiesel", "hfo", Decimal("14.9"))


def outcome_of(ship):
    return Outcome.of(records.figures(ship), rule_set())


def headlines(outcome):
    return [outcome.result.balance_g, outcome.cii.value, outcome.allowances_t]


@pytest.fixture
def year(ship):
    records.whole_year(ship, nm=20_000)
    return records.year_of(ship)


def test_a_fifth_of_the_year_is_taken_five_times(web, ship):
    records.voyage(ship, "01-01", "03-15", nm=2000)
    end = forecast_of(records.figures(ship), rule_set()).year_end
    assert end.result.balance_g == near(500 * 40_500 * (LIMIT - HFO), 1)
    assert end.allowances_t == near(500 * 3.114 * 0.7)
    assert end.cii.value == near(100 * 3.114e6 / (50_000 * 2000))
    assert records.year_of(ship).forecast_penalty_eur == end.penalty_eur
    for address in (f"/ships/{ship.pk}/2025/forecast/", "/fleet/2025/forecast/"):
        assert f"{end.penalty_eur:,}" in web.get(address).text


def test_the_same_trade_to_2050(ship, year):
    later = under_later_limits([outcome_of(ship)] * 2, 2025, rule_set())
    cuts = {2025: 2, 2030: 6, 2035: 14.5, 2040: 31, 2045: 62, 2050: 80}
    assert {one.year: one.balance_g for one in later} == {
        start: near(2000 * 40_500 * (91.16 * (1 - cut / 100) - HFO), 1)
        for start, cut in cuts.items()
    }


def test_a_swap_comes_to_what_the_records_would(company, ship, year):
    twin = records.ship(company)
    records.voyage(twin, "01-01", "07-01", tonnes=630, nm=10_000)
    note = records.note(twin, tonnes=405)
    records.voyage(twin, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 405, nm=10_000, note=note)
    swapped = changes.with_blend(outcome_of(ship), B100, Decimal(405))
    assert headlines(swapped) == [near(figure) for figure in headlines(outcome_of(twin))]


def test_the_tonnes_to_reach_zero_and_their_highest_price(ship, year):
    deficit_g = 1000 * 40_500 * (HFO - LIMIT)
    tonnes = deficit_g / (37_000 * (HFO - FAME))
    saved_eur = deficit_g / HFO / 41_000 * 2400 + tonnes * 37 / 40.5 * 3.114 * 0.7 * 80
    even = changes.break_even(outcome_of(ship), B100, Decimal(80))
    assert (even.clears, even.tonnes) == (True, near(tonnes + 0.0005, 0.0005))
    assert even.premium_eur_per_t == near(saved_eur / tonnes, 0.1)
    weak = changes.Blend("biodiesel", "hfo", Decimal("14.9"), Decimal(1))
    assert not changes.break_even(outcome_of(ship), weak).clears


def test_shore_power_and_wind(ship):
    records.whole_year(ship, fuel="mdo", nm=20_000)
    plugged = changes.with_shore_power(outcome_of(ship), Decimal(500_000), "mdo", Decimal(200))
    assert plugged.result.balance_g == near(900 * 42_700 * (LIMIT - MDO) + 1_800_000 * LIMIT, 1)
    windy = changes.with_wind(outcome_of(ship), Decimal("0.1"), Decimal(10))
    assert windy.result.balance_g == near(900 * 42_700 * (LIMIT - 0.97 * MDO), 1)
    assert windy.cii.value == near(900 * 3.206e6 / (50_000 * 20_000))


def test_a_planned_voyage_has_each_regimes_own_share(ship, year):
    trip = ("NOOSL", "NLRTM"), "hfo", Decimal(200), Decimal(600)
    more = changes.with_voyage(outcome_of(ship), inputs_of(year).records, *trip)
    assert more.result.energy_mj == near(1100 * 40_500)
    assert more.allowances_t == near(1200 * 3.114 * 0.7)
    assert more.cii.value == near(1200 * 3.114e6 / (50_000 * 20_600))


def test_a_planned_voyage_burns_by_the_cube_of_its_speed():
    engines = (
        FuelConsumer(1, Consumer.ENGINE, "main-engine"),
        FuelConsumer(2, Consumer.BOILER, "boiler"),
    )
    lines = rules_input.line(200, consumer_id=1), rules_input.line(24, "mdo", consumer_id=2)
    ten_days = rules_input.entry("2025-12-01", "2025-12-11", *lines, distance_nm=2400)
    history = SeaHistory(rules_input.ship(entries=[ten_days], machines=engines), 2026)
    voyage = voyage_from_history(history, Decimal(1200), Decimal(12), "", rule_set())
    assert {line.fuel: line.tonnes for line in voyage.lines} == {
        "hfo": near(200 / 240 * 1.2**3 * 100),
        "mdo": near(24 / 240 * 100),
    }
    with pytest.raises(RuleError, match=r"from 6\.0 to 14\.0"):
        voyage_from_history(history, Decimal(1200), Decimal(20), "", rule_set())


def test_a_planned_voyage_needs_only_its_ports_and_speed(web, ship):
    records.voyage(ship, "03-01", "03-11", tonnes=240, nm=2880)
    asked = "origin=NLRTM&destination=USNYC&knots=12"
    voyage = web.get(f"{records.year_of(ship).get_absolute_url()}what-if/?{asked}").context[
        "voyage"
    ]
    assert 3200 < voyage.distance_nm < 3600  # The great circle is 3,160 nm.
    assert voyage.tonnes == near(float(voyage.distance_nm) / 12)


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ("fuel=biodiesel&e=14,9&replaced_price_eur=500", "To reach zero"),
        ("fuel=biodiesel", "would count as a fossil fuel"),
        ("fuel=biodiesel&e=15&tonnes=5000", "makes room for only 1,094.6 t"),
        ("shore_kwh=1000", "burnt only 0.0 t"),
        ("origin=NLRTM&destination=USNYC&knots=12", "consumption is not known"),
        ("origin=NLRTM", "This is needed too"),
        ("origin=NLRTM&destination=USNYC&voyage_fuel=hfo&voyage_t=9&voyage_nm=9", "As recorded"),
    ],
)
def test_the_page_answers_or_says_why_not(web, year, asked, said):
    assert said in web.get(f"{year.get_absolute_url()}what-if/?{asked}").text
