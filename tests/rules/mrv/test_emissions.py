from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import pairwise

import pytest

from fueleu.rules import records
from fueleu.rules.ets.assessment import assess_ets
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.inputs import Inputs
from fueleu.rules.mrv.assessment import assess_mrv, mrv_figures
from fueleu.rules.mrv.ets_steps import summed_steps
from fueleu.rules.mrv.figures import LegKind
from fueleu.rules.totals import totals_of
from fueleu.rules.vocabulary import Consumer, IceClass, Purpose
from tests.support.clean_years import TRADES, clean_year
from tests.support.figures import at, near
from tests.support.rules_input import entry, line, note, route, ship, stop

EXACTLY = 1e-15


def inputs(ship_records, year=2025):
    return Inputs.for_year(year, "2023", ship_records)


def by_gas(emitted):
    return emitted.co2_t, emitted.ch4_co2e_t, emitted.n2o_co2e_t


def with_operations(one, **values):
    stated = {name: Decimal(value) for name, value in values.items()}
    return replace(one, operations=records.Operations(**stated))


def test_part_e_of_a_year_in_which_every_step_but_capture_counts():
    """Worked out apart from the product, from Annex II, Part C."""
    hvo = note((Batch("hvo", e=Decimal(15)), 100))
    log = route("USNYC", "NLRTM", "ESBCN", "ESLPA", "USNYC", year=2026)
    burnt = {
        1: [line(400)],
        2: [line(50, "mdo")],
        3: [line(1000), line(200, "lng", consumer_id=1), line(100, note_id=hvo.id)],
        5: [line(80, "mdo")],
        7: [line(600)],
    }
    entries = [replace(one, lines=tuple(burnt.get(n, ()))) for n, one in enumerate(log["entries"])]
    year = ship(
        stops=log["stops"],
        entries=entries,
        notes=[hvo],
        machines=[records.FuelConsumer(1, Consumer.LNG_OTTO_SLOW)],
        plans=[records.MonitoringPlan(ice_class=IceClass.IA, claims_ice=True)],
    )
    mrv = mrv_figures(inputs(year, 2026))
    first_steps = [mrv.only(kind).steps[0] for kind in LegKind]
    expected = [
        (4222.63, 96.852, 62.01689),
        (1868.4, 0.84, 28.62),
        (1245.6, 0.56, 19.08),
        (160.3, 0.07, 2.385),
        (7496.93, 98.322, 112.10189),
        (7185.43, 98.322, 112.10189),
        (5628.43, 97.622, 88.25189),
        (5628.43, 97.622, 88.25189),
        (5371.95, 97.51, 84.43589),
        (5103.3525, 92.6345, 80.2140955),
        (5103.3525, 92.6345, 80.2140955),
    ]
    assert [by_gas(one) for one in (*first_steps, *mrv.steps)] == [
        tuple(map(near, gases)) for gases in expected
    ]
    assert (mrv.steps[-1].co2e_t, mrv.emissions.co2e_t) == (near(5276.2010955), near(7707.35389))
    assert (mrv.emissions.zero_rated_fuel_t, mrv.emissions.zero_rated_co2_t) == (100, near(311.5))


def test_2024_has_three_gases_in_part_d_and_co2_alone_in_part_e():
    mrv, _ = assess_mrv(inputs(ship(**route("NLRTM", "USNYC", year=2024)), 2024))
    assert by_gas(mrv.only(LegKind.DEPARTED).emissions) == (near(311.4), near(0.14), near(4.77))
    assert by_gas(mrv.steps[-1]) == (near(311.4 * 0.5 * 0.4), 0, 0)


def test_a_ship_that_stays_away_from_the_eea_has_a_reason_and_no_figures():
    mrv, [finding] = assess_mrv(inputs(ship(**route("USNYC", "BRSSZ"))))
    assert (mrv, finding.code) == (None, "mrv-no-voyages")


def test_time_at_sea_leaves_out_anchoring_and_stops_on_the_way_once_each():
    stops = [
        stop("NLRTM", None, "03-01"),
        stop("GIGIB", "03-05", "03-05T12:00", [Purpose.BUNKERING]),
        stop("GRPIR", "03-11"),
    ]
    entries = [
        with_operations(entry("03-01", "03-06", line(90), distance_nm=1300), hours_at_anchor=14),
        with_operations(entry("03-06", "03-11", line(90), distance_nm=1400), hours_at_anchor=6),
    ]
    mrv = mrv_figures(inputs(ship(stops=stops, entries=entries)))
    assert (mrv.hours_at_sea, mrv.doubts) == (240 - 14 - 6, ())


def test_more_hours_at_anchor_than_the_entry_has_are_doubted():
    log = route("NLRTM", "DEHAM")
    log["entries"][1] = with_operations(log["entries"][1], hours_at_anchor=240)
    mrv = mrv_figures(inputs(ship(**log)))
    assert (mrv.hours_at_sea, mrv.doubts[-1].code) == (0, "anchored-too-long")


def test_a_gap_in_one_companys_part_casts_no_doubt_on_the_others():
    stops = [stop("NLRTM", None, "01-01"), stop("ESBCN", "2026-01-01")]
    entries = [entry("01-01", "08-01", line(700)), entry("09-01", "2026-01-01", line(400))]
    year, periods = inputs(ship(stops=stops, entries=entries)), ("01-01", "07-01", "2026-01-01")
    parts = [mrv_figures(year, period=period) for period in pairwise(map(at, periods))]
    assert [[doubt.code for doubt in part.doubts] for part in parts] == [[], ["log-gap"]]


def test_a_voyage_without_distance_is_doubted():
    mrv = mrv_figures(inputs(ship(**route("NLRTM", "DEHAM"))))
    assert "distance-missing" in {doubt.code for doubt in mrv.doubts}


def test_a_shift_in_port_is_neither_at_berth_nor_distance():
    entries = [
        entry("03-01", "03-02", line(3, "mdo")),
        with_operations(entry("03-02", "03-03", line(8), distance_nm=9), hours_under_way=6),
    ]
    mrv = mrv_figures(inputs(ship(stops=[stop("NLRTM", "03-01", "03-03")], entries=entries)))
    assert mrv.only(LegKind.IN_PORT).emissions.co2_t == near(3 * 3.206 + 8 * 3.114)
    assert (mrv.at_berth.co2_t, mrv.distance_nm) == (near(3 * 3.206 + 6 * 3.114), 0)


@pytest.mark.parametrize("trade", TRADES)
def test_a_years_lines_add_up_to_its_log_and_end_at_the_allowances(trade):
    year = replace(inputs(clean_year(trade, seed=15)), handovers=(date(2025, 5, 17),))
    mrv, logged = mrv_figures(year), totals_of(year.records, 2025)
    ets, _ = assess_ets(year.records, 2025, year.ets_rules, year.handovers)

    def logged_between(start, end, amount):
        overlaps = (
            (one, min(one.end, end) - max(one.start, start)) for one in year.records.entries
        )
        return sum(
            float(amount(one)) * (time / (one.end - one.start))
            for one, time in overlaps
            if time.total_seconds() > 0
        )

    def burnt_t(one):
        return sum(fuel.tonnes for fuel in one.lines)

    outside = [(leg.start, leg.end) for leg in ets.legs if not leg.share]
    in_port = [(leg.start, leg.end) for leg in mrv.only(LegKind.IN_PORT).legs]
    outside_t = sum(logged_between(*span, burnt_t) for span in outside)
    uncounted_nm = sum(
        logged_between(*span, lambda one: one.distance_nm) for span in outside + in_port
    )
    assert sum(mrv.only(kind).emissions.fuel_t for kind in LegKind) == near(
        float(sum(logged.fuel_t.values())) - outside_t
    )
    assert mrv.distance_nm == near(float(logged.distance_nm) - uncounted_nm)
    assert (mrv.emissions.co2_t, mrv.emissions.ch4_t) == (near(ets.gases.co2), near(ets.gases.ch4))
    assert [mrv.steps[n].co2e_t for n in (0, 1, 2, 4, 5, 6)] == [
        near(figure, EXACTLY)
        for figure in (
            *(ets.covered_t, ets.after_zero_rating_t, ets.after_shares_t),
            *(ets.after_derogations_t, ets.after_ice_t, ets.allowances_t),
        )
    ]

    periods = (at("01-01"), at("05-17")), (at("05-17"), at("2026-01-01"))
    parts = [mrv_figures(year, period=period) for period in periods]
    assert [one.steps[-1].co2e_t for one in parts] == [near(t, EXACTLY) for _, t in ets.periods]
    assert summed_steps(one.steps for one in parts)[0].co2e_t == near(ets.covered_t, EXACTLY)
    assert sum(one.hours_at_sea for one in parts) == near(mrv.hours_at_sea)


def test_vlsfo_that_is_classed_as_hfo_shares_its_row():
    burnt = entry("2025-03-01", "2025-03-05", line(100), line(30, "vlsfo"), distance_nm=900)
    stops = [stop("DEHAM", "2025-02-28", "2025-03-01"), stop("NLRTM", "2025-03-05", "2025-03-06")]
    mrv = mrv_figures(inputs(ship(stops=stops, entries=[burnt])))
    [emitted] = mrv.by_fuel_type.values()
    assert (emitted.fuel_t, emitted.co2_t) == (130, near(130 * 3.114))
