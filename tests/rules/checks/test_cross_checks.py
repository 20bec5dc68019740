from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Estimate, FuelConsumer, LogEntry, MonitoringPlan
from fueleu.rules.vocabulary import Consumer, EstimateMethod, Purpose
from tests.support.clean_years import AUXILIARY, MAIN
from tests.support.damage import shrunk, with_entries, with_lines, with_stop
from tests.support.figures import at, hfo_balance_g, near, penalty_of
from tests.support.rules_input import line, note, place, ship, stop

CODES = {
    "fuel-below-history",
    "fuel-above-history",
    "consumer-silent",
    "consumer-missing",
    "too-little-fuel",
    "distance-above-route",
    "distance-below-route",
    "call-suspected",
    "call-missing",
    "supplied-not-burnt",
    "burnt-not-supplied",
}
SECOND_VOYAGE, THIRD_STAY = range(14, 24), range(24, 26)


def day(number):
    return at("01-01") + timedelta(number)


def shuttle(ports=("NLRTM", "GRPIR"), daily_nm=290, fuel="hfo"):
    """Two days in port on 3 t a day, then ten at sea on 27 + 3 t, ten times. An id is a day."""
    machines = [
        FuelConsumer(MAIN, Consumer.ENGINE, "main-engine"),
        FuelConsumer(AUXILIARY, Consumer.ENGINE, "auxiliary-engine"),
    ]
    entries = []
    for n in range(122):
        lines, is_at_sea = (line(3, fuel, consumer_id=AUXILIARY),), n % 12 >= 2
        lines += (line(27, fuel, consumer_id=MAIN),) * is_at_sea
        entries.append(LogEntry(n, day(n), day(n + 1), lines, Decimal(daily_nm * is_at_sea)))
    stops = [
        replace(stop(ports[n % len(ports)]), arrival=day(12 * n), departure=day(12 * n + 2))
        for n in range(11)
    ]
    return ship(entries=entries, stops=stops, machines=machines)


def found(records):
    findings = Inputs.for_year(2025, "2023", records).assessed().findings
    return [finding for finding in findings if finding.code in CODES]


def the_finding(records, code):
    (finding,) = found(records)
    assert finding.code == code
    return finding


def cost_of(tonnes):
    return near(penalty_of(hfo_balance_g(tonnes)), within=1)


def silenced(records, days, consumer):
    return with_lines(records, days, lambda one: None if one.consumer_id == consumer else one)


def changed(records, days, **fields):
    return with_entries(records, days, lambda entry: replace(entry, **fields))


def test_a_steady_ship_raises_nothing():
    assert found(shuttle()) == []


def test_a_shrunk_voyage_is_one_finding_priced_at_the_fuel_it_lacks():
    finding = the_finding(shrunk(shuttle(), SECOND_VOYAGE, Decimal("0.8")), "fuel-below-history")
    assert "2025-01-15 00:00 to 2025-01-25 00:00" in finding.message
    assert "burnt 240.0 t as oil, where the rest of the year gives 300.0 t" in finding.message
    assert (finding.euros, finding.record) == (cost_of(60), "entry/14")


def test_fuel_lacking_on_a_voyage_abroad_counts_by_half():
    records = shrunk(shuttle(("NLRTM", "TRIZM")), [15], Decimal("0.5"))
    assert the_finding(records, "fuel-below-history").euros == cost_of(7.5)


def test_a_fault_that_lasts_half_the_year_does_not_pass_for_a_habit():
    records = shrunk(shuttle(), range(60, 122), Decimal("0.5"))
    assert the_finding(records, "fuel-below-history").euros == cost_of((50 * 30 + 12 * 3) / 2)


def test_several_shrunk_voyages_do_not_hide_each_other():
    days = [n for n in range(122) if n // 12 in (1, 4, 8) and n % 12 >= 2]
    findings = found(shrunk(shuttle(), days, Decimal("0.7")))
    assert [finding.euros for finding in findings] == [cost_of(90)] * 3


def test_a_ship_burns_less_in_ballast():
    records = changed(shuttle(), range(122), cargo_t=Decimal(60_000))
    records = changed(shrunk(records, SECOND_VOYAGE, Decimal("0.8")), SECOND_VOYAGE, cargo_t=0)
    assert [one for one in found(records) if "main engine" in one.message] == []


def test_clean_fuel_counted_twice_puts_its_surplus_at_stake():
    records = shrunk(shuttle(fuel="lpg-propane"), SECOND_VOYAGE, Decimal(2))
    assert the_finding(records, "fuel-above-history").euros


def test_a_shrunk_stay_is_found():
    finding = the_finding(shrunk(shuttle(), THIRD_STAY, Decimal("0.2")), "fuel-below-history")
    assert "in port" in finding.message
    assert finding.euros == cost_of(4.8)


def test_slow_steaming_explains_less_fuel():
    slow = (line(27 * 0.85**3, consumer_id=MAIN), line(3, consumer_id=AUXILIARY))
    assert found(changed(shuttle(), [15, 16, 17], lines=slow, distance_nm=Decimal(246))) == []


def test_a_change_of_fuel_is_judged_by_energy():
    lng = (line(27 * 40.5 / 49.1, "lng", consumer_id=MAIN), line(3, consumer_id=AUXILIARY))
    assert found(changed(shuttle(), SECOND_VOYAGE, lines=lng)) == []


def test_estimates_are_neither_judged_nor_history():
    estimate = Estimate(next(iter(EstimateMethod)))
    records = changed(shrunk(shuttle(), range(80), Decimal(2)), range(80), estimate=estimate)
    assert found(records) == []


def test_a_stated_zero_under_way_is_found():
    records = changed(shuttle(), [15, 16], lines=(line(0),))
    assert the_finding(records, "consumer-silent").euros == cost_of(60)


def test_a_log_that_is_too_low_throughout_is_held_against_the_ships_size():
    records = shrunk(shuttle(), range(122), Decimal("0.1"))
    assert the_finding(records, "too-little-fuel").euros
    assert found(replace(records, plans=(MonitoringPlan(wind_power_kw=Decimal(900)),))) == []


@pytest.mark.parametrize(
    ("days", "consumer", "code", "tonnes"),
    [
        ([15], MAIN, "consumer-missing", 27),
        (range(62, 122), MAIN, "consumer-missing", 50 * 27),
        (SECOND_VOYAGE, AUXILIARY, "consumer-silent", 30),
    ],
)
def test_a_silent_consumer_blocks_if_the_ship_needs_it(days, consumer, code, tonnes):
    finding = the_finding(silenced(shuttle(), days, consumer), code)
    assert (finding.severity is Severity.BLOCKING) == (code == "consumer-missing")
    assert finding.euros == cost_of(tonnes)


def test_fuel_logged_under_another_consumer_does_not_block():
    records = changed(shuttle(), [15], lines=(line(30, consumer_id=AUXILIARY),))
    assert [finding.severity for finding in found(records)] == [Severity.WARNING]


def test_generators_that_often_rest_at_sea_may_be_silent():
    on_the_shaft = [n for n in range(122) if n % 12 in (4, 5, 6, 7)]
    assert found(changed(shuttle(), on_the_shaft, lines=(line(29.5, consumer_id=MAIN),))) == []


def test_shore_power_and_a_dry_dock_explain_a_cold_ship():
    cold = changed(shuttle(), THIRD_STAY, lines=(line(0),))
    assert the_finding(cold, "consumer-silent")
    assert found(changed(cold, THIRD_STAY, shore_power_kwh=Decimal(9000))) == []
    assert found(with_stop(cold, 2, purposes=(Purpose.CARGO, Purpose.REPAIR))) == []


@pytest.mark.parametrize(
    ("daily_nm", "code"), [(400, "distance-above-route"), (200, "distance-below-route")]
)
def test_a_distance_far_from_the_sea_route_is_found(daily_nm, code):
    findings = found(shuttle(("NLRTM", "TRIZM"), daily_nm))
    assert [finding.code for finding in findings] == [code] * 5  # Four voyages, and the six others.
    assert all(finding.euros for finding in findings)


def test_the_way_round_the_cape_is_no_detour():
    def codes_for(distance_nm):
        voyage = LogEntry(1, day(1), day(41), (line(1500),), Decimal(distance_nm))
        stops = [stop("NLRTM", "01-01", "01-02"), stop("SGSIN", "02-11", "02-12")]
        return [finding.code for finding in found(ship(entries=[voyage], stops=stops))]

    assert codes_for(8400) == codes_for(11_800) == []
    assert codes_for(14_500) == ["distance-above-route"]


def test_ports_that_name_a_call_with_no_stop_block():
    records = shuttle(("GBFXT", "TRIZM"))
    records = with_stop(records, 1, bound_for=place("ESALG"))
    assert the_finding(records, "call-suspected").severity is Severity.WARNING
    finding = the_finding(with_stop(records, 2, came_from=place("ESALG")), "call-missing")
    assert finding.severity is Severity.BLOCKING
    assert "ESALG" in finding.message


def test_a_diversion_is_no_hidden_call():
    records = with_stop(shuttle(), 1, bound_for=place("ESALG"))
    assert found(with_stop(records, 2, came_from=place("GRPIR"))) == []


def test_a_standstill_in_mid_voyage_is_priced_as_a_call_in_the_union():
    still = {"lines": (line(3, consumer_id=AUXILIARY),), "distance_nm": Decimal(0)}
    records = shuttle(("NLRTM", "TRIZM"), daily_nm=310)
    finding = the_finding(changed(records, [18], **still), "call-suspected")
    # The day itself and the five days on to Rotterdam would count in full, not by half.
    assert finding.euros == cost_of((3 + 5 * 30) / 2)
    assert found(changed(records, [23], **still)) == []  # Waiting off the port.


def test_cargo_that_changes_under_way_betrays_a_call():
    records = changed(shuttle(), range(14, 19), cargo_t=Decimal(60_000))
    assert found(changed(records, range(19, 24), cargo_t=Decimal(59_500))) == []
    lighter = changed(records, range(19, 24), cargo_t=Decimal(20_000))
    assert "from 60,000 t to 20,000 t" in the_finding(lighter, "call-suspected").message


def supplied(records, tonnes, fuel="hfo"):
    days = (f"{day(12 * n + 1):%Y-%m-%d}" for n in range(10))
    return replace(records, notes=tuple(note((Batch(fuel), tonnes), delivered=d) for d in days))


def test_fuel_supplied_but_never_burnt_is_found():
    assert found(supplied(shuttle(), 330)) == []
    finding = the_finding(supplied(shuttle(), 450), "supplied-not-burnt")
    assert finding.euros == cost_of(4500 - (100 * 30 + 22 * 3))


def test_a_fuel_that_was_never_supplied_is_found_where_notes_are_kept():
    records = with_lines(shuttle(), range(48), lambda one: replace(one, fuel="lpg-propane"))
    records = shrunk(records, range(48), Decimal("40.5") / 46)  # The same energy.
    assert found(supplied(records, 20)) == []
    assert the_finding(supplied(records, 260), "burnt-not-supplied").euros
