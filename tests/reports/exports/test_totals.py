import io
import json
from decimal import Decimal

from django.core.management import call_command

from bunkering.models import FuelLine
from ships.models import LogEntry
from tests.support import records
from tests.support.figures import at


def test_the_command_totals_a_year_before_any_regime_and_without_stops(ship):
    entry = LogEntry(ship=ship, start=at("2016-05-01"), end=at("2016-05-02"), distance_nm=300)
    records.save(entry, [FuelLine(fuel="hfo", mass_t=Decimal("28.4"))])
    call_command("report", ship.imo, "2016", stdout=(output := io.StringIO()))
    report = json.loads(output.getvalue())
    assert [report[regime] for regime in ("fueleu", "cii", "ets")] == [None, None, None]
    assert report["totals"] == {
        "fuel_t": {"hfo": "28.400000"},
        "distance_nm": "300.000",
        "shore_power_kwh": "0.000",
    }


def test_the_api_totals_voyages_outside_the_union(api, ship):
    records.voyage(ship, ports=("SGSIN", "CNSHG"), tonnes=120, nm=2200)
    totals = api.get(f"/api/v1/ship-years/{records.year_of(ship).pk}/report/").json()["totals"]
    assert (totals["fuel_t"], totals["distance_nm"]) == ({"hfo": "120.000000"}, "2200.000")
