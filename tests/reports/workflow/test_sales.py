"""A ship that is sold to, or bought from, a company outside the installation, or is scrapped."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from fueleu.rules.fueleu_maritime.responsibility import departure_in
from fueleu.rules.records import Absence, ShipRecords
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import AbsenceReason, ShipType
from reports.models import Payment
from reports.planning.prices import Prices
from reports.planning.service import settle
from reports.statements.rendering import fleet_draft, ship_draft
from reports.workflow import ledger, review
from tests.reports.workflow.test_ledger import document_for, pool_of
from tests.support import records
from tests.support.figures import at, hfo_balance_g, near, penalty_of
from tests.support.records import ROOT, verified, with_balance, year_of


def left_in_march(ship, reason, **line):
    records.voyage(ship, "01-01", "03-31", tonnes=1000, **line)
    records.absence(ship, reason, "03-31", None)
    return year_of(ship)


@pytest.mark.parametrize(
    ("transferred", "due"),
    [("2025-03-10", "2025-04-10"), ("2028-01-31", "2028-02-29"), ("2025-12-31", "2026-01-31")],
)
def test_a_partial_report_is_due_a_month_later(transferred, due):
    assert str(rule_set().transfer.report_due(date.fromisoformat(transferred))) == due


def test_a_ship_that_is_sold_and_then_scrapped_left_by_the_sale():
    sale = Absence(1, AbsenceReason.OTHER_COMPANY, at("06-01"), at("10-01"))
    scrapping = Absence(2, AbsenceReason.SCRAPPED, at("10-01"))
    assert departure_in(ShipRecords(ShipType.CONTAINER, 9000, absences=(sale,)), 2025) is None
    both = ShipRecords(ShipType.CONTAINER, 9000, absences=(sale, scrapping))
    assert (departure_in(both, 2025).at, departure_in(both, 2025).reason) == (
        at("06-01"),
        AbsenceReason.OTHER_COMPANY,
    )


def test_a_seller_reports_its_part_and_settles_nothing(
    company, ship, manager, verifier, browser_of, set_clock
):
    set_clock("2025-03-30")
    year = left_in_march(ship, "other-company")
    with pytest.raises(ValidationError, match="yours until 2025-03-31"):
        review.submit(year, by=ROOT)

    set_clock("2025-03-31")
    submission = review.submit(year, by=ROOT)
    assert "2025-04-30" in browser_of(verifier).get("/admin/").text
    review.verify(submission, by=verifier)
    year = year_of(ship)
    for text in (browser_of(manager).get(year.get_absolute_url()).text, ship_draft(year).html()):
        assert "Partial report." in text
        assert "must be verified by 2025-04-30 (Article 15(4))" in text

    set_clock("2026-06-15")
    payment = Payment(ship_year=year, amount_eur=1, paid_on=date(2026, 6, 1))
    for step in (
        lambda: ledger.borrow(year, by=ROOT),
        lambda: ledger.record_payment(payment, by=ROOT),
        lambda: pool_of(company, year),
        lambda: document_for(year),
    ):
        with pytest.raises(ValidationError, match="is not settled here"):
            step()


def test_a_sold_ship_is_not_in_its_fleets_penalty(company, ship, web):
    left_in_march(ship, "other-company")
    with_balance(records.ship(company), -100)
    own_eur = round(penalty_of(100 * 10**6))
    assert web.get("/fleet/2025/").context["totals"]["penalties_eur"] == own_eur
    assert fleet_draft(company, 2025).data.penalties_eur == own_eur
    assert settle(company, 2025, Prices()).cost_without_plan_eur == own_eur


def test_a_buyer_settles_once_the_sellers_part_is_entered(company, ship, web):
    records.absence(ship, "other-company", None, "07-01")
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 1000, fuel="lpg-propane")
    year, advice = year_of(ship), "verified partial report as log entries"
    assert advice in web.get(f"{year.get_absolute_url()}settle/").text
    with pytest.raises(ValidationError, match=advice):
        ledger.bank_surplus(year, None, by=ROOT)
    with pytest.raises(ValidationError, match=advice):
        pool_of(company, year)
    assert settle(company, 2025, Prices()).actions[0].kinds == ["keep"]

    part_g = year.balance_g
    records.voyage(ship, "01-01", "07-01", tonnes=1000)
    request = ledger.bank_surplus(year_of(ship), None, by=ROOT)
    assert request.amount_g == near(float(part_g) - abs(hfo_balance_g(1000)))


def test_a_buyer_owes_no_allowances_for_the_sellers_part(ship):
    records.absence(ship, "other-company", None, "07-01")
    records.voyage(ship, "01-01", "07-01", tonnes=1000)
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 400)
    year, own_t = year_of(ship), 400 * 3.114 * 0.7  # CO2 alone, and 70 % of it, in 2025.
    assert [share.allowances_t for share in year.allowance_shares.all()] == [near(own_t)]
    assert [year.bills.so_far.units["ets"], year.allowances_t] == [near(own_t)] * 2


def test_a_buyers_forecast_has_the_sellers_fuel_but_not_its_allowances(ship, web):
    records.absence(ship, "other-company", None, "07-01")
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 184)  # A tonne a day.
    forecast = year_of(ship).bills.forecast
    assert forecast.penalty_eur == near(penalty_of(hfo_balance_g(365)), 1)
    assert forecast.units["ets"] == near(184 * 3.114 * 0.7)
    assert "Add the seller&#x27;s part of 2025" in web.get("/").text


def test_a_purchase_within_the_year_starts_a_new_run_of_penalties(ship):
    with_balance(ship, -100)
    records.absence(ship, "other-company", "2026-01-01", "2026-07-01")
    assert with_balance(ship, -100, 2026).penalty_eur == near(penalty_of(100e6), 1)


def test_a_scrapped_ship_reports_at_once_and_settles_after_the_year(ship, verifier, set_clock):
    set_clock("2025-04-01")
    year = verified(left_in_march(ship, "scrapped", fuel="lpg-propane"), verifier)
    request = ledger.bank_surplus(year, 1, by=ROOT)
    with pytest.raises(ValidationError, match="can be settled from 1 January 2026"):
        ledger.decide(request, approved=True, by=verifier)
    ledger.withdraw(request, by=ROOT)
    set_clock("2026-06-15")
    assert document_for(year).pk


def test_a_sellers_balance_is_told_apart_from_what_was_banked(ship, verifier, set_clock):
    set_clock("2026-04-10")
    first = verified(with_balance(ship, 300), verifier)
    ledger.decide(ledger.bank_surplus(first, None, by=ROOT), approved=True, remarks="", by=verifier)
    records.voyage(ship, "2026-01-01", "2026-03-31", ("ESBCN", "NLRTM"), tonnes=1000)
    records.absence(ship, "other-company", "2026-03-31", None)
    own_t = hfo_balance_g(1000) / 1_000_000
    statement = ship_draft(year_of(ship, 2026)).html()
    assert f"Without it, the balance is \N{MINUS SIGN}{-own_t:.3f} t" in statement
    assert f"{own_t + 300:.3f}" in statement
