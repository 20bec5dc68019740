"""A partial figure says until when it has data, wherever it appears."""

import pytest
from django.urls import reverse

from reports.exports.report_json import report_json
from reports.statements.rendering import fleet_draft, ship_draft
from tests.support import records
from tests.support.records import year_of

UNTIL = "Data until 2026-02-28"


@pytest.fixture
def two_months(ship, set_clock):
    set_clock("2026-12-21")
    records.voyage(ship, "2026-01-01", "2026-03-01", nm=9000)
    return year_of(ship, 2026)


def test_pages_and_statements_say_data_until(two_months, manager, browser_of, company, ship):
    client, page = browser_of(manager), two_months.get_absolute_url()
    tabs = [f"{page}{tab}" for tab in ("", "cii/", "ets/", "settle/", "review/")]
    for address in ["/", reverse("ship-years", args=[ship.pk]), *tabs]:
        assert UNTIL in client.get(address).text, address
    assert UNTIL in ship_draft(two_months).html()
    assert UNTIL in fleet_draft(company, 2026).html()
    assert "2026-03-01" in client.get("/?export=csv").text


def test_a_gap_links_to_where_it_is_closed(two_months, manager, browser_of):
    client, page = browser_of(manager), two_months.get_absolute_url()
    text = client.get(page).text
    assert f'href="{page}gaps/#gap-20260301T0000"' in text
    assert 'id="gap-20260301T0000"' in client.get(f"{page}gaps/").text
    # From 1 March to 21 December, and from then to New Year.
    assert "Missing: 7,080 h" in text
    assert "Still to come: 264 h" in text


def test_the_report_accounts_for_the_year(two_months, ship):
    coverage = report_json(ship, two_months.assessment)["coverage"]
    hours = {key: float(value) for key, value in coverage.items() if key.endswith("_hours")}
    assert {key: value for key, value in hours.items() if value} == {
        "logged_hours": 59 * 24,
        "missing_hours": 306 * 24,
    }


def test_the_rest_of_a_running_year_is_nothing_to_fix(two_months, manager, browser_of, set_clock):
    page = two_months.get_absolute_url()
    assert "1 to fix" in browser_of(manager).get("/").text
    set_clock("2026-03-03")
    assert "to fix" not in browser_of(manager).get("/").text
    assert "Must fix" not in browser_of(manager).get(page).text


def test_a_whole_year_says_nothing_of_the_kind(ship, web):
    records.whole_year(ship)
    assert "Data until" not in web.get(year_of(ship).get_absolute_url()).text + web.get("/").text
