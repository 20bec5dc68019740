from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.balance import borrowing_limit_g, repeat_factor
from fueleu.rules.fueleu_maritime.calculation import Burn, Calculation, Carried, calculate, settled
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer
from tests.rules.test_properties import seeded
from tests.support.figures import cases, near

RULES, T = rule_set(), 10**6


def result_at(intensity, energy_mj, year=2025, carried=None):
    """The engine's result for one fuel, made to have the given intensity."""
    none = Measured(co2=Decimal(0), ch4=Decimal(0), n2o=Decimal(0))
    co2 = replace(none, co2=Decimal(intensity) / 10)
    batch = Batch("low-carbon-h2", lcv=Decimal("0.1"), wtt=Decimal(0))
    burn = Burn(batch, Consumer.ENGINE, Decimal(energy_mj) / 100_000, measured=co2)
    return calculate(Calculation(year, (burn,), carried=carried or Carried()), RULES)


def standing(balance_t, **facts):
    result = replace(result_at(90, 10**9), adjusted_balance_g=Decimal(balance_t * T))
    return ledger.Standing("Ship", result, **facts)


def test_the_published_ledger_of_26_years():
    """The ship banks every surplus and borrows whenever it may."""
    carried = Carried()
    for year, case in cases("ledger").items():
        result = result_at(case["intensity"], case["energy_mj"], int(year), carried)
        ship, expected = ledger.Standing("Ship", result), case["expected"]
        may_borrow = not ledger.why_not_borrow(ship, RULES)
        final = ledger.after_flexibility(result, RULES, -ship.adjusted_g if may_borrow else 0)
        run = carried.penalty_years_before
        found = {
            "initial_cb_t": result.balance_g / T,
            "banked_in_t": carried.banked_g / T,
            "repayment_t": -result.repaid_g / T,
            "adjusted_cb_t": result.adjusted_balance_g / T,
            "borrow_limit_t": borrowing_limit_g(result.limit, result.energy_mj, RULES) / T,
            "borrowed_t": Decimal(final.borrowed_g) / T,
            "verified_cb_t": final.verified_balance_g / T,
            "penalty_eur": final.penalty_eur / repeat_factor(run, RULES),
            "penalty_total_eur": final.penalty_eur,
        }
        carried = ledger.carried_forward(final, ship.bankable_g, RULES)
        assert (may_borrow, carried.penalty_years_before) == (
            expected["can_borrow"] == "YES",
            int(expected["n"]),
        ), year
        for name, value in found.items():
            assert value == near(expected[name]), (year, name)


def test_the_third_penalty_in_a_row():
    assert 5000 * repeat_factor(2, RULES) == 6000


@pytest.mark.parametrize(
    ("ship", "article"),
    [
        (standing(-1786), None),
        (standing(-1787), "20(2)(a)"),
        (standing(0), "20(2)"),
        (standing(-1, borrows_in_adjacent_year=True), "20(2)(b)"),
        (standing(-1, leaves_pool_with_g=0), "21(7)"),
        (standing(-1, has_document=True), "22(1)"),
    ],
)
def test_a_refusal_to_borrow_cites_its_article(ship, article):
    reason = ledger.why_not_borrow(ship, RULES)
    assert f"(Article {article}" in reason if article else not reason


@pytest.mark.parametrize(
    ("ship", "amount_t", "allowed"),
    [
        (standing(10), 10, True),
        (standing(10), 11, False),
        (standing(10), 0, False),
        (standing(-10), 1, False),
        (standing(10, leaves_pool_with_g=4 * T), 5, False),
        (standing(10, has_document=True), 5, False),
    ],
)
def test_banking(ship, amount_t, allowed):
    reason = ledger.why_not_bank(ship, amount_t * T, RULES)
    assert not reason if allowed else "Article 20(1)" in reason


def faults(entering, leaving, rules="2023"):
    members = [
        (str(n), a * T, b * T) for n, (a, b) in enumerate(zip(entering, leaving, strict=True))
    ]
    return list(ledger.allocation_faults(members, rule_set(rules)))


@pytest.mark.parametrize(
    ("entering", "leaving"),
    [
        ([200, -30, -50, 10, -100], [30, 0, 0, 0, 0]),
        ([200, -30, -50, 10, -100], [105, 0, 0, 5, -80]),
        ([150, -20, -50, -30, -15, -10], [25, 0, 0, 0, 0, 0]),
        ([50, -50], [0, 0]),
    ],
)
def test_the_published_pools_are_valid(entering, leaving):
    assert not faults(entering, leaving)


@pytest.mark.parametrize(
    ("entering", "leaving", "fault", "under_proposal"),
    [
        ([50, -60], [0, -10], "is negative", False),
        ([50, -20], [60, -30], "larger deficit", False),
        ([50, 0], [51, -1], "having had none", False),
        ([50, -20], [31, 0], "adds up to", True),
        ([50], [50], "two or more", True),
    ],
)
def test_each_rule_sets_conditions_for_a_pool(entering, leaving, fault, under_proposal):
    assert fault in faults(entering, leaving)[0]
    assert bool(faults(entering, leaving, "2021")) is under_proposal


def test_a_corrected_ship_alone_bears_the_difference():
    corrected = ledger.after_flexibility(standing(95).result, RULES, pooled_g=(25 - 150) * T)
    assert corrected.verified_balance_g == -30 * T


@seeded
@given(st.lists(st.integers(-900, 900), min_size=2, max_size=8).filter(lambda t: sum(t) >= 0))
def test_the_suggestion_is_valid_and_clears_every_deficit(balances):
    leaving = ledger.suggested_allocation([standing(t) for t in balances], RULES)
    assert (sum(leaving), min(leaving) >= 0) == (sum(balances) * T, True)


def test_a_borrower_with_no_union_call_pays_what_it_avoided_times_1_1():
    deficit = result_at(90, 10**8)
    borrowed = settled(deficit, RULES, borrowed_g=66_320_000)
    absent = calculate(
        Calculation(2026, (), carried=ledger.carried_forward(borrowed, 0, RULES)), RULES
    )
    assert absent.penalty_eur == near(1.1 * 66_320_000 / (90 * 41_000) * 2400)
