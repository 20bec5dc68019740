"""A ship's pages, as they are found by following links."""

import re
from html import unescape
from urllib.parse import urlsplit

import pytest
from django.urls import resolve, reverse

from reports.urls import YEAR, urlpatterns
from ships.registry import RECORD_KINDS
from tests.support import records
from tests.support.records import year_of

# Files, forms' targets, and the two released addresses that the regimes' route also serves.
NOT_PAGES = {"ship-year-statement", "ship-year-listings", "charter-statement", "ship-year-regime"}


@pytest.fixture
def web(set_clock, browser_of, manager):
    set_clock("2027-01-10")
    return browser_of(manager)


@pytest.fixture
def two_years(web, ship):
    records.whole_year(ship, 2025, nm=9000)
    records.whole_year(ship, 2026, nm=9000)
    return year_of(ship, 2025), year_of(ship, 2026)


def links(html):
    found = re.findall(r'<a\s[^>]*?href="([^"]+)"[^>]*>([^<]*)', html)
    return {unescape(label).strip(): unescape(address) for address, label in found}


def navigation(page, name):
    [inside] = re.findall(rf'<nav [^>]*aria-label="{name}">(.*?)</nav>', page.text, re.DOTALL)
    return inside


def current(page, name):
    return [
        label.strip() for label in re.findall(r"aria-current[^>]*>([^<]*)", navigation(page, name))
    ]


def test_every_page_of_a_ship_is_reached_by_links_and_marks_one_tab(web, ship, two_years):
    wanted = {f"{model._meta.model_name}-list" for model in RECORD_KINDS}
    wanted |= {"ship-detail", "ship-years", "ship-trail", "ship-handover"}
    wanted |= {
        route.name
        for route in urlpatterns
        if re.fullmatch(rf"{YEAR}([\w-]+/)?", str(route.pattern)) and route.name not in NOT_PAGES
    }
    waiting = [two_years[0].get_absolute_url()]
    while waiting:
        address = waiting.pop()
        if (route := resolve(urlsplit(address).path).url_name) in wanted:
            wanted.remove(route)
            page = web.get(address)
            assert len(current(page, "Ship")) == 1, address
            assert current(page, "Main") == ["Ships"], address
            waiting += [one for one in links(page.text).values() if one.startswith("/ships/")]
    assert not wanted


def test_the_year_switcher_keeps_the_page(web, ship, two_years):
    for route, before in (("ship-year-settle", [ship.pk]), ("fleet-forecast", []), ("fleet", [])):
        page = web.get(reverse(route, args=[*before, 2025]))
        assert current(page, "Year") == ["2025"]
        assert links(navigation(page, "Year"))["2026"] == reverse(route, args=[*before, 2026])


def test_a_voyage_is_under_its_list_and_switches_year_to_that(web, ship, two_years):
    page = web.get(reverse("year-leg", args=[ship.pk, 2025, records.at("2025-06-01")]))
    assert current(page, "Ship") == ["Voyages"]
    assert links(navigation(page, "Year"))["2026"] == reverse("year-voyages", args=[ship.pk, 2026])


def test_the_year_is_kept_on_the_way_through_a_list(web, two_years):
    later = two_years[1].get_absolute_url()
    fuel = web.get(links(navigation(web.get(later), "Ship"))["Fuel"])
    assert links(navigation(fuel, "Ship"))["Overview"] == later


def test_choosing_a_ship_opens_the_year_that_needs_work(web, ship):
    chosen = links(web.get(reverse("ship-list")).text)[ship.name]
    assert web.get(chosen).url == reverse("ship-years", args=[ship.pk])

    # 2024 is before FuelEU, so it asks for nothing.
    for year in (2024, 2025, 2026):
        records.whole_year(ship, year)
    unsubmitted = year_of(ship, 2025)
    assert web.get(chosen).url == unsubmitted.get_absolute_url()


def test_a_verified_year_opens_on_settling(web, ship, verifier, two_years):
    def tab(ship_year):
        page = web.get(ship_year.get_absolute_url())
        return links(navigation(page, "Ship"))["Submit and settle"]

    assert tab(records.verified(two_years[0], verifier)).endswith("/2025/settle/")
    assert tab(two_years[1]).endswith("/2026/review/")


@pytest.mark.parametrize(("route", "item"), [("home", "Fleet"), ("imports", "Import")])
def test_the_top_bar_marks_where_the_user_is(web, route, item):
    assert current(web.get(reverse(route)), "Main") == [item]
