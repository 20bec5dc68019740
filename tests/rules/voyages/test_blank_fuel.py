"""A blank is not a zero, however it is spread over the log."""

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Particulars
from tests.support.rules_input import assessed, entry, line, ship, stop

DAYS = range(1, 9)


def daily_entries(blank_days):
    return [
        entry(f"03-0{day}", f"03-0{day + 1}", *(() if day in blank_days else [line(20)]))
        for day in DAYS
    ]


def missing_fuel(stops, entries):
    outcome = assessed(ship(stops=stops, entries=entries))
    return [finding for finding in outcome.findings if finding.code == "fuel-missing"]


@pytest.mark.parametrize("blank_days", [{4}, {2, 4, 6}, {3, 4, 5, 6}])
@pytest.mark.parametrize("in_port", [False, True])
def test_blank_days_block_the_year_with_one_finding(blank_days, in_port):
    voyage = [stop("NLRTM", departure="03-01"), stop("GRPIR", "03-09")]
    stops = [stop("NLRTM", "03-01", "03-09")] if in_port else voyage
    [finding] = missing_fuel(stops, daily_entries(blank_days))
    assert finding.severity is Severity.BLOCKING
    assert f"no fuel for {24 * len(blank_days)}.0 hours" in finding.message


def test_blank_days_are_missing_from_the_cii_too():
    entries = [
        entry("01-01", "03-01", line(1000), distance_nm=12_000),
        *daily_entries({2, 4, 6}),
        entry("03-09", "2026-01-01", line(5000), distance_nm=60_000),
    ]
    stops = [stop("USNYC", departure="01-01"), stop("SGSIN", "2026-01-01")]
    records = ship(stops=stops, entries=entries, particulars=Particulars(deadweight=82_000))
    outcome = Inputs.for_year(2025, "2023", records).assessed()
    assert outcome.cii.rating is None
    assert any("misses 72 hours" in finding.message for finding in outcome.findings)


@pytest.mark.parametrize(
    ("port", "stay"),
    [
        ("NLRTM", entry("03-01", "03-09", line(0))),
        ("NLRTM", entry("03-01", "03-09", shore_power_kwh=9000)),
        ("USNYC", entry("03-01", "03-09")),
    ],
    ids=["a stated zero", "shore power", "outside the scope"],
)
def test_a_stay_that_needs_no_fuel(port, stay):
    assert missing_fuel([stop(port, "03-01", "03-09")], [stay]) == []
