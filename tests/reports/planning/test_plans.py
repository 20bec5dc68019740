"""From stored ship-years to a drafted pool."""

import io
import json
import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.utils import timezone

from fueleu.accounts.models import Role
from reports.models import FlexibilityRequest, Plan, Pool
from reports.planning import service
from reports.planning.prices import Prices
from reports.workflow import ledger, pools
from ships.models import OpeningPosition, OutsideTrade
from tests.support import records
from tests.support.figures import HFO, near
from tests.support.records import ROOT

EUR_PER_T = 2400 / 41_000 * 1e6 / HFO


def fleet(company, *tonnes):
    return [records.with_balance(records.ship(company), t) for t in tonnes]


def worked_out(company, **prices):
    plan = service.request_plan(
        company, 2025, Prices(**{k: Decimal(v) for k, v in prices.items()}), by=ROOT
    )
    records.work()
    return Plan.objects.get(pk=plan.pk)


@pytest.mark.parametrize("seed", range(8))
def test_the_ledger_takes_every_plan_and_charges_what_it_said(company, verifier, seed):
    dice = random.Random(seed)
    company.rules = "2021" if seed % 4 == 3 else "2023"
    company.save()
    years = fleet(company, 600, *(dice.randint(-500, 200) or 1 for _ in range(3)))
    borrower = records.ship(company)
    records.voyage(borrower, "01-01", "07-01", tonnes=1000)
    records.voyage(borrower, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 80, fuel="lpg-propane")
    years.append(records.year_of(borrower))
    plan = service.draft(worked_out(company, banked_eur=150, next_year_eur=100), by=ROOT)
    assert FlexibilityRequest.objects.filter(kind="borrow").exists()
    if pool := Pool.objects.first():
        pools.confirm(pool, company, pool.version, by=ROOT)
    for year in years:
        records.verified(year, verifier)
    if pool:
        pools.decide(pool, approved=True, by=verifier)
    for request in FlexibilityRequest.objects.all():
        ledger.decide(request, approved=True, by=verifier)
    planned = {one.ship_year: (one.penalty_eur, one.banked_g) for one in plan.settlement.actions}
    for year in (records.year_of(year.ship) for year in years):
        assert (year.penalty_eur, year.banked_g) == planned[year.pk]


def test_bought_surplus_makes_a_pool_that_holds_once_the_seller_joins(company, rival):
    fleet(company, -300, 100)
    plan = service.draft(worked_out(company, buy_eur=200), by=ROOT)
    assert plan.settlement.cost_eur == near(200 * 200, 1)
    seller = rival.memberships.get().company
    pools.invite(plan.pool, seller.name, by=ROOT)
    pools.add_ships(plan.pool, fleet(seller, 201), by=rival)
    pools.allocate(plan.pool, by=ROOT)
    assert not pools.faults_of(plan.pool, list(plan.pool.members.all()))


def test_bought_surplus_is_drafted_as_trades_with_an_outside_pool(web, company):
    company.verifier = None
    company.save()
    short, spare = fleet(company, -300, 100)
    address = worked_out(company, buy_eur=200).get_absolute_url()
    web.post(address, {"do": "trades", "outside_pool": " "})
    assert not OutsideTrade.objects.exists()
    web.post(address, {"do": "trades", "outside_pool": "Invented Pool"})
    bought, sold = (year.ship.trades.get(verified_on=None) for year in (short, spare))
    assert (bought.received_g, sold.received_g) == (near(300e6, 10), near(-100e6, 10))
    assert bought.cost_eur + sold.cost_eur == near(200 * 200, 1)
    assert not Pool.objects.exists()


def test_what_a_pooled_ship_has_left_is_banked(company):
    (spare,) = fleet(company, 300)
    records.save(
        OutsideTrade(
            ship=spare.ship, year=2025, direction="sold", amount_t=Decimal(100), pool_name="P"
        )
    )
    plan = service.draft(worked_out(company, banked_eur=150), by=ROOT)
    assert plan.settlement.saving_eur == near(200 * 150, 1)
    assert FlexibilityRequest.objects.get(kind="bank").amount_g == near(200e6, 10)
    again = worked_out(company, banked_eur=150)
    assert again.settlement.cost_eur == plan.settlement.cost_eur
    assert (again.settlement.cost_without_plan_eur, again.settlement.unpriced_trades) == (0, 1)
    assert "no request to draft" in service.why_not_draft(again)


def test_planned_trades_leave_the_penalty_owed_and_cost_their_price(web, company):
    fleet(company, -300, 100)
    service.draft(worked_out(company, buy_eur=200), by=ROOT, outside_pool="Invented Pool")
    again = worked_out(company, buy_eur=250)
    assert again.settlement.cost_without_plan_eur == near(300 * EUR_PER_T, 1)
    assert again.settlement.cost_eur == near(200 * 200, 1)
    assert "for EUR 60,000" in web.get(again.get_absolute_url()).text.replace("\xa0", " ")


@pytest.mark.parametrize(("spare_t", "left_t"), [(100, 300), (400, 0)])
def test_a_draft_pool_counts_only_with_the_plan_and_only_if_lawful(web, company, spare_t, left_t):
    fleet(company, -300, spare_t)
    pool = service.draft(worked_out(company, buy_eur=200), by=ROOT).pool
    again = worked_out(company, buy_eur=200)
    assert again.settlement.cost_without_plan_eur == near(300 * EUR_PER_T, 1)
    assert again.settlement.cost_eur == near(left_t * EUR_PER_T, 1)
    assert ("Not counted" in web.get(again.get_absolute_url()).text) == bool(left_t)
    assert ("waits for a ship that brings" in web.get(pool.get_absolute_url()).text) == bool(left_t)


def test_a_request_to_borrow_leaves_the_penalty_owed_until_it_is_approved(company, ship):
    records.voyage(ship, "01-01", "07-01", tonnes=1000)
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 80, fuel="lpg-propane")
    year = records.year_of(ship)
    ledger.borrow(year, by=ROOT)
    found = worked_out(company, next_year_eur=100).settlement
    assert found.cost_without_plan_eur == year.penalty_eur > 0
    assert found.cost_eur == near(float(-year.balance_g) / 1e6 * 1.1 * 100, 1)


def test_a_plan_on_the_forecast_drafts_trades_for_the_whole_year(web, company):
    short, spare = records.ship(company), records.ship(company)
    records.voyage(short, "2026-01-01", "2026-03-15", tonnes=730)
    records.voyage(spare, "2026-01-01", "2026-03-15", tonnes=7.3, fuel="lpg-propane")
    for ship in (short, spare):
        records.save(OpeningPosition(ship=ship, year=2025, penalty_years=0, document_number="D"))
    so_far_g = records.year_of(spare, 2026).balance_g
    plan = service.request_plan(company, 2026, Prices(buy_eur=Decimal(200), forecast=True), by=ROOT)
    records.work()
    assert "Data until 2026-03-14" in web.get(plan.get_absolute_url()).text
    with pytest.raises(ValidationError, match="rests on a forecast"):
        service.draft(plan, by=ROOT)
    web.post(plan.get_absolute_url(), {"do": "trades", "outside_pool": "Invented Pool"})
    assert short.trades.get().received_g == near(3650 * 40_500 * (HFO - 91.16 * 0.98), 1000)
    assert spare.trades.get().received_g == near(-5 * float(so_far_g), 1000)
    assert not FlexibilityRequest.objects.exists()


def test_ships_pool_once_their_earlier_year_is_recorded(web, company):
    ships = [records.ship(company), records.ship(company)]
    for ship, tonnes in zip(ships, (-100, 300), strict=True):
        records.with_balance(ship, tonnes, 2026)

    def planned():
        plan = service.request_plan(company, 2026, Prices(), by=ROOT)
        records.work()
        return Plan.objects.get(pk=plan.pk)

    barred = planned()
    assert barred.settlement.saving_eur == 0
    assert f"/ships/{ships[0].pk}/position/?year=2025" in web.get(barred.get_absolute_url()).text
    for ship in ships:
        records.save(OpeningPosition(ship=ship, year=2025, penalty_years=0, document_number="D"))
    assert planned().settlement.saving_eur == near(100 * EUR_PER_T, 1)


def test_a_plan_is_drafted_once_and_only_on_the_figures_it_was_made_for(web, company):
    short, _ = fleet(company, -100, 300)
    plan = worked_out(company)
    records.voyage(short.ship, "2026-02-01", "2026-02-09", ("ESBCN", "NLRTM"))
    assert "have changed since this plan" in web.get(plan.get_absolute_url()).text
    with pytest.raises(ValidationError, match="have changed"):
        service.draft(plan, by=ROOT)
    plan = service.draft(worked_out(company), by=ROOT)
    with pytest.raises(ValidationError, match="drafted already"):
        service.draft(plan, by=ROOT)
    assert (Pool.objects.count(), FlexibilityRequest.objects.count()) == (1, 1)


def test_the_command(company):
    fleet(company, -100, -400, 300)

    def planned(*options):
        call_command(
            "plan", "2025", "--company", company.name, *options, stdout=(out := io.StringIO())
        )
        return json.loads(out.getvalue())

    plain = planned()
    assert Decimal(plain["cost_without_plan_eur"]) == near(500 * EUR_PER_T, 1)
    assert Decimal(plain["cost_eur"]) == near(400 * EUR_PER_T, 1)
    assert sorted(one["action"] for one in plain["actions"]) == [
        ["pay"],
        ["pool"],
        ["pool", "bank"],
    ]
    assert Decimal(planned("--buy-eur", "210")["cost_eur"]) == near(200 * 210, 1)
    for options, cause in {
        ("--buy-eur", "nan"): "buy_eur",
        ("--buy-eur", "5", "--sell-eur", "6"): "sell for more",
        ("--forecast",): "year is over",
    }.items():
        with pytest.raises(CommandError, match=cause):
            planned(*options)


def test_the_api_keeps_prices_from_viewers_and_verifiers(api, company, browser_of, verifier):
    fleet(company, -100, 300)
    body = {"company": company.pk, "year": 2025, "prices": {"banked_eur": 50}}
    assert "by_eur" in api.post("/api/v1/fleet-plans/", body | {"prices": {"by_eur": 1}}).text
    address = f"/api/v1/fleet-plans/{api.post('/api/v1/fleet-plans/', body).json()['id']}/"
    records.work()
    assert Decimal(api.get(address).json()["result"]["cost_eur"]) == near(-200 * 50, 1)
    for user in (verifier, records.member(company, Role.VIEWER)):
        assert browser_of(user).get(address).status_code == 404
    assert api.post(f"{address}draft/").json()["pool"] == Pool.objects.get().pk


def test_an_open_year_is_planned_on_its_forecast_with_the_fuels_typed(web, ship):
    year = timezone.now().year
    records.voyage(ship, f"{year}-01-01", f"{year}-07-02", tonnes=2000)
    records.work()
    offer = {
        "fuel": "hvo",
        "e": "16",
        "replaces": "hfo",
        "price_eur": "1100",
        "replaced_price_eur": "500",
    }
    data = {f"form-0-{name}": value for name, value in offer.items()}
    data |= {"form-TOTAL_FORMS": 1, "form-INITIAL_FORMS": 0, "do": "plan"}
    address = web.post(f"/fleet/{year}/plans/", data).url
    records.work()
    page = web.get(address).text
    assert "Burn " in page
    assert "rests on a forecast" in page
    assert 'value="1100"' in web.get(f"/fleet/{year}/plans/").text
