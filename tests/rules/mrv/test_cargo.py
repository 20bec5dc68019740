from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules.inputs import Inputs
from fueleu.rules.mrv.assessment import CargoFacts, assess_mrv
from fueleu.rules.mrv.cargo import Measure
from fueleu.rules.records import Operations
from fueleu.rules.vocabulary import Purpose, ShipType
from tests.support.figures import near
from tests.support.rules_input import entry, line, route, ship, stop

PORTS = ("NLRTM", "ESBCN", "ITGOA", "NLRTM")


def carrying(one, nm=100, cargo_t=None, **values):
    operations = Operations(**{name: Decimal(value) for name, value in values.items()})
    cargo_t = None if cargo_t is None else Decimal(cargo_t)
    return replace(one, distance_nm=Decimal(nm), cargo_t=cargo_t, operations=operations)


def sailing(*voyages):
    """100 t of HFO on each voyage, and 100 nm unless it says otherwise."""
    log = route(*PORTS[: len(voyages) + 1])
    for index, values in enumerate(voyages):
        log["entries"][2 * index + 1] = carrying(log["entries"][2 * index + 1], **values)
    return log


def assessed(ship_type, log, **facts):
    return assess_mrv(Inputs.for_year(2025, "2023", ship(ship_type, **log)), CargoFacts(**facts))


@pytest.mark.parametrize(
    ("ship_type", "voyages", "work", "unit"),
    [
        (ShipType.OIL_TANKER, [{"cargo_t": 300}, {"cargo_t": 0}], 30_000, "t"),
        (ShipType.CONTAINER, [{"cargo_t": 900, "teu": 100}], 90_000, "t"),
        (ShipType.CONTAINER, [{"teu": 100, "full_teu": 70}], (70 * 12 + 30 * 2) * 100, "t"),
        # One method for the whole period, so the first voyage's mass is not used.
        (ShipType.CONTAINER, [{"cargo_t": 900, "teu": 100}, {"teu": 50}], 150 * 12 * 100, "t"),
        (ShipType.CONTAINER_RO_RO, [{"ro_ro_m3": 5000, "teu": 10}], 538_300, "m3"),
        (ShipType.CONTAINER_RO_RO, [{"cargo_m3": 7000, "teu": 10}], 700_000, "m3"),
        (ShipType.CRUISE, [{"passengers": 2000, "cargo_t": 5}], 200_000, "passenger"),
        (ShipType.OTHER, [{"deadweight_carried_t": 40}], 4000, "t"),
        (
            ShipType.GENERAL_CARGO,
            [
                {"cargo_t": 70, "deadweight_carried_t": 80},
                {"cargo_t": 0, "deadweight_carried_t": 9},
            ],
            8000,
            "t",
        ),
    ],
)
def test_each_category_has_its_own_cargo(ship_type, voyages, work, unit):
    mrv, findings = assessed(ship_type, sailing(*voyages))
    assert (mrv.transport_work, mrv.measure.unit, findings) == (work, unit, [])


@pytest.mark.parametrize(
    ("ship_type", "voyages"),
    [
        (ShipType.BULK_CARRIER, [{"cargo_t": 300}, {}]),
        (ShipType.GENERAL_CARGO, [{"cargo_t": 300}]),
        (ShipType.CONTAINER_RO_RO, [{"teu": 10}]),
        (ShipType.LNG_CARRIER, [{"cargo_t": 70_000}]),
        (ShipType.PASSENGER, [{"cargo_t": 0}]),
    ],
)
def test_unknown_cargo_is_not_zero(ship_type, voyages):
    mrv, [finding] = assessed(ship_type, sailing(*voyages))
    assert (mrv.transport_work, mrv.g_per_work(mrv.measure), mrv.laden()) == (None, None, None)
    assert "for 100 nm" in finding.message


def test_a_ship_in_ballast_all_year_has_no_indicator_for_its_work():
    mrv, _ = assessed(ShipType.BULK_CARRIER, sailing({"cargo_t": 0}))
    assert (mrv.transport_work, mrv.g_per_work(Measure.MASS)) == (0, None)
    assert mrv.kg_per_nm().fuel == 1000


def test_ballast_fuel_counts_in_the_indicator_but_not_in_that_of_laden_voyages():
    mrv, _ = assessed(ShipType.BULK_CARRIER, sailing({"cargo_t": 50_000}, {"cargo_t": 0}))
    assert (mrv.g_per_work(Measure.MASS).fuel, mrv.laden().g_per_work(Measure.MASS).fuel) == (
        40,
        20,
    )


@pytest.mark.parametrize(("after_transfer", "work"), [(200, 100 * (500 + 500 + 200)), (None, None)])
def test_a_reading_holds_for_its_voyage_until_cargo_moves(after_transfer, work):
    stops = [
        stop("NLRTM", "03-01", "03-02"),
        stop("GIGIB", "03-04", "03-04", [Purpose.SHIP_TO_SHIP]),
        stop("GRPIR", "03-05"),
    ]
    entries = [
        carrying(entry("03-01", "03-02", line(1)), nm=0, cargo_t=500),
        carrying(entry("03-02", "03-03", line(9))),
        carrying(entry("03-03", "03-03T20:00", line(9))),
        carrying(entry("03-03T20:00", "03-04", line(1)), nm=0),
        carrying(entry("03-04", "03-05", line(9)), cargo_t=after_transfer),
    ]
    mrv, _ = assessed(ShipType.OIL_TANKER, {"stops": stops, "entries": entries})
    assert mrv.transport_work == work


def test_an_lng_carrier_carries_what_it_discharges_until_it_loads_again():
    """The example of Regulation (EU) 2016/1928, Article 3(c), with figures."""
    legs = (4000, 100_000), (500, 60_000), (4200, 0)
    log = sailing(*({"nm": nm, "discharged_m3": m3} for nm, m3 in legs))
    mrv, _ = assessed(ShipType.LNG_CARRIER, log)
    carried = [leg.carried[mrv.measure].work / leg.distance_nm for leg in mrv.legs if leg.carried]
    assert (carried, mrv.transport_work) == ([160_000, 60_000, 0], 670_000_000)


def test_the_lng_discharged_follows_from_the_volumes_on_board():
    log = sailing({"cargo_m3": 165_000}, {"cargo_m3": 3000}, {"cargo_m3": 0})
    log["entries"][4] = carrying(log["entries"][4], nm=0, discharged_m3=0)
    assert assessed(ShipType.LNG_CARRIER, log)[0].transport_work == 162_000 * 100


@pytest.mark.parametrize(("cargo_t", "carried_t"), [(11_000, 11_600), (0, 0)])
@pytest.mark.parametrize(("read_on", "fuel_t"), [(0, 600), (1, 500)], ids=["departure", "arrival"])
def test_deadweight_carried_is_displacement_less_ship_and_fuel(cargo_t, carried_t, read_on, fuel_t):
    log = sailing({"nm": 1, "cargo_t": cargo_t, "displacement_t": 16_000 * Decimal("1.025")})
    reading = (("hfo", Decimal(fuel_t)),)
    log["entries"][read_on] = replace(log["entries"][read_on], remaining_t=reading)
    mrv, _ = assessed(ShipType.GENERAL_CARGO, log, lightweight_t=Decimal(4200))
    assert (mrv.transport_work, mrv.carriage(mrv.second_measure).work) == (carried_t, cargo_t)


def test_a_ro_pax_ship_divides_its_fuel_between_passengers_and_freight():
    log = sailing({"passengers": 500, "cargo_t": 2000})
    mrv, _ = assessed(ShipType.RO_PAX, log, passenger_share=Decimal("0.6"))
    assert mrv.g_per_work(Measure.PASSENGERS).fuel == near(60e6 / 50_000)
    assert mrv.g_per_work(Measure.MASS).fuel == near(40e6 / 200_000)
    undivided, _ = assessed(ShipType.RO_PAX, log)
    assert (undivided.transport_work, undivided.g_per_work(Measure.MASS)) == (50_000, None)
