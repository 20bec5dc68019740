from decimal import Decimal

import pytest
from django.urls import reverse

from bunkering.models import FuelLine
from fueleu.rules.vocabulary import ShipType
from reports.presentation.voyages import YearOfVoyages, leg_url
from reports.workflow import ledger
from ships.models import LogEntry, Stop
from tests.support import records
from tests.support.figures import FAME, HFO, LIMIT, MDO, at, near, penalty_of
from tests.support.filings import sheets_of

EUR_PER_T = 40_500 * (HFO - LIMIT) / HFO / 41_000 * 2400
"""The penalty for a tonne of HFO in the scope, in 2025."""


def sail(ship, year=2025):
    """100 t within the Union, 4 t in port, then 200 t to a third country."""
    records.voyage(ship, f"{year}-03-01", f"{year}-03-05", ("NLRTM", "ESBCN"), 100)
    records.voyage(ship, f"{year}-03-07", f"{year}-04-02", ("ESBCN", "USNYC"), 200)
    stay = LogEntry(ship=ship, start=at(f"{year}-03-05"), end=at(f"{year}-03-06"))
    stay.estimate_method, stay.estimate_reason = "neighbouring-days", "The meter failed"
    records.save(stay, [FuelLine(fuel="hfo", mass_t=Decimal(4))])
    return records.year_of(ship, year)


@pytest.fixture
def year(ship, company):
    company.allowance_price_eur = 80
    company.save()
    return sail(ship)


def listed(api, year, query=""):
    return api.get(f"/api/v1/ship-years/{year.pk}/voyages/?{query}").json()["results"]


def test_each_leg_has_its_cost_and_they_add_up_to_the_year(api, year):
    legs = listed(api, year)
    assert [leg["kind"] for leg in legs] == ["voyage", "stay", "voyage"]
    for leg, in_scope_t in zip(legs, (100, 4, 100), strict=True):
        assert Decimal(leg["fueleu"]["penalty_eur"]) == near(in_scope_t * EUR_PER_T, 0.01)
        assert Decimal(leg["allowances_eur"]) == near(in_scope_t * 3.114 * 0.7 * 80, 0.01)
    assert year.penalty_eur == round(204 * EUR_PER_T)
    assert [(leg["estimated_hours"], leg["missing_hours"]) for leg in legs][1] == ("24.000",) * 2


def test_clean_fuel_drawn_from_the_half_outside_the_scope_counts_for_its_own_leg(ship, manager):
    """All 3.7 TJ of the biodiesel is allocated, and displaces 1.85 TJ of the 8.1 TJ of HFO."""
    note = records.note(ship, feedstock="annex-ix-b", proof=records.scan())
    records.voyage(ship, "03-01", "03-05", ("NLRTM", "ESBCN"), 200)
    records.voyage(ship, "03-05", "03-15", ("ESBCN", "USNYC"), 100, note=note)
    voyages = YearOfVoyages(records.year_of(ship), manager).voyages
    assert [(one.cost.balance_g, one.cost.penalty_eur) for one in voyages] == [
        (near(6_250_000 * (LIMIT - HFO), 1), 0),
        (near(3_700_000 * (LIMIT - FAME), 1), 0),
    ]


def test_the_report_gives_a_legs_balance_by_share_beside_the_evenly_spread_one(api, web, year):
    """The shares take in 100 t of each voyage, so 200 t of 300. The estimate is a fuel apart."""
    per_tonne_g = 40_500 * (LIMIT - HFO)
    by_share = [near(tonnes * per_tonne_g, 1) for tonnes in (100, 4, 100)]
    evenly = [near(tonnes * per_tonne_g, 1) for tonnes in (200 / 3, 4, 400 / 3)]
    assert [Decimal(leg["fueleu"]["balance_g"]) for leg in listed(api, year)] == by_share

    legs = api.get(f"/api/v1/ship-years/{year.pk}/report/").json()["fueleu"]["legs"]
    assert [Decimal(leg["balance_by_share_g"]) for leg in legs] == by_share
    assert [Decimal(leg["balance_g"]) for leg in legs] == evenly

    workbook = web.get(f"{year.get_absolute_url()}listings.xlsx").getvalue()
    columns = {name: cells for name, *cells in zip(*sheets_of(workbook)["Legs"], strict=True)}
    assert [Decimal(t) * 10**6 for t in columns["Balance by share (t CO2eq)"]] == by_share
    assert [Decimal(t) * 10**6 for t in columns["Balance (t CO2eq)"]] == evenly


@pytest.mark.parametrize(
    ("text", "kind", "days"),
    [
        ("rotterdam", "", [1]),
        ("esbcn", "", [1, 5, 7]),
        ("Barcelóna", "stay", [5]),
        ("new york", "", [7]),
        ("April", "", [7]),
        ("2025-03 NLRTM", "", [1]),
        ("2025-05", "", []),
        ("?", "", []),
    ],
)
def test_search(year, manager, text, kind, days):
    found = YearOfVoyages(year, manager).search(text, kind)
    assert [one.cost.line.start.day for one in found] == days


def test_a_leg_opens_to_its_reason_its_stops_and_its_reports(web, ship, year):
    page = web.get(reverse("year-voyages", args=[ship.pk, 2025])).text
    assert all(text in page for text in ("24.0 h missing", "24.0 h estimated", "20250307T000000Z"))
    leg = web.get(leg_url(ship.pk, 2025, at("03-20")))
    assert "To or from a third country" in leg.text
    assert [stop.port for stop in leg.context["stops"]] == ["ESBCN", "USNYC"]
    (entry,) = leg.context["page"]
    assert f"/log/{entry.pk}/edit/?next=" in leg.text
    assert web.get(leg_url(ship.pk, 2025, at("09-01"))).url.endswith("/2025/voyages/")
    assert web.get(f"/ships/{ship.pk}/2025/voyages/20251399T000000Z/").status_code == 404


def test_what_belongs_to_no_leg_is_shown_beside_their_sum(ship, manager, verifier):
    """Borrowing clears the year's penalty, and changes no leg's."""
    records.whole_year(ship, fuel="mdo")
    year = records.verified(records.year_of(ship), verifier)
    penalty_eur = penalty_of((LIMIT - MDO) * 1000 * 42_700, MDO)
    ledger.decide(ledger.borrow(year, by=manager), approved=True, by=verifier)
    whole = YearOfVoyages(records.year_of(ship), manager)
    assert whole.totals.penalty_eur == near(penalty_eur, 0.01)
    assert whole.penalty_of_no_leg_eur == -round(penalty_eur)


def test_a_year_before_fueleu_has_allowances_only(api, web, ship):
    legs = listed(api, sail(ship, 2024))
    assert [(leg["fueleu"], leg["allowances_eur"]) for leg in legs] == [(None, None)] * 3
    assert [Decimal(leg["allowances_t"]) for leg in legs] == [
        near(in_scope_t * 3.114 * 0.4) for in_scope_t in (100, 4, 100)
    ]
    assert "EU ETS 50" in web.get(legs[2]["page"]).text


def test_allowances_follow_the_legs_where_the_regimes_disagree_on_a_port_of_call(company, manager):
    """The 2021 proposal has no transhipment ports, so only the EU ETS passes Tanger Med."""
    company.rules = "2021"
    company.save()
    ship = records.ship(company, ship_type=ShipType.CONTAINER.value)
    records.voyage(ship, "08-01", "08-10", ("USNYC", "MAPTM"), 300)
    records.voyage(ship, "08-10", "08-14", ("MAPTM", "NLRTM"), 100)
    assert Stop.objects.count() == 3
    voyages = YearOfVoyages(records.year_of(ship), manager).voyages
    assert [(one.shares, one.cost.allowances_t) for one in voyages] == [
        ([0], near(150 * 3.114 * 0.7)),
        ([Decimal("0.5")], near(50 * 3.114 * 0.7)),
    ]
