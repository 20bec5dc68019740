from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fueleu.rules.records import Decisions, MonitoringPlan, Period, RouteExemption
from fueleu.rules.vocabulary import Exclusion, ExemptionBasis, Purpose, ShipType, Zone
from tests.support.figures import codes, hfo_balance_g, near, penalty_of
from tests.support.rules_input import assessed, entry, fame, line, note, place, route, ship, stop

FULL = 4_050_000  # 100 t of HFO


def energy(records, **how):
    return assessed(records, **how).result.energy_mj


@pytest.mark.parametrize(
    ("origin", "destination", "adopted", "proposed"),
    [
        ("NLRTM", "DEHAM", 1, 1),
        ("NLRTM", "NLRTM", 1, 1),
        ("NLRTM", "GBFXT", 0.5, 0.5),
        ("USNYC", "SGSIN", 0, 0),
        ("NOMON", "ISREY", 0, 0),
        ("NOMON", "NLRTM", 0.5, 0.5),
        ("ESCAD", "ESLPA", 0.5, 1),
        ("ESSCT", "PTFNC", 0.5, 1),
        ("GPPTP", "USMIA", 0.5, 0.5),
        ("ESCEU", "AXMHQ", 1, 1),
        ("NLSAB", "GPGUS", 0, 0),
        ("GLGOH", "DKAAR", 0.5, 0.5),
    ],
)
def test_a_voyages_share(origin, destination, adopted, proposed):
    records = ship(**route(origin, destination))
    assert (energy(records), energy(records, rules="2021")) == (FULL * adopted, FULL * proposed)


@pytest.mark.parametrize(
    ("port", "share"), [("NLRTM", 1), ("ESLPA", 1), ("NOMON", 0), ("GIGIB", 0)]
)
def test_a_stays_share(port, share):
    stay = ship(stops=[stop(port, "03-01", "03-02")], entries=[entry("03-01", "03-02", line(100))])
    assert energy(stay) == FULL * share


def test_a_bunkering_stop_over_new_year_keeps_the_voyages_real_ends():
    records = ship(
        stops=[
            stop("NLRTM", departure="12-26"),
            stop("GIGIB", "12-31 12:00", "2026-01-01 12:00", [Purpose.BUNKERING]),
            stop("ITGOA", "2026-01-05"),
        ],
        entries=[entry("12-26", "2026-01-05", line(100))],
    )
    assert (energy(records), energy(records, year=2026)) == (60 * 40_500, 40 * 40_500)


@pytest.mark.parametrize(
    ("ship_type", "rules", "tonnes"),
    [
        (ShipType.CONTAINER, "2023", 100),
        (ShipType.CONTAINER, "2021", 50),
        (ShipType.RO_RO, "2023", 50),
    ],
)
def test_only_a_container_ship_passes_a_transhipment_port(ship_type, rules, tonnes):
    records = ship(ship_type, **route("SGSIN", "MAPTM", "NLRTM"))
    assert energy(records, rules=rules) == tonnes * 40_500


def test_a_stop_without_purpose_is_a_call_and_is_flagged_unless_cargo_changed():
    legs = route("NLRTM", ("GIGIB",), "ITGOA")
    assert energy(ship(**legs)) == FULL
    assert "purpose-missing" in codes(assessed(ship(**legs)))
    legs["entries"] = [replace(e, cargo_t=Decimal(n)) for n, e in enumerate(legs["entries"])]
    assert "purpose-missing" not in codes(assessed(ship(**legs)))


@pytest.mark.parametrize(("bound_for", "share"), [("USNYC", 0.5), (None, 1)])
def test_an_open_voyage_is_provisional(bound_for, share):
    start = stop("NLRTM", departure="03-01", bound_for=bound_for and place(bound_for))
    outcome = assessed(ship(stops=[start], entries=[entry("03-01", "03-02", line(100))]))
    assert outcome.result.energy_mj == FULL * share
    assert "voyage-open" in codes(outcome)


@pytest.mark.parametrize(("joined", "share"), [(date(2025, 3, 1), 1), (date(2025, 4, 1), 0.5)])
def test_norway_joins_on_the_administrators_date(joined, share):
    records = ship(**route("NOMON", "NLRTM"), decisions=Decisions(eea_from={"NO": joined}))
    assert energy(records) == FULL * share


@pytest.mark.parametrize("code", ["ES", "CYFMG"])
def test_an_unclear_port_is_asked_about(code):
    legs = route("NLRTM", code)
    assert "jurisdiction-unclear" in codes(assessed(ship(**legs)))
    unclear = legs["stops"][1]
    legs["stops"][1] = replace(unclear, place=replace(unclear.place, zone=Zone.THIRD_COUNTRY))
    assert "jurisdiction-unclear" not in codes(assessed(ship(**legs)))
    assert energy(ship(**legs)) == FULL / 2


@pytest.mark.parametrize(
    ("basis", "ship_type", "public_service", "year", "rules", "exempt"),
    [
        ("2(3)", ShipType.RO_PAX, False, 2029, "2023", True),
        ("2(3)", ShipType.RO_PAX, False, 2030, "2023", False),
        ("2(3)", ShipType.RO_PAX, False, 2025, "2021", False),
        ("2(3)", ShipType.CRUISE, False, 2025, "2023", False),
        ("2(3)", ShipType.RO_RO, False, 2025, "2023", False),
        ("2(4)", ShipType.RO_RO, False, 2025, "2023", True),
        ("2(5)", ShipType.PASSENGER, True, 2025, "2023", True),
        ("2(6)", ShipType.RO_PAX, False, 2025, "2023", False),
    ],
)
def test_route_exemptions(basis, ship_type, public_service, year, rules, exempt):
    exemption = RouteExemption(ExemptionBasis(basis), "Notice", Period(), ("GRPIR", "GRJTR"))
    records = ship(
        ship_type,
        **route("GRJTR", "GRPIR", year=year),
        plans=[MonitoringPlan(public_service=public_service)],
        decisions=Decisions(exemptions=(exemption,)),
    )
    assert energy(records, year=year, rules=rules) == (0 if exempt else FULL)


@pytest.mark.parametrize(
    ("elsewhere", "eligible"), [(("ESLPA", "ESSCT"), True), (("NOMON", "NOBGO"), False)]
)
def test_exempt_fuel_may_be_allocated_but_fuel_outside_the_scope_may_not(elsewhere, eligible):
    legs, bio = route("NLRTM", *elsewhere), note((fame(), 100))
    legs["entries"][3] = replace(legs["entries"][3], lines=(line(100, note_id=bio.id),))
    exemption = RouteExemption(ExemptionBasis.OUTERMOST, "Notice", Period(), ("ESLPA", "ESSCT"))
    result = assessed(
        ship(**legs, notes=[bio], decisions=Decisions(exemptions=(exemption,)))
    ).result
    assert result.energy_mj == FULL / 2
    assert result.intensity == near(16.38351 if eligible else 91.74420, 1e-5)


@pytest.mark.parametrize(
    ("facts", "adopted", "proposed"),
    [
        ({"gross_tonnage": 5000}, False, False),
        ({"gross_tonnage": 5001}, True, True),
        ({"exclusion": Exclusion.FISHING}, False, False),
        ({"exclusion": Exclusion.NO_TRANSPORT}, False, True),
    ],
)
def test_which_ships_are_covered(facts, adopted, proposed):
    records = ship(**route("NLRTM", "DEHAM"), **facts)
    assert (assessed(records).applies, assessed(records, rules="2021").applies) == (
        adopted,
        proposed,
    )


def test_a_gap_in_scope_blocks():
    legs = route("NLRTM", "DEHAM", "SEGOT")
    assert "log-gap" not in codes(assessed(ship(**legs)))
    del legs["entries"][3]
    assert "log-gap" in codes(assessed(ship(**legs)))


def test_a_log_without_stops_gives_no_figure():
    outcome = assessed(ship(entries=[entry("03-01", "03-02", line(100))]))
    assert outcome.result is None
    assert "no-stops" in codes(outcome)


def test_sailing_without_fuel_blocks_unless_zero_is_stated():
    ends = [stop("NLRTM", departure="03-01"), stop("DEHAM", "03-02")]
    for lines, blocks in (((), True), ((line(0),), False)):
        log = [entry("03-01", "03-02", *lines, distance_nm=300)]
        assert ("fuel-missing" in codes(assessed(ship(stops=ends, entries=log)))) is blocks


def test_an_unknown_destination_earns_no_credit_for_clean_fuel():
    bio = note((fame(), 100))
    log = [entry("03-01", "03-05", line(100, note_id=bio.id))]
    outcome = assessed(ship(stops=[stop("EGALY", departure="03-01")], entries=log, notes=[bio]))
    assert outcome.result.balance_g == 0
    assert outcome.findings[0].severity == "blocking"


@pytest.mark.parametrize(("next_port", "stay_share"), [("BRSSZ", 1), ("ESSCT", 0)])
def test_a_stay_is_exempt_only_beside_an_exempt_voyage(next_port, stay_share):
    ports = ("ESLPA", "ESSCT")
    exemption = RouteExemption(ExemptionBasis.OUTERMOST, "Notice", Period(), ports, ports)
    legs = route("USNYC", "ESLPA", next_port, lines=[line(0)])
    legs["entries"][2] = replace(legs["entries"][2], lines=(line(100),))
    assert energy(ship(**legs, decisions=Decisions(exemptions=(exemption,)))) == FULL * stay_share


@pytest.mark.parametrize("first_part_ends", ["2026-01-01 00:00", "2025-12-31 23:59"])
@pytest.mark.parametrize("stored_order", [1, -1])
def test_a_voyage_reported_in_two_parts_is_one_voyage(first_part_ends, stored_order):
    stops = [
        stop("DEHAM", "12-20", "12-25"),
        stop("CAHAL", first_part_ends, came_from=place("DEHAM")),
        stop("DEHAM", departure="2026-01-01", bound_for=place("CAHAL")),
        stop("CAHAL", "2026-01-04", "2026-01-05"),
    ]
    entries = [
        entry("12-20", "12-25", line(0)),
        entry("12-25", first_part_ends, line(100)),
        entry("2026-01-01", "2026-01-04", line(40)),
    ]
    records = ship(stops=stops[::stored_order], entries=entries)
    assert (energy(records), energy(records, year=2026)) == (50 * 40_500, 20 * 40_500)
    assert codes(assessed(records)) == {"part-year", "log-starts-late"}
    assert codes(assessed(records, 2026)) == {"part-year", "log-ends-early"}


@pytest.mark.parametrize(
    ("purpose", "is_contradicted"), [(Purpose.SHIP_TO_SHIP, False), (Purpose.CREW, True)]
)
def test_a_transfer_outside_port_explains_a_change_of_cargo(purpose, is_contradicted):
    legs = route("NLRTM", ("USHOU", purpose), "KRUSN")
    for index, cargo_t in ((1, 30_000), (3, 60_000)):
        legs["entries"][index] = replace(legs["entries"][index], cargo_t=Decimal(cargo_t))
    outcome = assessed(ship(**legs))
    assert outcome.result.energy_mj == FULL
    assert ("purpose-contradicted" in codes(outcome)) == is_contradicted


def test_a_call_that_may_be_at_a_transhipment_terminal_is_priced():
    outcome = assessed(ship(ShipType.CONTAINER, **route("SGSIN", "MATNG", "NLRTM")))
    [doubt] = [finding for finding in outcome.findings if finding.code == "maybe-transhipment"]
    assert doubt.euros == near(penalty_of(hfo_balance_g(50)), 0.01)
