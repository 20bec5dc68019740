import json
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Absence, FuelConsumer, Place
from fueleu.rules.uk_ets.emissions import Emissions, UkActivity
from fueleu.rules.uk_ets.obligation import obligation_of
from fueleu.rules.uk_ets.parameters import uk_ets_rules
from fueleu.rules.uk_ets.regime import UkEtsRegime
from fueleu.rules.vocabulary import AbsenceReason, Consumer, Purpose, ShipType, Zone
from tests.support.figures import at
from tests.support.rules_input import entry, fame, line, note, ship, stop

UK = UkEtsRegime()
CASES = {
    case["id"]: case
    for case in json.loads(Path(__file__).with_name("cases.json").read_text(), parse_float=Decimal)
}
MDO = Decimal("3.2551")  # 3.206 + 28 x 0.00005 + 265 x 0.00018


def day(number, first="2026-08-01"):
    return f"{at(first) + timedelta(days=number):%Y-%m-%d}"


def trade(*ports, first="2026-08-01", **more):
    """A day in each port on 1 t of MDO, and a day between them on 10 t."""
    ports = [(port, Purpose.CARGO) if isinstance(port, str) else port for port in ports]
    stops = [
        stop(code, day(2 * n, first), day(2 * n + 1, first), purposes)
        for n, (code, *purposes) in enumerate(ports)
    ]
    entries = [
        entry(day(n, first), day(n + 1, first), line(10 if n % 2 else 1, "mdo"))
        for n in range(2 * len(ports) - 1)
    ]
    return ship(stops=stops, entries=entries, **more)


def assessed(records, year=2026, **more):
    return UK.assess(replace(Inputs.for_year(year, "2023", records), **more))


def codes(findings):
    return {finding.code.removeprefix("uk-ets-") for finding in findings}


def gases(stated):
    return Emissions(stated["co2"], stated["ch4_co2e"], stated["n2o_co2e"])


def agrees(found, stated):
    off = found - gases(stated)
    return max(map(abs, (off.co2, off.ch4, off.n2o))) <= Decimal("1e-7")


@pytest.mark.parametrize("name", [name for name in CASES if "regulator" in name])
def test_the_regulators_own_figures(name):
    given, expected = CASES[name]["given"], CASES[name]["expected"]
    found = obligation_of(
        gases(given["all_emissions"]),
        gases(given["of_which_gb_ni"]),
        given["reduction_claim_t_co2"],
        uk_ets_rules(2026),
    )
    assert agrees(found.after_claims, expected["after_claim"])
    assert agrees(found.for_surrender, expected["for_surrender"])
    assert found.reported_t == expected["reported_tonnes"]
    assert found.allowances == expected["allowances"]


def test_the_worked_legs():
    legs, expected = CASES["uk-legs"]["given"]["legs"], CASES["uk-legs"]["expected"]
    stays = [("GBLIV", 0, 0), ("GBBEL", 1, 2), ("GBLAR", 3, 3), ("GBLIV", 4, 4), ("GBSOU", 5, 6)]
    records = ship(
        stops=[stop(code, day(a), day(b)) for code, a, b in [*stays, ("NLRTM", 7, 7)]],
        entries=[
            entry(day(n), day(n + 1), line(leg["tonnes"], leg["fuel"].lower(), consumer_id=1))
            for n, leg in enumerate(legs)
        ],
        machines=[FuelConsumer(1, Consumer.LNG_OTTO_MEDIUM)],
    )
    result, findings = assessed(records)
    tally = result.tally
    assert agrees(tally.of(UkActivity.IN_PORT), expected["in_port"])
    assert agrees(tally.of(UkActivity.DOMESTIC), expected["uk_voyages"])
    assert agrees(tally.of(UkActivity.NORTHERN_IRELAND), expected["gb_ni"])
    report = UK.json(result)
    assert Decimal(report["reported_t"]) == expected["after_claim"]["total_co2e"]
    assert abs(Decimal(report["allowances_t"]) - expected["for_surrender"]["total_co2e"]) < 1e-7
    assert findings == []


@pytest.mark.parametrize(
    ("ports", "surrendered_fuel_t", "doubts"),
    [
        (["NLRTM", "GBSOU", "NLRTM"], 1, set()),
        (["GBSOU", "GBSOU"], 12, set()),
        (["GBLIV", "GBBEL"], 7, set()),
        (["GBLIV", "GBBAN"], 7, {"harbour-unlisted"}),
        (["GBPME", "GBTNR", "GBPME"], 2, set()),
        (["GBLIV", "IMDGS", "GBBEL"], 2, set()),
        (["GBSOU", ("NLRTM", Purpose.BUNKERING), "GBLIV"], 23, set()),
        (["GBSOU", ("NLRTM",), ("BEANR",), "GBLIV"], 2, {"call-doubtful"}),
        (["GBSOU", ("NLRTM",), "BEANR", "GBLIV"], 2, set()),
        (["NLRTM", ("GBSOU",), "NLRTM"], 1, {"call-doubtful"}),
        (["NLRTM", "GBSOU", ("GBFAL", Purpose.CREW), "NLRTM"], 1, {"call-doubtful"}),
    ],
)
def test_what_counts(ports, surrendered_fuel_t, doubts):
    result, findings = assessed(trade(*ports))
    assert result.tally.allowances_t == surrendered_fuel_t * MDO
    assert codes(findings) == doubts


def test_the_eus_transhipment_ports_and_answers_play_no_part():
    records = trade("GBSOU", "MAPTM", "GBLIV", ship_type=ShipType.CONTAINER)
    first, middle, last = records.stops
    middle = replace(middle, place=Place("MAPTM", "Tanger Med", Zone.MEMBER_STATE))
    result, _ = assessed(replace(records, stops=(first, middle, last)))
    assert result.tally.fuel_t == {"mdo": 2}


@pytest.mark.parametrize(
    "records", [trade("NLRTM", "DEHAM"), trade("GBSOU", "GBLIV", "NLRTM", first="2026-03-01")]
)
def test_a_ship_without_uk_activity_costs_no_pass_over_its_log(records, monkeypatch):
    monkeypatch.delattr("fueleu.rules.uk_ets.assessment.activity_of")
    assert assessed(records) == (None, [])


def test_it_counts_from_the_first_of_july():
    records = ship(
        stops=[
            stop("GBSOU", "2026-06-20", "2026-06-30"),
            stop("GBLIV", "2026-07-04", "2026-07-04"),
        ],
        entries=[entry("2026-06-30", "2026-07-04", line(40, "mdo"))],
    )
    result, findings = assessed(records)
    assert (result.tally.fuel_t, findings) == ({"mdo": 30}, [])


def test_the_threshold_is_5000_gt():
    assert assessed(trade("GBSOU", gross_tonnage=4999))[0] is None
    assert assessed(trade("GBSOU", gross_tonnage=5000))[0].tally.allowances_t == MDO


@pytest.mark.parametrize("is_excused", [False, True])
def test_a_uk_stay_that_an_eu_log_omits_is_missing(is_excused):
    records = trade("NLRTM", "GBSOU", "NLRTM")
    away = Absence(1, AbsenceReason.OUTSIDE_SCOPE, at(day(2)), at(day(3)))
    entries = records.entries[:2] + records.entries[3:]
    result, findings = assessed(replace(records, entries=entries, absences=(away,) * is_excused))
    assert "log-gap" in codes(findings)
    assert result.tally.missing_hours == 24
    assert UK.headline(result).value is UK.json(result)["allowances_t"] is None


def test_an_entry_across_an_arrival_is_flagged():
    entries = (entry(day(0), day(4), line(40, "mdo")), entry(day(4), day(5), line(1, "mdo")))
    result, findings = assessed(replace(trade("NLRTM", "GBSOU", "NLRTM"), entries=entries))
    assert (result.tally.fuel_t, codes(findings)) == ({"mdo": 10}, {"entry-spans-legs"})


def test_a_proof_does_not_zero_rate_a_fuel():
    delivered = note((fame(), 50))
    entries = (entry(day(0), day(1), line(10, note_id=delivered.id)),)
    result, _ = assessed(replace(trade("GBSOU"), notes=(delivered,), entries=entries))
    assert result.tally.reported.co2 == Decimal("28.34")


def test_each_company_answers_for_its_own_period():
    handovers = date(2026, 3, 1), date(2026, 8, 3)
    result, _ = assessed(trade("GBSOU", "GBLIV"), handovers=handovers)
    assert UK.periods(result) == [(date(2026, 7, 1), 11 * MDO), (date(2026, 8, 3), MDO)]


def test_the_deadlines():
    rules = uk_ets_rules(2026)
    assert rules.plan_due(date(2026, 7, 1)) == date(2026, 8, 11)
    assert rules.due("report", 2026) == date(2027, 3, 31)
    surrenders = [rules.due("surrender", year) for year in (2026, 2027, 2028)]
    assert surrenders == [date(2028, 4, 30), date(2028, 4, 30), date(2029, 4, 30)]
