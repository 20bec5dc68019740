from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.fueleu_maritime.shore_power import Verdict
from fueleu.rules.vocabulary import (
    Consumer,
    CoverageBasis,
    Ground,
    OpsEquipment,
    Purpose,
    Review,
    ShipType,
    Technology,
)
from tests.support.figures import at, codes, near
from tests.support.rules_input import assessed, entry, line, place, route, ship, stop

PLAN = records.MonitoringPlan(
    berth_demand_kw=Decimal(2000),
    installed_power_kw=Decimal(30_000),
    ops_equipment=OpsEquipment.CERTIFIED,
)


def calls(*stay_hours, year=2030, basis=CoverageBasis.AFIR, connected=0, stop_has=None, **more):
    """A container ship that calls at Rotterdam every other day."""
    stops, connections = [], []
    for number, length in enumerate(stay_hours):
        arrival = at(f"{year}-02-01") + timedelta(days=2 * number)
        departure = arrival + timedelta(hours=length)
        call = records.Stop(number, place("NLRTM"), arrival, departure, (Purpose.CARGO,))
        stops.append(replace(call, **stop_has or {}))
        if connected:
            end = arrival + timedelta(hours=connected)
            connections.append(
                records.ShoreConnection(number, "NLRTM", arrival, end, Decimal(1000))
            )
    facts = {
        "ship_type": ShipType.CONTAINER,
        "plans": [PLAN],
        "decisions": records.Decisions(coverage=(records.CoveredPort("NLRTM", basis),)),
    }
    log = [records.LogEntry(1, stops[0].start, stops[-1].end, (line(1),))]
    return ship(stops=stops, entries=log, connections=connections, **facts | more)


def berth(ship_records, year=2030, rules="2023"):
    return assessed(ship_records, year, rules).berth


def certified(ground, **more):
    return {"certificate": records.ExemptionCertificate(1, ground, signed=True, **more)}


def test_the_guidances_penalty_example():
    assert berth(calls(12)).penalty_eur == 36_000


def test_hours_are_summed_and_then_rounded_up():
    assert berth(calls(2.25, 2.25, 2.25)).penalty_eur == 7 * 2000 * 1.5
    assert berth(calls(*[7 / 3] * 3)).charged_hours == 7


def test_the_proposal_charges_completed_hours_on_installed_power():
    assert berth(calls(2.75, 3.75), rules="2021").penalty_eur == 250 * 30 * (2 + 3)


@pytest.mark.parametrize(("hours", "verdict"), [(1.99, Verdict.EXCEPTED), (2, Verdict.IN_BREACH)])
def test_exactly_two_hours_is_not_a_short_stay(hours, verdict):
    assert berth(calls(hours)).calls[0].verdict is verdict


@pytest.mark.parametrize(("connected", "charged"), [(12, 0), (11, 0), (7, 5)])
def test_only_unconnected_hours_are_charged(connected, charged):
    assert berth(calls(12, connected=connected)).charged_hours == charged


@pytest.mark.parametrize(
    ("basis", "year", "covered"),
    [
        (CoverageBasis.EQUIPPED_QUAY, 2034, False),
        (CoverageBasis.EQUIPPED_QUAY, 2035, True),
        (CoverageBasis.STATE_DECISION, 2034, True),
        (CoverageBasis.STATE_DECISION, 2035, False),
    ],
)
def test_which_ports_are_covered(basis, year, covered):
    ship_records = calls(12, year=year, basis=basis)
    assert bool(berth(ship_records, year).breaches) is covered
    assert berth(ship_records, year, "2021").breaches


def test_anchorage_is_covered_only_by_the_proposal():
    anchored = calls(12, stop_has={"at_anchorage": True})
    assert berth(anchored).calls[0].verdict is Verdict.NOT_COVERED
    assert berth(anchored, rules="2021").breaches


def test_other_ship_types_have_no_duty():
    assert berth(calls(12, ship_type=ShipType.CONTAINER_RO_RO)) is None


@pytest.mark.parametrize(
    ("ground", "rules", "letter"),
    [
        (Ground.SAFETY, "2023", "c"),
        (Ground.GRID, "2023", "e"),
        (Ground.INCOMPATIBLE, "2023", "f"),
        (Ground.EMERGENCY, "2023", "g"),
        (Ground.INCOMPATIBLE, "2021", "e"),
        (Ground.EMERGENCY, "2021", "f"),
    ],
)
def test_each_rule_set_letters_its_grounds(ground, rules, letter):
    call = berth(calls(12, stop_has=certified(ground)), rules=rules).calls[0]
    assert call.verdict is Verdict.EXCEPTED
    assert call.reason.endswith(f"({letter})")


@pytest.mark.parametrize(
    ("stop_has", "rules", "plan"),
    [
        (certified(Ground.GRID), "2021", PLAN),
        (certified(Ground.TESTS), "2023", PLAN),
        (certified(Ground.SAFETY, review=Review.REJECTED), "2023", PLAN),
        (certified(Ground.SAFETY, mismatch="it differs"), "2023", PLAN),
        (certified(Ground.INCOMPATIBLE), "2023", replace(PLAN, ops_equipment=OpsEquipment.FITTED)),
    ],
)
def test_a_certificate_that_does_not_count(stop_has, rules, plan):
    assert berth(calls(12, stop_has=stop_has, plans=[plan]), rules=rules).breaches


@pytest.mark.parametrize(
    ("count", "year", "rules", "excepted"),
    [
        (11, 2034, "2023", 11),
        (10, 2035, "2023", 1),
        (11, 2035, "2023", 2),
        (120, 2035, "2023", 10),
        (11, 2035, "2021", 5),
    ],
)
def test_the_cap_on_exceptions(count, year, rules, excepted):
    ship_records = calls(*[5] * count, year=year, stop_has=certified(Ground.NO_CONNECTION))
    assert len(berth(ship_records, year, rules).breaches) == count - excepted


@pytest.mark.parametrize(
    "how",
    [
        {"stop_has": certified(Ground.NO_CONNECTION, unforeseeable=True)},
        {"stop_has": certified(Ground.SAFETY)},
        {"stop_has": certified(Ground.NO_CONNECTION), "basis": CoverageBasis.EQUIPPED_QUAY},
    ],
)
def test_what_the_cap_does_not_count(how):
    assert not berth(calls(*[5] * 11, year=2035, **how), 2035).breaches


@pytest.mark.parametrize(
    ("kind", "facts", "adopted", "proposed"),
    [
        (Technology.STORAGE, {"capacity_kwh": 24_000}, True, True),
        (Technology.STORAGE, {"capacity_kwh": 23_999}, False, False),
        (Technology.WIND_OR_SOLAR, {"power_kw": Decimal(1999)}, False, False),
        (Technology.FUEL_CELL, {"emission_free": True}, True, False),
        (Technology.FUEL_CELL, {"renewable_fuel": True}, False, False),
        (Technology.FUEL_CELL, {"renewable_fuel": True, "emission_free": True}, True, True),
    ],
)
def test_annex_iii_criteria(kind, facts, adopted, proposed):
    technology = replace(records.ZeroEmissionTechnology(1, kind, Decimal(2000)), **facts)
    ship_records = calls(12, stop_has={"technology_id": 1}, installations=[technology])
    verdicts = [berth(ship_records, rules=rules).calls[0].verdict for rules in ("2023", "2021")]
    assert [verdict is Verdict.ZERO_EMISSION for verdict in verdicts] == [adopted, proposed]


def test_demand_defaults_to_a_quarter_of_the_main_engines_and_is_never_invented():
    engine = records.FuelConsumer(1, Consumer.ENGINE, "main-engine", Decimal(40_000))
    assert berth(calls(10, plans=[], machines=[engine])).penalty_eur == 10 * 10_000 * 1.5
    unknown = assessed(calls(10, plans=[]), 2030)
    assert unknown.total_penalty_eur is None
    assert "berth-power-missing" in codes(unknown)


def test_readiness_prices_this_years_calls_without_charging_them():
    outcome = assessed(calls(12, year=2026, decisions=records.Decisions()), 2026)
    assert (outcome.berth.penalty_eur, outcome.berth_if_every_port.penalty_eur) == (0, 36_000)
    assert outcome.total_penalty_eur == round(outcome.result.penalty_eur)


def connection(start, end, kwh, port="NLRTM"):
    return records.ShoreConnection(1, port, at(start), at(end), Decimal(kwh))


@pytest.mark.parametrize(
    ("logged", "noted", "counted"), [(1000, 1000, 1000), (1000, 0, 1000), (1200, 900, 900)]
)
def test_energy_in_both_the_log_and_a_note_counts_once(logged, noted, counted):
    outcome = assessed(
        ship(
            stops=[stop("NLRTM", "03-01", "03-02")],
            entries=[entry("03-01", "03-02", shore_power_kwh=logged)],
            connections=[connection("03-01 01:00", "03-01 23:00", noted)] if noted else [],
        )
    )
    assert outcome.result.energy_mj == near(counted * 3.6)
    assert ("shore-power-differs" in codes(outcome)) == (logged == 1200)


@pytest.mark.parametrize(
    ("middle", "in_scope_kwh", "allocated_kwh"),
    [(("GIGIB", Purpose.BUNKERING), 500, 1000), ("GIGIB", 0, 0)],
)
def test_shore_power_takes_its_legs_share(middle, in_scope_kwh, allocated_kwh):
    legs = route("BRSSZ", middle, "ITGOA")
    result = assessed(
        ship(**legs, connections=[connection("03-03", "03-04", 1000, "GIGIB")])
    ).result
    assert result.shore_power_mj == near(allocated_kwh * 3.6)
    assert result.energy_mj % 2_025_000 == near(in_scope_kwh * 3.6)


@pytest.mark.parametrize(
    "stray",
    [connection("03-02 06:00", "03-02 12:00", 1000), connection("03-01", "03-02", 1000, "USLAX")],
)
def test_shore_power_at_sea_or_in_another_port_is_not_counted(stray):
    outcome = assessed(ship(**route("NLRTM", "DEHAM"), connections=[stray]))
    assert outcome.result.shore_power_mj == 0
    assert "shore-power-outside-stay" in codes(outcome)


def test_a_token_connection_is_flagged_with_what_it_could_cost():
    findings = assessed(calls(48, connected=48), 2030).findings
    assert [f.euros for f in findings if f.code == "shore-power-too-little"] == [144_000]


def test_tests_are_excepted_only_for_a_ship_that_stayed_connected():
    tested = certified(Ground.TESTS)
    assert berth(calls(48, connected=1, stop_has=tested)).penalty_eur == 47 * 2000 * 1.5
    assert not berth(calls(48, connected=45, stop_has=tested)).breaches


@pytest.mark.parametrize(("tonnes", "euros"), [(1, []), (14, [48 * 2000 * 1.5])])
def test_engine_fuel_at_a_connected_call_is_questioned(tonnes, euros):
    connected = calls(48, connected=48)
    burning = replace(connected, entries=(replace(connected.entries[0], lines=(line(tonnes),)),))
    assert [
        f.euros for f in assessed(burning, 2030).findings if f.code == "generators-ran"
    ] == euros
