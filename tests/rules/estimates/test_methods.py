"""Each method on a small log: a day in Rotterdam, six at sea, three in Barcelona."""

from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules.checks.remaining_on_board import stock_mismatches
from fueleu.rules.estimates.estimator import Estimator
from fueleu.rules.estimates.surrogate_data import surrogate_data_of
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.records import Estimate, FuelConsumer, MonitoringPlan
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer, EstimateMethod
from fueleu.rules.voyages.hours import Cover, Stretch
from tests.support.figures import at, near
from tests.support.rules_input import assessed, entry, fame, line, note, place, ship, stop

ON_BOARD, NEIGHBOURS, BERTH, OWN = EstimateMethod
MAIN, GENERATOR, BOILER = 1, 2, 3
MACHINES = [
    FuelConsumer(MAIN, Consumer.LNG_DIESEL_SLOW, "main-engine"),
    FuelConsumer(GENERATOR, Consumer.LNG_OTTO_MEDIUM, "auxiliary-engine"),
    FuelConsumer(BOILER, Consumer.BOILER, "boiler"),
]
IN_PORT = (1, 8, 9, 10)


def day(number, *lines, **more):
    return entry(f"03-{number:02}", f"03-{number + 1:02}", *lines, **more)


def at_sea(number, tonnes=20, fuel="hfo", **more):
    return day(number, line(tonnes, fuel, consumer_id=MAIN, **more), distance_nm=288)


def in_port(number):
    return day(number, line(2, "mdo", consumer_id=GENERATOR), line(1, "mdo", consumer_id=BOILER))


def log(*changed, without=(), usual=at_sea, **more):
    days = {n: in_port(n) if n in IN_PORT else usual(n) for n in range(1, 11) if n not in without}
    days |= {one.start.day: one for one in changed}
    stops = [stop("NLRTM", "03-01", "03-02"), stop("ESBCN", "03-08", "03-11")]
    return ship(**{"entries": list(days.values()), "stops": stops, "machines": MACHINES} | more)


def sounded(one, **tonnes):
    return replace(one, remaining_t=tuple((fuel, Decimal(t)) for fuel, t in tonnes.items()))


def proposed(records, method, start, end, record=None, now="2026-01-01"):
    gap = Stretch(at(start), at(end), Cover.MISSING, record)
    return Estimator(records, 2025, rule_set("2023"), at(now)).proposal(gap, method)


def tonnes(proposal):
    assert not proposal.why_not
    return [
        {(one.consumer_id, one.fuel): one.tonnes for one in surrogate.lines}
        for surrogate in proposal.surrogates
    ]


def about(expected):
    return near(expected, 0.0011)


def test_neighbours_give_the_highest_day_and_the_margin():
    proposal = proposed(log(at_sea(6, 24), without=[4]), NEIGHBOURS, "03-04", "03-05")
    assert tonnes(proposal) == [{(MAIN, "hfo"): about(24 * 1.075)}]
    assert "main engine 1.000 t HFO" in proposal.surrogates[0].working


def test_a_gap_over_an_arrival_is_cut_there():
    proposal = proposed(log(without=[7, 8]), NEIGHBOURS, "03-07", "03-09")
    assert [one.end for one in proposal.surrogates] == [at("03-08"), at("03-09")]
    assert tonnes(proposal) == [
        {(MAIN, "hfo"): about(21.5)},
        {(GENERATOR, "mdo"): about(2.15), (BOILER, "mdo"): about(1.075)},
    ]


def test_biofuel_and_lng_earn_nothing():
    bio = note((fame(), 500))
    records = log(without=[4], usual=lambda n: at_sea(n, note_id=bio.id), notes=[bio])
    assert tonnes(proposed(records, NEIGHBOURS, "03-04", "03-05")) == [
        {(MAIN, "mdo"): about(21.5 * 37 / 42.7)}
    ]
    records = log(without=[4], usual=lambda n: at_sea(n, fuel="lng"))
    assert tonnes(proposed(records, NEIGHBOURS, "03-04", "03-05")) == [
        {(MAIN, "mdo"): about(21.5 * 49.1 / 42.7)}
    ]


def test_an_engine_that_has_burnt_hfo_may_have_changed_back():
    records = log(at_sea(2, 1), without=[6], usual=lambda n: at_sea(n, fuel="mdo"))
    assert tonnes(proposed(records, NEIGHBOURS, "03-06", "03-07")) == [
        {(MAIN, "hfo"): about(21.5 * 42.7 / 40.5)}
    ]


def test_a_fuel_that_is_worse_than_oil_stays():
    records = log(without=[4], usual=lambda n: at_sea(n, fuel="e-methanol"))
    assert tonnes(proposed(records, NEIGHBOURS, "03-04", "03-05")) == [
        {(MAIN, "methanol"): about(21.5)}
    ]


def test_days_on_shore_power_and_estimates_are_no_neighbours():
    plugged = [day(n, line(1, "mdo"), shore_power_kwh=9000) for n in (1, 8)]
    guessed = replace(in_port(10), estimate=Estimate(OWN, "Lost"))
    proposal = proposed(log(*plugged, guessed, without=[9]), NEIGHBOURS, "03-09", "03-10")
    assert "no measured day in port" in proposal.why_not


def test_a_blank_entry_that_sailed_faster_burns_by_the_cube():
    blank = day(4, distance_nm=360)
    proposal = proposed(log(blank), NEIGHBOURS, "03-04", "03-05", f"entry/{blank.id}")
    assert tonnes(proposal) == [{(MAIN, "hfo"): about(21.5 * 1.25**3)}]


def test_fuel_on_board_is_the_difference_with_deliveries_and_logged_days():
    delivered = note((Batch("hfo"), 100), delivered="03-05")
    readings = sounded(at_sea(2), hfo=500), sounded(at_sea(6), hfo=507)
    proposal = proposed(log(*readings, without=[4], notes=[delivered]), ON_BOARD, "03-04", "03-05")
    assert tonnes(proposal) == [{(None, "hfo"): about((500 + 100 - 60 - 507) * 1.075)}]
    assert "HFO 500.000 + 100.000 - 60.000 - 507.000 = 33.000 t" in proposal.surrogates[0].working


def test_sounded_lng_takes_the_highest_slip_and_its_margin_is_oil():
    def on_gas(number):
        lines = line(18, "lng", consumer_id=MAIN), line(2, "lng", consumer_id=GENERATOR)
        return day(number, *lines, distance_nm=288)

    records = log(
        sounded(on_gas(3), lng=500), sounded(on_gas(5), lng=450), without=[4], usual=on_gas
    )
    assert tonnes(proposed(records, ON_BOARD, "03-04", "03-05")) == [
        {(GENERATOR, "lng"): about(30), (GENERATOR, "mdo"): about(30 * 0.075 * 49.1 / 42.7)}
    ]


def test_sounded_fuel_is_shared_between_sea_and_port_by_their_rates():
    readings = sounded(at_sea(6), hfo=500, mdo=50), sounded(in_port(9), hfo=470, mdo=47)
    sea, port = tonnes(proposed(log(*readings, without=[7, 8]), ON_BOARD, "03-07", "03-09"))
    at_sea_share = 20 * 40.5 / (20 * 40.5 + 3 * 42.7)
    assert sea == {(None, "hfo"): about(30 * 1.075 * at_sea_share)}
    assert port == {(None, "hfo"): about(30 * 1.075 * (1 - at_sea_share))}


@pytest.mark.parametrize(
    ("before", "after", "missing", "why"),
    [
        ({}, {"hfo": 460}, [4], "no fuel remaining on board before"),
        ({"hfo": 500}, {"hfo": 900}, [4], "Add the delivery note"),
        ({"hfo": 500}, {"hfo": 460}, [4], "no fuel burnt"),
        ({"hfo": 500, "mdo": 9}, {"hfo": 400}, [4], "do not both give MDO"),
        ({"hfo": 500}, {"hfo": 400}, [4, 5], "Another gap"),
    ],
)
def test_readings_that_prove_nothing_are_refused(before, after, missing, why):
    records = log(sounded(at_sea(3), **before), sounded(at_sea(6), **after), without=missing)
    assert why in proposed(records, ON_BOARD, "03-04", "03-05").why_not


def test_a_bunkering_without_a_note_does_not_shrink_the_estimate():
    readings = sounded(at_sea(5), hfo=500, mdo=50), sounded(in_port(9), hfo=490, mdo=47)
    proposal = proposed(log(*readings, without=[6, 7, 8]), ON_BOARD, "03-06", "03-09")
    assert "delivery note may be missing" in proposal.why_not


def test_demand_at_berth_is_met_by_the_generators_and_the_boiler_is_added():
    records = log(without=[9], plans=[MonitoringPlan(berth_demand_kw=Decimal(1000))])
    assert tonnes(proposed(records, BERTH, "03-09", "03-10")) == [
        {(GENERATOR, "mdo"): about(1000 * 24 * 200 / 1e6 * 1.075), (BOILER, "mdo"): about(1.075)}
    ]


@pytest.mark.parametrize(
    ("kw", "missing", "why"),
    [(None, 9, "no electrical demand"), (100, 9, "would understate"), (1000, 4, "at sea")],
)
def test_demand_at_berth_says_why_it_cannot_be_used(kw, missing, why):
    records = log(without=[missing], plans=[MonitoringPlan(berth_demand_kw=kw and Decimal(kw))])
    assert why in proposed(records, BERTH, f"03-{missing:02}", f"03-{missing + 1:02}").why_not


@pytest.mark.parametrize(
    ("stops", "why"),
    [
        ([], "no stops"),
        ([stop("NLRTM", "03-01"), stop("ESBCN", "03-08", "03-11")], "has no departure"),
        (
            [stop("NLRTM", "03-01", "03-02"), stop("ESBCN", "03-08", came_from=place("FRLEH"))],
            "name Port FRLEH",
        ),
    ],
)
def test_no_method_guesses_where_the_ship_was(stops, why):
    for method in (ON_BOARD, NEIGHBOURS, BERTH):
        assert why in proposed(log(without=[4], stops=stops), method, "03-04", "03-05").why_not


def test_nor_the_future_nor_the_rest_of_the_year_nor_a_season():
    assert "not ended" in proposed(log(), NEIGHBOURS, "03-11", "03-12", now="03-11 06:00").why_not
    assert "where the ship was" in proposed(log(), NEIGHBOURS, "03-11", "2026-01-01").why_not
    records = log(entry("06-01", "06-02", line(20), distance_nm=288))
    assert "longer than 30 days" in proposed(records, NEIGHBOURS, "03-11", "06-01").why_not


@pytest.mark.parametrize(("estimated_t", "is_doubted"), [(50, False), (5, True)])
def test_the_readings_contradict_only_an_estimate_that_is_too_low(estimated_t, is_doubted):
    guessed = replace(at_sea(4, estimated_t), estimate=Estimate(OWN, "Lost"))
    readings = sounded(at_sea(3), hfo=500), sounded(at_sea(5), hfo=460)
    records = log(guessed, *readings, notes=[note((Batch("hfo"), 100))])
    assert bool(list(stock_mismatches(records, 2025, Decimal(0)))) == is_doubted


def test_spare_biofuel_cannot_take_an_estimates_place():
    """On a 50 % voyage the best half of the fuel counts, but an estimate counts as itself."""
    bio = note((fame(), 500))
    guessed = replace(entry("03-05", "03-08", line(100)), estimate=Estimate(OWN, "Lost"))
    entries = [entry("03-02", "03-05", line(100, note_id=bio.id)), guessed]
    stops = [stop("NLRTM", "03-01", "03-02"), stop("USNYC", "03-08", "03-09")]
    result = assessed(ship(entries=entries, stops=stops, notes=[bio])).result
    assert [use.allocated_t for use in result.fuels] == [near(50), near(50)]


def test_the_verifiers_list_counts_voyages_once_and_only_the_years_part():
    mark = Estimate(OWN, "Flow meter failed")
    entries = [
        replace(entry(start, end, line(t)), estimate=mark)
        for start, end, t in (
            ("2024-12-31", "01-02", 40),
            ("01-03", "01-04", 10),
            ("01-05", "01-06", 2),
        )
    ]
    stops = [stop("USNYC", "2024-12-20", "2024-12-21"), stop("NLRTM", "01-05", "01-06")]
    data = surrogate_data_of(ship(entries=entries, stops=stops), 2025, rule_set("2023"))
    assert (data.voyages, data.stays, data.hours) == (1, 1, 72)
    assert (data.energy_mj, data.in_scope_mj) == (32 * 40_500, (30 / 2 + 2) * 40_500)
