from decimal import Decimal

import pytest

from fueleu.rules.fuels.batches import Batch
from fueleu.rules.records import ShoreConnection
from fueleu.rules.totals import Totals, totals_of
from tests.support.figures import at
from tests.support.rules_input import entry, fame, line, note, ship, stop


def connection(start, end, kwh, port="NLRTM", **more):
    return ShoreConnection(1, port, at(start), at(end), Decimal(kwh), **more)


def test_a_year_without_records():
    assert totals_of(ship(), 2025) == Totals({}, Decimal(0), Decimal(0))


def test_a_blend_counts_as_its_components_even_when_overdrawn():
    blend = note((Batch("hfo"), 70), (fame(), 30))
    log = [entry("2025-03-01", "2025-03-02", line(200, note_id=blend.id), line(5), line(2, "mdo"))]
    totals = totals_of(ship(entries=log, notes=[blend]), 2025)
    assert totals.fuel_t == {"hfo": 140 + 5, "biodiesel": 60, "mdo": 2}


def test_new_year_splits_by_time():
    log = [entry("2016-12-31", "2017-01-04", line(100), distance_nm=800, shore_power_kwh=40)]
    records = ship(entries=log)
    assert totals_of(records, 2016) == Totals({"hfo": Decimal(25)}, Decimal(200), Decimal(10))
    assert totals_of(records, 2017) == Totals({"hfo": Decimal(75)}, Decimal(600), Decimal(30))
    assert totals_of(records, 2018).fuel_t == {}


STAY = stop("NLRTM", "2025-03-01", "2025-03-03")
LOG = [
    entry("2025-03-01", "2025-03-02", shore_power_kwh=500),
    entry("2025-03-02", "2025-03-03", shore_power_kwh=500),
    entry("2025-04-01", "2025-04-02", shore_power_kwh=70),
]


@pytest.mark.parametrize("stops", [[], [STAY]], ids=["no stops", "a stop"])
@pytest.mark.parametrize(
    ("notes", "kwh"),
    [
        ([], 500 + 500 + 70),
        ([connection("2025-03-01", "2025-03-03", 990)], 990 + 70),
        ([connection("2025-03-01", "2025-03-03", 990, "DEHAM")], 990 + 70),
        ([connection("2025-03-01 08:00", "2025-03-01 08:01", 990, is_timed=False)], 990 + 70),
        ([connection("2025-04-01", "2025-04-02", 75)], 500 + 500 + 75),
        ([connection("2025-12-31", "2026-01-02", 60)], 500 + 500 + 70 + 30),
    ],
)
def test_shore_power_counts_once(stops, notes, kwh):
    records = ship(stops=stops, entries=LOG, connections=notes)
    assert totals_of(records, 2025).shore_power_kwh == kwh
