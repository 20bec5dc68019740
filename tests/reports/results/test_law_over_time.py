"""Stored results, the ledger and forecasts each follow the law of their own year."""

import ast
from decimal import Decimal

import pytest

from reports.models import Pool
from reports.planning.forecast import under_later_limits
from reports.planning.outcome import Outcome
from reports.results.recomputation import refresh
from reports.results.rules_version import PRODUCT_ROOT
from reports.workflow.ledger import borrow
from tests.support.figures import near, penalty_of
from tests.support.law import editable_law
from tests.support.records import ROOT, verified, with_balance, year_of

# Where each reader of the law takes its year.
YEAR_POSITION = {"rule_set": 1, "cii_rules": 0, "ets_rules": 0, "territories": 0}
WITHOUT_A_YEAR = {
    # They list and name fuels, which are the same in every year.
    "fueleu/rules/rulesets.py",
    "reports/planning/changes.py",
    "reports/planning/forms.py",
    "reports/uk_ets/upload_codes.py",
    "reports/views/uk_ets.py",
    # Defaults for callers of release 0.1.0, which pass no rules.
    "fueleu/rules/fuels/batches.py",
    "fueleu/rules/fueleu_maritime/shore_power.py",
    # The first year that any regime assesses.
    "reports/results/recomputation.py",
    "reports/monitoring/subject.py",
    "reports/todo/starting.py",
    "reports/views/surrender.py",
    "reports/workflow/surrender.py",
}


@pytest.fixture
def law(tmp_path):
    with editable_law(tmp_path) as editable:
        yield editable


def test_stored_results_change_from_2028_only(law, ship, verifier):
    submitted = verified(with_balance(ship, -100, 2025), verifier)
    still_open = with_balance(ship, -100, 2026)
    with_balance(ship, 100, 2027)  # Ends the run of penalties.
    before = with_balance(ship, -100, 2028)
    assert before.penalty_eur == near(penalty_of(100e6), 1)

    law.amend_every_regime(from_year=2028)
    refresh(ship)
    assert year_of(ship, 2025).report_json == submitted.report_json
    assert year_of(ship, 2026).report_json == still_open.report_json
    after = year_of(ship, 2028)
    assert after.penalty_eur == near(penalty_of(100e6) * 3000 / 2400, 1)
    assert after.allowances_t > before.allowances_t


def test_the_ledger_and_pools_follow_their_year(law, ship, verifier, set_clock):
    set_clock("2029-01-15")
    law.amend("2023", 2028, 'set.flexibility.borrowing_share = "0.05"')
    # On HFO the deficit is 2.7 % of the limit, which is too much to borrow at 2 %.
    ship_year = verified(with_balance(ship, -100, 2028), verifier)
    assert borrow(ship_year, by=ROOT).amount_g == near(100e6, 100)
    shares = [Pool(rules="2023", year=y).rule_set.flexibility.borrowing_share for y in (2027, 2028)]
    assert shares == [Decimal("0.02"), Decimal("0.05")]


def test_a_forecast_prices_each_later_year_by_its_own_law(law, ship):
    law.amend_every_regime(from_year=2028)
    ship_year = with_balance(ship, -100, 2025)
    outcome = Outcome.of(ship_year.assessment, ship_year.rule_set)
    now, amended, stricter, *_ = under_later_limits([outcome], 2025, ship_year.rule_set)
    assert (now.year, amended.year, stricter.year) == (2025, 2028, 2030)
    assert now.penalty_eur == near(penalty_of(100e6), 1)
    assert amended.penalty_eur == near(penalty_of(100e6) * 3000 / 2400, 1)


def test_the_reference_page_lists_amendments_and_the_limits_that_they_set(law, web):
    law.amend("2023", 2032, 'set.reference_value = "90"')
    page = web.get("/reference/").text
    assert "Amended from 2032 by Test Act" in page
    assert "84.60000" in page  # 90 less 6 %


def test_the_rules_and_reports_ask_for_the_law_of_a_year():
    """Without a year a reader gives the law as first enacted, and misses every amendment."""

    def lacks_year(node):
        name = isinstance(node, ast.Call) and getattr(node.func, "id", "")
        if name not in YEAR_POSITION or any(word.arg == "year" for word in node.keywords):
            return False
        return len(node.args) <= YEAR_POSITION[name]

    lacking = {
        path.relative_to(PRODUCT_ROOT).as_posix()
        for folder in ("fueleu/rules", "reports")
        for path in (PRODUCT_ROOT / folder).rglob("*.py")
        if any(map(lacks_year, ast.walk(ast.parse(path.read_text("utf-8")))))
    }
    assert lacking - WITHOUT_A_YEAR == set()
