from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fueleu.rules.fueleu_maritime.report import Line, fuel_of, report_figures
from fueleu.rules.records import Decisions, MonitoringPlan, Period, RouteExemption, new_year
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import ExemptionBasis, ShipType
from tests.support.clean_years import TRADES, YEAR, clean_year
from tests.support.rules_input import assessed, entry, line, ship, stop

RULES = rule_set("2023", YEAR)
VOYAGE_LINES = [one for one in Line if one.startswith("E(d)(") and one is not Line.IN_SCOPE]


def tonnes_by_line(records):
    figures = report_figures(records, YEAR, RULES)
    sums = {one.value: sum(figures.fuel_t(one).values()) for one in Line}
    return {name: tonnes for name, tonnes in sums.items() if tonnes}


def sailing(origin, destination, **more):
    """100 t at sea, and 10 t in the port of arrival."""
    stops = [stop(origin, None, "03-01"), stop(destination, "03-05", "03-06")]
    entries = [entry("03-01", "03-05", line(100)), entry("03-05", "03-06", line(10))]
    return replace(ship(ShipType.RO_PAX, stops=stops, entries=entries), **more)


@pytest.mark.parametrize(
    ("ports", "expected"),
    [
        (("NLRTM", "ESBCN"), {"E(c)": 10, "E(d)": 100, "E(d)(1)": 100, "E(d)(2)": 100}),
        (("NLRTM", "USNYC"), {"Outside": 10, "E(d)": 100, "E(d)(1)": 50, "E(d)(3)": 100}),
        (("USNYC", "NLRTM"), {"E(c)": 10, "E(d)": 100, "E(d)(1)": 50, "E(d)(4)": 100}),
        (("ESBCN", "ESLPA"), {"E(c)": 10, "E(d)": 100, "E(d)(1)": 50, "E(d)(5)": 100}),
        (("USNYC", "ESLPA"), {"E(c)": 10, "E(d)": 100, "E(d)(1)": 50, "E(d)(5)": 100}),
        (("USNYC", "BRSSZ"), {"Outside": 110}),
    ],
)
def test_each_voyage_is_in_one_line(ports, expected):
    assert tonnes_by_line(sailing(*ports)) == expected


@pytest.mark.parametrize(
    ("basis", "lines"),
    [
        ("2(3)", {"E(c)(1)": 10, "E(d)(6)": 100}),
        ("2(4)", {"E(c)(2)": 10, "E(d)(7)": 100}),
        ("2(5)", {"E(d)(8)": 100}),
        ("2(6)", {"E(d)(9)": 100}),
    ],
)
def test_each_exemption_has_its_line(basis, lines):
    ports = ("ESLPA", "ESSCT")
    exemption = RouteExemption(ExemptionBasis(basis), "A notice", Period(), ports, ports)
    plan = MonitoringPlan(date(2024, 1, 1), public_service=True)
    records = sailing(*ports, decisions=Decisions(exemptions=(exemption,)), plans=(plan,))
    assert tonnes_by_line(records) == {"E(c)": 10, "E(d)": 100} | lines


def test_an_unproven_biofuel_prints_its_fossil_twins_factors():
    records = replace(
        sailing("NLRTM", "ESBCN"), entries=(entry("03-01", "03-05", line(100, "biodiesel")),)
    )
    [one] = report_figures(records, YEAR, RULES).factors
    assert (one.factors.wtt, one.gases.co2) == (Decimal("14.4"), Decimal("3.206"))


def logged_in_year(records):
    opens, closes = new_year(YEAR), new_year(YEAR + 1)
    return sum(
        float(line.tonnes) * share
        for one in records.entries
        if (share := (min(one.end, closes) - max(one.start, opens)) / (one.end - one.start)) > 0
        for line in one.lines
    )


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("trade", TRADES)
def test_the_lines_add_up_to_the_log_and_agree_with_the_statement(trade, seed):
    records = clean_year(trade, seed)
    figures, result = report_figures(records, YEAR, RULES), assessed(records).result

    def tonnes(*lines):
        return float(sum(t for one in lines for t in figures.fuel_t(one).values()))

    assert tonnes(Line.IN_PORT, Line.AT_SEA, Line.OUTSIDE) == pytest.approx(logged_in_year(records))
    assert tonnes(*VOYAGE_LINES) == pytest.approx(tonnes(Line.AT_SEA))
    assert sum(one.hours for one in figures.legs) == 365 * 24
    for fuel, in_scope_t in fuel_of(figures.reported, after_shares=True).items():
        stated = sum(use.in_scope_t for use in result.fuels if use.factors.name == fuel)
        assert in_scope_t == pytest.approx(stated)
    assert float(sum(figures.factors.values())) == pytest.approx(tonnes(Line.IN_PORT, Line.AT_SEA))
    for one in figures.factors:  # Annex I of Regulation (EU) 2023/1805, Equation 2.
        gases, slip = one.gases, one.gases.slip_percent / 100
        emitted = (1 - slip) * (gases.co2 + 25 * gases.ch4 + 298 * gases.n2o) + 25 * slip
        assert emitted / one.factors.lcv == pytest.approx(one.factors.ttw)
