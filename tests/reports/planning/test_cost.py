"""One cost and its forecast, against arithmetic on a log that burns ten tonnes a day."""

import io
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from fueleu.accounts.models import Company
from fueleu.rules.regime_registry import priced_regimes
from reports.exports.report_json import report_json
from reports.models import Statement
from reports.planning.cost import Bill, Bills, cost_of
from reports.presentation.costs import fleet_cost, ship_cost
from reports.statements.rendering import fleet_draft, ship_draft
from reports.statements.service import is_current, rendered_ship_statement
from reports.workflow import handovers, review
from ships.models import OutsideTrade
from tests.support import records
from tests.support.figures import HFO, near
from tests.support.invented_regime import MileLevy
from tests.support.records import ROOT, year_of

LIMIT = 91.16 * 0.98
BACK = "ESBCN", "NLRTM"
PENALTY_PER_T = 40_500 * (HFO - LIMIT) / HFO / 41_000 * 2400
# From 2026 the ETS counts methane and nitrous oxide, and has no phase-in.
ALLOWANCES_PER_T = {2025: 3.114 * 0.7, 2026: 3.114 + 0.00005 * 28 + 0.00018 * 265}


@pytest.fixture
def priced(company):
    company.allowance_price_eur = Decimal(80)
    return records.save(company)


def test_a_complete_year_is_the_pace_of_42_hours_under_this_years_law(web, priced, ship):
    records.whole_year(ship, tonnes=3650)
    records.voyage(ship, "2026-01-01", "2026-01-02 18:00", BACK, tonnes=100)
    cost = ship_cost(year_of(ship, 2026))

    twelve_months_t = 10 * (365 - 1.75) + 100
    year_t = 100 + twelve_months_t * (365 - 1.75) / 365
    penalty_eur, allowances_eur = year_t * PENALTY_PER_T * 1.1, year_t * ALLOWANCES_PER_T[2026] * 80
    assert cost.fueleu.year_eur == near(penalty_eur, 1)
    assert cost.year_eur == near(penalty_eur + allowances_eur, 1)
    assert cost.so_far_eur == near(100 * (PENALTY_PER_T * 1.1 + ALLOWANCES_PER_T[2026] * 80), 1)
    assert cost.so_far_eur < cost.low_eur < cost.year_eur < cost.high_eur
    pages = (f"/ships/{ship.pk}/2026/", f"/ships/{ship.pk}/2026/forecast/")
    fleet_eur = cost.fueleu.year_eur + round(year_t * ALLOWANCES_PER_T[2026]) * 80
    for address in (*pages, "/fleet/2026/", "/fleet/2026/forecast/"):
        text = web.get(address).text
        assert f"{cost.year_eur if address in pages else fleet_eur:,}" in text
        assert "Data until" in text
    printed = report_json(ship, records.figures(ship, 2026))["cost"]
    assert Decimal(printed["forecast"]["total_eur"]) == cost.year_eur


def test_42_hours_alone_give_no_forecast(web, priced, ship):
    records.voyage(ship, "01-01", "01-02 18:00")
    cost = ship_cost(year_of(ship))
    assert (cost.year_eur, cost.forecast_ships, cost.short_ships) == (cost.so_far_eur, 0, 1)
    assert "hours missing and no forecast" in web.get("/fleet/2025/").text


def test_a_hole_is_filled_and_does_not_slow_the_pace(ship):
    records.voyage(ship, "01-01", "01-31", tonnes=300)
    records.voyage(ship, "03-02", "04-01", BACK, tonnes=300)
    filled = year_of(ship).projection
    assert (filled.gap_hours, filled.hours_to_come) == (30 * 24, 275 * 24)
    assert filled.likely.penalty_eur == near(3650 * PENALTY_PER_T, 1)
    assert filled.share_to_come == near(275 / 365)


@pytest.mark.parametrize("reason", ["laid-up", "scrapped", "other-company"])
def test_a_lay_up_a_scrapping_or_a_sale_ends_the_forecast(ship, reason):
    records.voyage(ship, "01-01", "03-02", tonnes=600)
    records.absence(ship, reason, "04-01", None)
    bill = year_of(ship).bills.forecast
    assert bill.units["ets"] == near(900 * ALLOWANCES_PER_T[2025])
    assert bill.penalty_eur == near(0 if reason == "other-company" else 900 * PENALTY_PER_T, 1)


def test_only_the_biofuel_on_a_delivery_note_is_counted(web, priced, ship):
    records.voyage(ship, "01-01", "03-15", tonnes=730, note=records.note(ship, tonnes=1000))
    year = year_of(ship)
    assert (year.projection.in_stock_t, year.projection.unbought_t) == (near(270), near(2650))
    assert year.bills.forecast.units["ets"] == near(2650 * 2.834 * 0.7)
    assert ship_cost(year).low_eur == ship_cost(year).if_all_bought_eur == 0
    assert "2,650 t of certified fuel" in web.get(f"{year.get_absolute_url()}forecast/").text


def test_a_submitted_short_year_is_not_called_complete(web, ship):
    records.voyage(ship, "03-01", "03-02 18:00", nm=500)
    records.idle_but_for(ship, "03-01", "03-02 18:00")
    review.submit(year_of(ship), by=ROOT)
    text = web.get("/fleet/2025/forecast/").text
    assert "The submitted year" in text
    assert "Complete" not in text


def test_a_missing_price_is_asked_for_and_never_assumed(web, company, ship):
    records.whole_year(ship)
    printed = report_json(ship, records.figures(ship))["cost"]
    assert (printed["so_far"]["total_eur"], printed["prices_missing"]) == (None, ["ets"])
    assert "Use this price" in web.get("/fleet/2025/").text

    def answer(price):
        asked = {"regime": "ets", "price": price, "back": "/fleet/2025/"}
        return web.post(f"/companies/{company.pk}/price/", asked, follow=True).text

    assert "was not saved" in answer("-3")
    total_eur = round(1000 * PENALTY_PER_T) + round(round(1000 * ALLOWANCES_PER_T[2025]) * 72.4)
    assert f"{total_eur:,}" in answer("72,4")


def test_each_company_pays_for_the_allowances_of_its_own_period(priced, ship):
    buyer = Company.objects.create(name="Buyer")
    records.whole_year(ship, tonnes=3650)
    handovers.accept(handovers.offer(ship, buyer.name, date(2025, 3, 15), by=ROOT), by=ROOT)
    assert year_of(ship).bills.so_far.units["ets"] == near(2920 * ALLOWANCES_PER_T[2025])
    given = fleet_cost(priced.ship_years.filter(year=2025), [priced], 2025)
    assert given.year_eur == round(730 * ALLOWANCES_PER_T[2025]) * 80


def test_surplus_bought_outside_replaces_the_penalty_with_its_price(priced, ship, verifier):
    records.verified(records.with_balance(ship, -100), verifier)
    before = ship_cost(year_of(ship))
    terms = {
        "amount_t": Decimal(101),
        "price_eur_per_t": Decimal(200),
        "verified_on": date(2026, 4, 1),
    }
    records.save(OutsideTrade(ship=ship, year=2025, direction="bought", pool_name="P", **terms))
    assert ship_cost(year_of(ship)).year_eur == before.regimes[0].year_eur + 101 * 200


def test_the_cost_has_a_line_for_every_priced_regime(monkeypatch):
    regimes = [*priced_regimes(), MileLevy()]
    monkeypatch.setattr("reports.planning.cost.priced_regimes", lambda: regimes)
    bill = Bill(Decimal(5), {"ets": Decimal(10), "mile_levy": Decimal(100)})
    cost = cost_of(Bills(bill), {"ets": Decimal(80), "mile_levy": Decimal(3)})
    assert ([one.year_eur for one in cost.regimes], cost.year_eur) == ([800, 300], 1105)


def test_a_companys_allowances_are_made_whole_once_for_every_page_and_file(web, priced):
    for _ in range(2):
        records.whole_year(records.ship(priced), tonnes=1001)
    records.work()
    allowances_eur = round(2002 * ALLOWANCES_PER_T[2025]) * 80
    total_eur = allowances_eur + 2 * round(1001 * PENALTY_PER_T)
    for address in ("/", "/fleet/2025/", f"/companies/{priced.pk}/allowances/2025/"):
        assert f"{allowances_eur:,}" in web.get(address).text
    assert f"{total_eur:,}" in fleet_draft(priced, 2025).html()
    book = load_workbook(io.BytesIO(web.get("/fleet/2025/?export=xlsx").content))
    assert ("Total", total_eur) in book["Cost"].values


def test_the_files_of_a_partial_year_have_its_forecast(web, priced, ship):
    records.voyage(ship, "01-01", "03-15", tonnes=730)
    year_eur = round(3650 * PENALTY_PER_T) + round(3650 * ALLOWANCES_PER_T[2025] * 80)
    assert f"{year_eur:,}" in ship_draft(year_of(ship)).html()
    assert "Forecast cost of 2025" in fleet_draft(priced, 2025).html()
    book = load_workbook(io.BytesIO(web.get("/fleet/2025/?export=xlsx").content))
    assert dict(zip(*book["ship-years"].values, strict=True))["Forecast cost (EUR)"] == year_eur


def test_a_priced_draft_follows_the_price_and_is_kept_from_the_ships_buyer(priced, ship, rival):
    records.whole_year(ship)
    draft = rendered_ship_statement(year_of(ship))
    assert is_current(draft)
    Company.objects.filter(pk=priced.pk).update(allowance_price_eur=81)
    assert not is_current(draft)
    buyer = rival.memberships.get().company
    handovers.accept(handovers.offer(ship, buyer.name, date(2026, 3, 15), by=ROOT), by=ROOT)
    ship.refresh_from_db()
    assert draft not in Statement.objects.for_user(rival)
    assert "Cost of 2025" not in ship_draft(year_of(ship)).html()


def test_the_voyages_page_leads_to_planning_one(web, ship):
    records.whole_year(ship)
    address = f"{year_of(ship).get_absolute_url()}what-if/?voyage"
    assert address in web.get(f"/ships/{ship.pk}/2025/voyages/").text
    form = web.get(address).text
    assert form.index("Add a voyage") < form.index("Swap fuel")
