"""A stop without a purpose is a port of call, and blocks where the other reading costs more."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from fueleu.rules.checks import stakes
from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.vocabulary import Purpose
from tests.support.figures import LIMIT, codes, hfo_balance_g, near, penalty_of
from tests.support.rules_input import assessed, entry, line, route, ship, stop

PROPANE_SURPLUS_G_PER_T = (LIMIT - 74.21065217) * 46_000


def year_of(records, year=2025):
    return Inputs.for_year(year, "2023", records).assessed()


def blocking(records, year=2025):
    doubts = [one for one in year_of(records, year).findings if one.code == "purpose-missing"]
    return next((one for one in doubts if one.severity is Severity.BLOCKING), None)


@pytest.mark.parametrize(
    ("ports", "more_tonnes", "named"),
    [
        (("NLRTM", ("GIGIB",), "CNSHA"), 50, ["GIGIB"]),
        # Each alone adds 50 t. Together they make one voyage between Member States.
        (("NLRTM", ("GBFXT",), ("GIGIB",), "ITGOA"), 200, ["GBFXT", "GIGIB"]),
        # To pass Algeciras too would halve the first voyage, and so hide Suez.
        (("NLRTM", ("ESALG",), ("EGSUZ",), "CNSHA"), 50, ["EGSUZ"]),
    ],
)
def test_it_gives_the_cost_of_the_costliest_reading(ports, more_tonnes, named):
    found = blocking(ship(**route(*ports)))
    assert found.euros == near(penalty_of(hfo_balance_g(more_tonnes)), 0.01)
    assert f"{more_tonnes * 3.114 * 0.7:.1f} t more in EU ETS" in found.message
    assert [port[0] for port in ports[1:-1] if port[0] in found.message] == named


@pytest.mark.parametrize(
    "ports",
    [
        ("NLRTM", ("DEHAM",), "ITGOA"),
        ("NLRTM", ("ESALG",), "CNSHA"),
        ("USNYC", ("SGSIN",), "CNSHA"),
    ],
)
def test_it_only_warns_where_the_other_reading_costs_no_more(ports):
    records = ship(**route(*ports))
    assert blocking(records) is None
    assert "purpose-missing" in codes(year_of(records))


def test_a_ship_in_surplus_gains_from_scope_so_the_opposite_stop_blocks():
    legs = route("NLRTM", ("ESALG",), "CNSHA", lines=[line(100, "lpg-propane")])
    found = blocking(ship(**legs))
    assert found.euros == near(penalty_of(50 * PROPANE_SURPLUS_G_PER_T, LIMIT), 0.01)
    assert "EU ETS" not in found.message


def test_it_blocks_for_the_allowances_alone():
    """Under FuelEU, Norway is a third country, so nothing here is in its scope."""
    found = blocking(ship(**route("NOBGO", ("GBFXT",), "NOOSL")))
    assert found.euros is None
    assert f"{100 * 3.114 * 0.7:.1f} t more in EU ETS" in found.message


def test_a_call_that_makes_a_voyage_exempt_from_the_ets_blocks():
    """Without Las Palmas, the exempt 100 t from Valencia are on a voyage to Rotterdam."""
    found = blocking(ship(**route("ESVLC", ("ESLPA",), "NLRTM")))
    assert f"{100 * 3.114 * 0.7:.1f} t more in EU ETS" in found.message


def test_a_stop_in_the_next_year_can_decide_this_years_last_voyage():
    stops = [
        stop("NLRTM", departure="12-26"),
        stop("GIGIB", "2026-01-02", "2026-01-03", []),
        stop("ITGOA", "2026-01-05"),
    ]
    records = ship(stops=stops, entries=[entry("12-26", "2026-01-01", line(100))])
    assert blocking(records).euros == near(penalty_of(hfo_balance_g(50)), 0.01)


@pytest.mark.parametrize("seed", range(12))
def test_no_set_of_stops_costs_more_than_it_says(seed):
    pick = random.Random(seed)
    ports = ["NLRTM", "ITGOA", "GIGIB", "CNSHA", "ESLPA"]
    legs = route(pick.choice(ports), *((pick.choice(ports),) for _ in range(5)), "DEHAM")
    legs["entries"] = [
        replace(one, lines=(line(pick.randint(1, 200), pick.choice(["hfo", "hfo", "mdo"])),))
        for one in legs["entries"]
    ]
    records, ids = ship(**legs), [one.id for one in legs["stops"][1:-1]]
    penalties = [
        assessed(stakes.with_purposes(records, passed, Purpose.BUNKERING)).result.penalty_eur
        for size in range(len(ids) + 1)
        for passed in combinations(ids, size)
    ]
    found = blocking(records)
    assert ((found and found.euros) or 0) == near(float(max(penalties) - penalties[0]), 1)


def test_many_stops_do_not_mean_many_passes_over_the_log(monkeypatch):
    passes, walk = [], stakes.least_favourable_activity
    monkeypatch.setattr(
        stakes, "least_favourable_activity", lambda *given: passes.append(1) or walk(*given)
    )
    found = blocking(ship(**route("NLRTM", *[("GBFXT",), ("NLRTM",)] * 70, "DEHAM")))
    assert found.euros == near(penalty_of(hfo_balance_g(140 * 50)), 0.01)
    assert len(passes) <= 3


@pytest.mark.parametrize("year", [2025, 2026])
def test_a_stay_of_no_length_at_new_year_keeps_its_findings(year):
    stops = [
        stop("NLRTM", departure="12-26"),
        stop("DEHAM", "2026-01-01", "2026-01-01", []),
        stop("ITGOA", "2026-01-05"),
    ]
    entries = [entry("12-26", "2026-01-01", line(9)), entry("2026-01-01", "2026-01-05", line(9))]
    assert "purpose-missing" in codes(assessed(ship(stops=stops, entries=entries), year))
