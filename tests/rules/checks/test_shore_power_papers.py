from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.findings import Severity
from fueleu.rules.fueleu_maritime.calculation import Burn, Calculation, calculate
from fueleu.rules.records import Paper
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import (
    Consumer,
    CoverageBasis,
    Ground,
    OpsEquipment,
    Review,
    ShipType,
    Technology,
)
from fueleu.rules.voyages.hours import leaves_fuel_blank
from fueleu.rules.year_records import verdicts
from tests.support.figures import FAME, HFO, LIMIT, MDO, codes, near, penalty_of
from tests.support.rules_input import assessed, entry, fame, line, ship, stop

COMPLETE, INCOMPLETE, REJECTED = Paper(), Paper(("supplier",)), Paper(review=Review.REJECTED)
FUEL_MJ = 10_000 * 40_500 + 60 * 42_700
FUEL_G = 10_000 * 40_500 * HFO + 60 * 42_700 * MDO
WITHOUT_POWER_EUR = penalty_of(LIMIT * FUEL_MJ - FUEL_G, FUEL_G / FUEL_MJ)


def bulker(paper=None, first_port="NLRTM", certificate=None, **more):
    """3.2 GWh at two stays turn its penalty into a surplus. With `paper`, they have notes."""
    stays = [
        stop(first_port, "01-01", "01-11", certificate=certificate),
        stop("GRPIR", "07-01", "07-11"),
    ]
    log = [
        entry("01-01", "01-11", line(30, "mdo"), shore_power_kwh=1_600_000),
        entry("01-11", "07-01", line(5000)),
        entry("07-01", "07-11", line(30, "mdo"), shore_power_kwh=1_600_000),
        entry("07-11", "2026-01-01", line(5000)),
    ]
    notes = [
        records.ShoreConnection(n, s.place.locode, s.start, s.end, Decimal(1_600_000), paper=paper)
        for n, s in enumerate(stays if paper else ())
    ]
    stops = [*stays, stop("NLRTM", "2026-01-01")]
    return ship(stops=stops, entries=log, connections=notes, **more)


def at_berth_in_2030(paper=None, technology=None, certificate=None, hours=72):
    """A container ship that needs 2,000 kW. With `paper` it is connected for the last `hours`."""
    call = stop(
        "NLRTM", "2030-01-01", "2030-01-04", technology_id=technology and 1, certificate=certificate
    )
    start = call.end - (call.end - call.start) * hours / 72
    panels = records.ZeroEmissionTechnology(1, Technology.WIND_OR_SOLAR, Decimal(2000))
    return ship(
        ShipType.CONTAINER,
        stops=[call],
        entries=[entry("2030-01-01", "2030-01-04", line(0, "mdo"))],
        connections=[records.ShoreConnection(1, "NLRTM", start, call.end, Decimal(1), paper=paper)]
        if paper
        else [],
        installations=[replace(panels, paper=technology)],
        plans=[records.MonitoringPlan(berth_demand_kw=Decimal(2000))],
        decisions=records.Decisions(coverage=(records.CoveredPort("NLRTM", CoverageBasis.AFIR),)),
    )


def only(outcome, code):
    (finding,) = (one for one in outcome.findings if one.code == code)
    return finding


def about_shore_power(outcome):
    return {code for code in codes(outcome) if code.startswith("shore-power")}


@pytest.mark.parametrize(
    ("paper", "code"),
    [(None, "shore-power-without-note"), (INCOMPLETE, "shore-power-note-incomplete")],
)
def test_power_without_a_whole_note_counts_but_blocks(paper, code):
    outcome = assessed(bulker(paper))
    assert outcome.result.penalty_eur == 0
    assert only(outcome, code).severity is Severity.BLOCKING
    assert only(outcome, code).euros == near(WITHOUT_POWER_EUR, 0.01)
    assert round(WITHOUT_POWER_EUR) == 624_468


def test_whole_notes_raise_nothing_and_go_to_the_verifier():
    assert not about_shore_power(assessed(bulker(COMPLETE)))
    assert list(verdicts(bulker(COMPLETE), 2025)) == ["connection/0", "connection/1"]


def test_a_rejected_note_earns_nothing_though_the_log_has_the_power():
    outcome = assessed(bulker(REJECTED))
    assert outcome.result.penalty_eur == near(WITHOUT_POWER_EUR, 0.01)
    assert about_shore_power(outcome) == {"shore-power-note-rejected"}
    assert only(outcome, "shore-power-note-rejected").euros == near(WITHOUT_POWER_EUR, 0.01)


def test_a_rejected_note_does_not_connect_the_ship():
    outcome = assessed(at_berth_in_2030(REJECTED), 2030)
    assert outcome.berth.penalty_eur == 1.5 * 2000 * 72


def test_power_outside_the_scope_needs_no_note():
    outcome = assessed(bulker(first_port="CNSHA"))
    assert "1,600,000 kWh" in only(outcome, "shore-power-without-note").message
    assert "CNSHA" not in only(outcome, "shore-power-without-note").message


@pytest.mark.parametrize(
    ("equipment", "euros"), [(OpsEquipment.NONE, [624_468]), (OpsEquipment.FITTED, [])]
)
def test_power_on_a_ship_without_a_socket(equipment, euros):
    plans = [records.MonitoringPlan(ops_equipment=equipment)]
    findings = assessed(bulker(COMPLETE, plans=plans)).findings
    assert [round(f.euros) for f in findings if f.code == "shore-power-without-equipment"] == euros


@pytest.mark.parametrize(
    ("ground", "review", "is_doubted"),
    [
        (Ground.NO_CONNECTION, Review.PENDING, True),
        (Ground.INCOMPATIBLE, Review.ACCEPTED, True),
        (Ground.NO_CONNECTION, Review.REJECTED, False),
        (Ground.EMERGENCY, Review.PENDING, False),
    ],
)
def test_power_beside_a_certificate(ground, review, is_doubted):
    certificate = records.ExemptionCertificate(1, ground, review, signed=True)
    findings = assessed(bulker(COMPLETE, certificate=certificate)).findings
    half_mj = FUEL_MJ + 1_600_000 * 3.6
    euros = near(penalty_of(LIMIT * half_mj - FUEL_G, FUEL_G / half_mj), 0.01)
    doubts = [f.euros for f in findings if f.code == "shore-power-beside-certificate"]
    assert doubts == [euros] * is_doubted


def test_a_contradicted_certificate_is_priced_by_the_hours_that_it_excuses():
    certificate = records.ExemptionCertificate(1, Ground.NO_CONNECTION, signed=True)
    outcome = assessed(at_berth_in_2030(COMPLETE, certificate=certificate, hours=12), 2030)
    assert only(outcome, "shore-power-beside-certificate").euros == 1.5 * 2000 * 60


@pytest.mark.parametrize(
    ("paper", "penalty", "is_judged"),
    [(Paper(("document",)), 216_000, False), (REJECTED, 216_000, True), (COMPLETE, 0, True)],
)
def test_the_penalty_stands_until_a_technology_is_documented(paper, penalty, is_judged):
    ship_records = at_berth_in_2030(technology=paper)
    outcome = assessed(ship_records, 2030)
    assert outcome.berth.penalty_eur == penalty
    assert sum(f.euros for f in outcome.findings if f.code == "technology-unproven") == penalty
    assert ("technology/1" in verdicts(ship_records, 2030)) == is_judged


@pytest.mark.parametrize("claim", ["paper", "technology"])
@pytest.mark.parametrize(("paper", "is_blank"), [(COMPLETE, False), (REJECTED, True)])
def test_a_rejected_paper_does_not_excuse_blank_fuel(claim, paper, is_blank):
    blank = entry("2030-01-01", "2030-01-04")
    assert leaves_fuel_blank(blank, at_berth_in_2030(**{claim: paper})) == is_blank


@pytest.mark.parametrize(("lcv", "word"), [("0.046", "lower"), ("0.030", "higher")])
def test_an_unusual_calorific_value_is_priced(lcv, word):
    def balance_g(mj_per_g):
        return (LIMIT - 14.9) * mj_per_g * 1e9 - (FAME - 14.9) * 0.037 * 1e9

    burn = Burn(fame(lcv=Decimal(lcv)), Consumer.ENGINE, Decimal(1000))
    finding = only(calculate(Calculation(2025, (burn,)), rule_set()), "lcv-differs")
    assert finding.euros == near(penalty_of(balance_g(float(lcv)) - balance_g(0.037), LIMIT), 0.01)
    assert word in finding.message
