"""A ship's delivery voyage and its last one: ETS and MRV guidance, Table 1."""

from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Absence
from fueleu.rules.vocabulary import AbsenceReason, Purpose
from fueleu.rules.year_records import trimmed
from tests.support.figures import at, codes, hfo_balance_g, near, penalty_of
from tests.support.rules_input import entry, line, place, route, ship, stop

NEW, SCRAP = ("KRUSN", Purpose.NEWBUILDING), ("TRALI", Purpose.SCRAPPING)
VOYAGE_MJ, VOYAGE_CO2_T = 100 * 40_500, 100 * 3.114


def year_of(legs, **more):
    return Inputs.for_year(2025, "2023", trimmed(ship(**legs, **more), 2025)).assessed()


def finding(assessment, code):
    [found] = [one for one in assessment.findings if one.code == code]
    return found


@pytest.mark.parametrize(
    "ports",
    [
        (NEW, "NLRTM", "DEHAM"),
        ("DEHAM", "NLRTM", SCRAP),
    ],
)
def test_it_is_left_out_and_the_finding_prices_the_other_reading(ports):
    year = year_of(route(*ports))
    assert year.result.energy_mj == VOYAGE_MJ
    assert year.ets.allowances_t == near(VOYAGE_CO2_T * 0.7)
    reading = finding(year, "yard-voyage")
    assert (reading.severity, "Article 3(11)" in reading.message) == (Severity.WARNING, True)
    assert reading.euros == near(penalty_of(hfo_balance_g(50)), 0.01)
    assert not {"voyage-open", "voyage-without-start"} & set(codes(year))
    assert not any(leg.provisional for leg in year.legs)


def test_sea_trials_and_a_stop_for_fuel_belong_to_the_delivery_voyage():
    trials, bunkers = ("KRUSN", Purpose.OTHER), ("ESALG", Purpose.BUNKERING)
    year = year_of(route(trials, NEW, bunkers, "NLRTM", "DEHAM"))
    assert year.result.energy_mj == VOYAGE_MJ


@pytest.mark.parametrize(
    ("ports", "voyages_in_scope"),
    [
        (("NLRTM", ("DEHAM", Purpose.NEWBUILDING), "USNYC"), 1.5),
        (("USNYC", ("DEHAM", Purpose.SCRAPPING), "NLRTM"), 1.5),
        ((("SGSIN", Purpose.BUNKERING), NEW, "NLRTM"), 1),
        (("NLRTM", SCRAP, ("SGSIN", Purpose.BUNKERING)), 1),
        (((*NEW, Purpose.CARGO), "NLRTM"), 0.5),
        ((NEW, ("SGSIN", Purpose.SHIP_TO_SHIP), "NLRTM"), 1),
    ],
)
def test_a_mark_that_other_stops_contradict_blocks_and_leaves_nothing_out(ports, voyages_in_scope):
    year = year_of(route(*ports))
    assert year.result.energy_mj == VOYAGE_MJ * voyages_in_scope
    assert finding(year, "yard-voyage-contradicted").severity is Severity.BLOCKING


def laden(legs):
    legs["entries"][1] = replace(legs["entries"][1], cargo_t=Decimal(5000))


def sailed_before(legs):
    legs["entries"].append(entry("02-20", "03-01", line(0), distance_nm=2000))


def came_from_elsewhere(legs):
    legs["stops"][0] = replace(legs["stops"][0], came_from=place("CNSHA"))


def called_the_year_before(legs):
    legs["stops"].append(stop("KRUSN", "2024-05-01", "2024-05-02"))


def had_another_company(legs):
    legs["absences"] = [Absence(1, AbsenceReason.OTHER_COMPANY, end=at("03-01"))]


@pytest.mark.parametrize(
    "change",
    [laden, sailed_before, came_from_elsewhere, called_the_year_before, had_another_company],
)
def test_so_does_any_other_sign_of_trading(change):
    legs = route(NEW, "NLRTM")
    change(legs)
    year = year_of(legs)
    assert year.result.energy_mj == VOYAGE_MJ / 2
    assert finding(year, "yard-voyage-contradicted").severity is Severity.BLOCKING


def test_an_unmarked_one_is_told_how_to_mark_it():
    year = year_of(route(("KRUSN", Purpose.OTHER), "NLRTM", ("TRALI", Purpose.OTHER)))
    assert Purpose.NEWBUILDING.label in finding(year, "voyage-without-start").message
    assert Purpose.SCRAPPING.label in finding(year, "voyage-open").message
