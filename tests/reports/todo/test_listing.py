from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fueleu.accounts.models import Company, Role
from reports.models import ComplianceDocument, OutsideVerification, Payment
from reports.todo import filings
from reports.todo.listing import todo_list
from reports.workflow import handovers, ledger, partial_reports, review
from ships.models import OpeningPosition, OutsideTrade
from tests.support import records
from tests.support.figures import HFO
from tests.support.records import ROOT

# Annex IV, for 1,000 t of HFO under the limit of 2025 to 2029.
PENALTY = round((HFO - 91.16 * 0.98) * 40_500_000 / (HFO * 41_000) * 2400)


@pytest.fixture(autouse=True)
def _in_january(set_clock, company):
    set_clock("2026-01-20")
    Company.objects.update(allowance_price_eur=80)
    company.refresh_from_db()


@pytest.fixture
def lines(company, manager):
    def of(year=2025):
        records.work()
        listed = todo_list(manager, [Company.objects.get(pk=company.pk)]).lines
        # The filings' lines have tests of their own.
        own = (line for line in listed if not line.kind.key.startswith(filings.KEY))
        return {line.kind.key: line for line in own if line.year == year}

    return of


def test_a_year_is_followed_from_its_report_to_its_document(ship, verifier, lines, set_clock):
    def next_steps():
        return {key: line.due.day for key, line in lines().items() if key != "surrender"}

    records.whole_year(ship)
    assert next_steps() == {"submit": date(2026, 1, 31)}
    assert (lines()["submit"].euros, lines()["submit"].time_left) == (PENALTY, "Due in 11 days")
    submission = review.submit(year := records.year_of(ship), by=ROOT)
    assert next_steps() == {}
    query = review.raise_query(submission, "", "Why?", by=verifier)
    assert next_steps() == {"queries": date(2026, 3, 31)}
    review.answer_query(query, "So", by=ROOT)
    review.close_query(submission, query, by=verifier)
    review.verify(submission, by=verifier)
    assert next_steps() == {"cover-deficit": date(2026, 4, 30)}
    set_clock("2026-07-02")
    ledger.record_payment(
        Payment(ship_year=year, amount_eur=100, paid_on=date(2026, 7, 1)), by=ROOT
    )
    assert (lines()["pay"].euros, lines()["pay"].time_left) == (PENALTY - 100, "Overdue by 2 days")
    rest = Payment(ship_year=year, amount_eur=PENALTY - 100, paid_on=date(2026, 7, 1))
    ledger.record_payment(rest, by=ROOT)
    assert next_steps() == {"document": date(2026, 6, 30)}
    facts = {"reference": "1", "issued_on": date(2026, 7, 1), "issued_by": "State"}
    ledger.record_document(ComplianceDocument(ship_year=year, **facts), by=ROOT)
    assert next_steps() == {}


def test_a_surplus_is_listed_until_it_is_with_the_verifier(ship, verifier, lines):
    year = records.verified(records.with_balance(ship, 100), verifier)
    assert lines()["use-surplus"].tasks[0].detail == "100 t CO2eq"
    ledger.bank_surplus(year, None, by=ROOT)
    assert set(lines()) == {"surrender"}


def test_missing_log_counts_until_today(ship, lines):
    records.voyage(ship, "2025-01-01", "2025-12-22")
    [past], [running] = lines()["log"].tasks, lines(2026)["log"].tasks
    assert (past.detail, past.path) == ("10 days missing", f"/ships/{ship.pk}/2025/gaps/")
    assert running.detail == "no log"
    records.voyage(ship, "2025-12-22", "2026-01-05", ("ESBCN", "NLRTM"))
    assert "log" not in lines()
    assert lines(2026)["log"].tasks[0].detail == "15 days missing"
    records.voyage(ship, "2026-01-05", "2026-01-18")
    assert set(lines(2026)) == {"submit-later", "surrender"}


def test_a_missing_proof_is_listed_apart_from_other_faults(ship, lines):
    note = records.note(ship, tonnes=1000)
    records.whole_year(ship, note=note)
    assert lines()["proofs"].path == f"/ships/{ship.pk}/2025/#findings"
    assert "fixes" not in lines()


def test_a_few_days_before_the_first_year_make_no_work(ship, lines, web):
    records.voyage(ship, "2024-12-28", "2025-01-01", ("ESBCN", "NLRTM"))
    records.whole_year(ship)
    assert not lines(2024)
    assert ship.years.get(year=2024).allowances_t > 0
    assert web.get("/").context["year"] == 2025


def test_a_position_ends_the_work_of_a_year_settled_elsewhere(ship, lines, set_clock):
    set_clock("2026-12-21")
    records.voyage(ship, "2025-06-01", "2026-01-01")
    records.voyage(ship, "2026-01-01", "2026-12-20", ("ESBCN", "NLRTM"))
    assert lines()["submit"].is_overdue
    assert lines(None)["position"].path == f"/ships/{ship.pk}/position/"
    records.save(OpeningPosition(ship=ship, year=2025, penalty_years=1))
    assert (lines(None), lines()) == ({}, {})


def test_a_year_verified_outside_owes_what_its_verifier_found(ship, lines):
    Company.objects.update(verifier=None)
    records.whole_year(ship)
    year = records.year_of(ship)
    report = {"verifier": "Outside", "verified_on": date(2026, 1, 19), "balance_t": -200}
    review.record_verification(OutsideVerification(ship_year=year, **report), by=ROOT)
    assert lines()["cover-deficit"].euros == round(200e6 / (HFO * 41_000) * 2400)
    assert not lines(None)
    records.save(OutsideTrade(ship=ship, year=2025, direction="bought", amount_t=50, pool_name="P"))
    assert set(lines()) == {"outside-decision", "surrender"}


def test_a_ship_delivered_in_december_has_work(ship, lines):
    records.voyage(ship, "2025-12-28", "2026-01-19")
    assert not lines()
    records.idle_but_for(ship, "2025-12-28")
    assert "submit" in lines()


def test_a_partial_report_is_due_a_month_after_the_handover(ship, rival, lines):
    records.whole_year(ship)
    taker = rival.memberships.get().company
    handovers.accept(
        handover := handovers.offer(ship, taker.name, date(2025, 7, 1), by=ROOT), by=ROOT
    )
    assert set(lines()) == {"partial-report", "surrender"}
    assert lines()["partial-report"].due.day == date(2025, 8, 1)
    handover.refresh_from_db()
    partial_reports.submit(handover, by=ROOT)
    assert set(lines()) == {"surrender"}


def test_allowances_are_listed_until_their_surrender_is_recorded(ship, lines, web):
    records.whole_year(ship)
    tonnes = 1000 * Decimal("3.114") * Decimal("0.7")
    owed = round(tonnes)
    line = lines()["surrender"]
    assert (line.due.day, line.euros) == (date(2026, 9, 30), owed * 80)

    def record(allowances, day="2026-01-19"):
        return web.post(
            line.path, {"do": "record", "allowances_t": allowances, "surrendered_on": day}
        )

    assert "once it has been made" in record(owed, "2026-02-01").text
    record(owed - 10)
    assert lines()["surrender"].euros == 10 * 80
    record(10)
    assert "surrender" not in lines()


def test_like_tasks_share_a_line_and_cost_no_more_queries(company, manager):
    def listed_after_adding(*tonnes):
        for mass in tonnes:
            records.whole_year(records.ship(company, name=f"Burns {mass}"), tonnes=mass)
        records.work()
        with CaptureQueriesContext(connection) as queries:
            return todo_list(manager, [company]).dated, len(queries)

    few, queries_for_few = listed_after_adding(1000)
    many, queries_for_many = listed_after_adding(3000, 2000)
    assert (len(many), queries_for_many) == (len(few), queries_for_few)
    assert [task.subject for task in many[0].tasks] == ["Burns 3000", "Burns 2000", "Burns 1000"]
    assert [line.due.day for line in many] == sorted(line.due.day for line in many)


def test_the_checklist_shrinks_and_offers_only_what_the_role_allows(company, manager, browser_of):
    def steps(user):
        listed = browser_of(user).get("/api/v1/todo/").json()
        return [line["kind"] for line in listed if line["due"] is None]

    Company.objects.update(allowance_price_eur=None, verifier=None)
    assert steps(manager) == ["import", "position", "price", "verifier"]
    assert steps(records.member(company, Role.EDITOR)) == ["import", "position"]
    assert steps(records.member(company, Role.VIEWER)) == []
    records.whole_year(records.ship(company))
    records.work()
    Company.objects.update(allowance_price_eur=80)
    assert steps(manager) == ["verifier"]


def test_home_opens_on_the_year_that_needs_work(ship, web, set_clock, manager):
    records.whole_year(ship)
    records.voyage(ship, "2026-01-01", "2026-01-19", ("ESBCN", "NLRTM"))
    records.work()
    set_clock("2026-02-01")
    web.force_login(manager)
    page = web.get("/")
    assert page.context["year"] == 2025
    assert page.text.index("Overdue by 1 day") < page.text.index('id="figures"')
    seen = {"X-Seen": page.context["live_token"]}
    assert web.get("/", headers=seen).status_code == 204
    review.submit(records.year_of(ship), by=ROOT)
    assert web.get("/", headers=seen).context["year"] == 2026
