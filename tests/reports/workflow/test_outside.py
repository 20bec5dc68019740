"""Years, approvals and pools that the operator records from outside the installation."""

from datetime import date
from decimal import Decimal
from io import BytesIO
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from openpyxl import load_workbook

from bunkering.imports.undoing import undo_import
from fueleu.web.writing import delete_record
from reports.models import OutsideVerification, Pool
from reports.results.recomputation import inputs_of
from reports.statements.checking import disagreements, read_statement
from reports.statements.rendering import fleet_draft, ship_draft
from reports.workflow import handovers, ledger, pools, review
from reports.workflow.earlier_years import first_unsettled_before
from ships.models import OpeningPosition, OutsideTrade, Ship
from tests.reports.workflow.test_ledger import banked, document_for, pool_of
from tests.support import records
from tests.support.figures import HFO, LIMIT, codes, near, penalty_of
from tests.support.records import ROOT, verified, with_balance, year_of

OUTSIDE_POOL = Path(__file__).parent / "outside_pool"
TONNE = 10**6
PENALTY = penalty_of(100 * TONNE)


@pytest.fixture(autouse=True)
def _in_june_2028(set_clock):
    set_clock("2028-06-15 12:00")


def position(ship, year=2025, penalty_years=0, **fields):
    fields = {name: Decimal(v) if isinstance(v, int) else v for name, v in fields.items()}
    return records.save(
        OpeningPosition(ship=ship, year=year, penalty_years=penalty_years, **fields)
    )


def trade(ship, tonnes, year=2025, *, is_verified=True):
    tonnes = Decimal(tonnes)
    return records.save(
        OutsideTrade(
            ship=ship,
            year=year,
            direction="bought" if tonnes > 0 else "sold",
            amount_t=abs(tonnes),
            pool_name="Broker pool",
            verified_on=date(year + 1, 4, 30) if is_verified else None,
        )
    )


def verified_outside(ship_year, **figures):
    day = date(ship_year.year + 1, 3, 31)
    report = OutsideVerification(ship_year=ship_year, verifier="Class", verified_on=day, **figures)
    review.record_verification(report, by=ROOT)
    return year_of(ship_year.ship, ship_year.year)


def refused(cause):
    return pytest.raises(ValidationError, match=cause)


def test_a_ship_cleared_by_an_outside_pool_starts_no_run_of_penalties(company, verifier):
    records.imported(company, {file.name: file.read_bytes() for file in OUTSIDE_POOL.iterdir()})
    ship = Ship.objects.get(imo="1900374")
    assert verified(year_of(ship), verifier).penalty_eur == 623_080
    assert year_of(ship, 2026).penalty_eur == 685_388

    trade(ship, "976.523")
    assert (year_of(ship).balance_g, year_of(ship).penalty_eur) == (0, 0)
    assert document_for(year_of(ship)).pk
    assert year_of(ship, 2026).penalty_eur == 623_080


@pytest.mark.parametrize(
    ("fields", "penalty"),
    [
        ({}, PENALTY),
        ({"penalty_years": 1}, PENALTY * 1.1),
        ({"banked_t": 40}, PENALTY * 0.6),
        ({"borrowed_t": 10}, PENALTY * 1.11),
    ],
)
def test_a_position_opens_the_next_year(ship, fields, penalty):
    position(ship, **fields)
    year = with_balance(ship, -100, 2026)
    assert year.penalty_eur == near(penalty, 0.51)
    assert "opening-position-missing" not in codes(year.assessment)
    assert not ship.years.filter(year=2025).exists()


@pytest.mark.parametrize("has_last_days", [False, True])
def test_an_unknown_year_is_assumed_clear_until_its_position_is_given(ship, web, has_last_days):
    if has_last_days:
        records.voyage(ship, "12-28", "2026-01-01")
    year = with_balance(ship, -100, 2026)
    assert year.penalty_eur == round(PENALTY)
    page = web.get(year.get_absolute_url()).text
    assert "assumes no earlier deficit" in page
    assert f"would add EUR {round(PENALTY / 10):,}" in page
    assert (address := f"/ships/{ship.pk}/position/?year=2025") in page

    for count in (0, 1):
        form = {"year": 2025, "penalty_years": count, "document_number": "D-1"}
        assert web.post(address, form).status_code == 302
    year = year_of(ship, 2026)
    assert year.penalty_eur == round(PENALTY * 1.1)
    assert first_unsettled_before(year) is None
    earlier = ship.years.filter(year=2025).values_list("status", "penalty_eur", "blocking")
    assert list(earlier) == [("settled-outside", None, 0)] * has_last_days


def test_a_position_needs_its_document_for_a_pool(company, ship):
    opening, year = position(ship), with_balance(ship, 100, 2026)
    with refused("Add the document's number"):
        pool_of(company, year, year=2026)
    opening.document_number = "D-1"
    records.save(opening)
    assert pool_of(company, year, year=2026).members.count() == 1


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"year": 2024}, "from 2025"),
        ({"year": 2028}, "has not ended"),
        ({"penalty_years": 2}, "at most 1"),
        ({"penalty_eur": 5}, "at least 1"),
        ({"penalty_years": 1, "banked_t": 5}, "had no penalty"),
        ({"borrowed_t": 5, "pooled_t": 5}, "cannot borrow"),
        ({"borrowed_t": 200, "energy_mj": 10**8}, f"limit is {0.02 * LIMIT * 100:.3f} t"),
        ({"borrowed_t": 5, "balance_t": -50}, "exactly its deficit"),
        ({"banked_t": 60, "balance_t": 100, "pooled_t": -50}, "leave 50.000 t"),
        ({"balance_t": -50}, "Count its penalty"),
    ],
)
def test_an_unlawful_position_is_refused(ship, fields, cause):
    with refused(cause):
        position(ship, **fields)


def test_no_ship_borrows_twice_running_across_a_position(ship):
    position(ship, borrowed_t=1)
    with refused("two years running"):
        position(ship, 2026, borrowed_t=1)
    with refused("two years running"):
        ledger.borrow(with_balance(ship, -100, 2026), by=ROOT)


def test_a_year_is_settled_here_or_elsewhere_but_not_both(ship):
    year = with_balance(ship, 100)
    request = ledger.bank_surplus(year, None, by=ROOT)
    with refused("being settled here"):
        position(ship, banked_t=100)
    ledger.withdraw(request, by=ROOT)
    position(ship, banked_t=100)
    for step in (
        lambda: ledger.bank_surplus(year, 1, by=ROOT),
        lambda: pool_of(ship.company, year),
        lambda: review.submit(year, by=ROOT),
    ):
        with refused("settled elsewhere"):
            step()


def test_a_submitted_year_locks_its_position_but_takes_its_document(ship):
    review.submit(with_balance(ship, -100, 2026), by=ROOT)
    with refused("Reopen that year first"):
        position(ship, banked_t=5)
    opening = position(ship)
    opening.document_number = "D-1"
    records.save(opening)
    with refused("Reopen that year first"):
        delete_record(opening, by=ROOT)
    opening.penalty_years = 1
    with refused("Reopen that year first"):
        records.save(opening)


def test_a_bought_ship_brings_its_document_and_ratings_but_not_its_penalties(ship):
    records.absence(ship, "other-company", None, "2027-01-01")
    year = with_balance(ship, -100, 2027)
    assert "opening position" in first_unsettled_before(year).advice
    position(ship, 2026, 2, document_number="D-2", cii_rating="D", cii_rating_before="E")
    year = year_of(ship, 2027)
    assert (year.penalty_eur, first_unsettled_before(year)) == (round(PENALTY), None)
    assert inputs_of(year).earlier_ratings == "ED"


def test_a_surplus_is_sold_once(company, ship, verifier):
    year = with_balance(ship, 100)
    with refused("must be verified before its pool"):
        trade(ship, -60)
    year = verified(year, verifier)
    with refused("of surplus to sell"):
        trade(ship, -101)
    sale = trade(ship, -60, is_verified=False)
    assert year_of(ship).balance_g == near(100 * TONNE, 100)
    for step, cause in (
        (lambda: trade(ship, -1), "one pool a year"),
        (lambda: pool_of(company, year), "in a pool already"),
        (lambda: ledger.bank_surplus(year, 41 * TONNE, by=ROOT), "no more than the 40.000 t"),
        (lambda: document_for(year), "no date of verification"),
    ):
        with refused(cause):
            step()

    sale.verified_on = date(2026, 4, 30)
    records.save(sale)
    ledger.decide(ledger.bank_surplus(year, None, by=ROOT), approved=True, by=verifier)
    assert year_of(ship).banked_g == near(40 * TONNE, 100)
    sale.amount_t = Decimal(61)
    with refused("Withdraw the banking first"):
        records.save(sale)


def test_a_banked_or_pooled_surplus_is_not_sold(company, ship, verifier):
    banked(with_balance(ship, 100), verifier)
    with refused("Withdraw the banking first"):
        trade(ship, -1)
    pool_of(company, with_balance(other := records.ship(company), 100))
    with refused("in a pool already"):
        trade(other, -1, is_verified=False)


def test_a_trade_is_locked_by_what_rests_on_it(ship, verifier):
    year = verified(with_balance(ship, -10), verifier)
    purchase = trade(ship, 30)
    request = ledger.bank_surplus(year, None, by=ROOT)
    with refused("Withdraw the banking first"):
        delete_record(purchase, by=ROOT)
    ledger.withdraw(request, by=ROOT)
    review.submit(with_balance(ship, -100, 2026), by=ROOT)
    with refused("Reopen that year first"):
        delete_record(purchase, by=ROOT)


@pytest.fixture
def _no_verifier(company):
    company.verifier = None
    company.save()


@pytest.mark.usefixtures("_no_verifier")
def test_a_company_without_a_verifier_pays_on_its_verifiers_figures(ship, web):
    address = with_balance(ship, -100).get_absolute_url()
    report = {"verifier": "Class", "verified_on": "2026-03-31", "balance_t": "-110"}
    page = web.post(f"{address}review/", report | {"do": "verified"}, follow=True).text
    assert "Verified outside" in page
    assert f"a difference worth EUR {round(PENALTY / 10):,}" in page

    paper = {"do": "document", "reference": "D", "issued_by": "State", "issued_on": "2026-06-30"}
    owed = round(penalty_of(110 * TONNE, HFO))
    assert f"payment of EUR {owed:,}.00 first" in web.post(f"{address}settle/", paper).text
    payment = {"do": "pay", "payment-amount_eur": owed, "payment-paid_on": "2026-06-01"}
    for step in (payment, paper):
        assert web.post(f"{address}settle/", step).status_code == 302


@pytest.mark.parametrize(("own_t", "verifiers_t", "factor"), [(5, -5, 1.1), (-5, 5, 1)])
def test_the_run_of_penalties_follows_the_verifiers_balance(ship, own_t, verifiers_t, factor):
    verified_outside(with_balance(ship, own_t), balance_t=Decimal(verifiers_t))
    assert with_balance(ship, -100, 2026).penalty_eur == round(PENALTY * factor)


@pytest.mark.usefixtures("_no_verifier")
def test_banking_approved_outside_is_held_to_the_verifiers_surplus(ship, web):
    year = verified_outside(with_balance(ship, 100), balance_t=Decimal(90))
    address = f"{year.get_absolute_url()}settle/"
    assert "no more than the 90.000 t" in web.post(address, {"do": "bank", "tonnes": 91}).text
    assert "gone to the verifier" not in web.post(address, {"do": "bank"}, follow=True).text
    web.post(address, {"do": "approved", "id": year.requests.get().pk, "verifier": "Class"})
    assert year_of(ship).banked_g == 90 * TONNE


@pytest.mark.usefixtures("_no_verifier")
def test_a_company_without_a_verifier_pools_its_own_ships(company, ship):
    years = [with_balance(ship, -100), with_balance(records.ship(company), 150)]
    pool = pools.create_pool(Pool(company=company, name="Own", year=2025), by=ROOT)
    pools.add_ships(pool, years, by=ROOT)
    pools.allocate(pool, by=ROOT)
    pools.confirm(pool, company, Pool.objects.get().version, by=ROOT)
    with refused("must be verified first"):
        pools.record_approval(pool, "Class", by=ROOT)
    for year in years:
        verified_outside(year)
    pools.record_approval(pool, "Class", by=ROOT)
    assert year_of(ship).penalty_eur == 0


def test_a_statement_says_what_the_operator_recorded_and_still_verifies(ship, pango):
    position(ship, banked_t=40, document_number="D-1")
    verified_outside(with_balance(ship, -100, 2026))
    trade(ship, 50, 2026)
    draft = ship_draft(year_of(ship, 2026))
    data, text = read_statement(draft.pdf())
    assert (draft.is_issued, disagreements(data, text)) == (False, [])
    assert data.penalties_eur == round(PENALTY / 10)
    for words in (
        "Recorded by the operator, and not verified here",
        "40.000 t CO2eq banked",
        "Class verified 2026 on 2027-03-31",
        "bought from the outside pool Broker pool",
    ):
        assert words in " ".join(text.split())
    assert "Class verified 2026" in fleet_draft(ship.company, 2026).html()


def test_one_sheet_gives_the_fleet_its_positions_and_can_be_undone(company, ship):
    other = records.ship(company)
    files = {
        "positions.csv": "imo,year,penalty_years,banked_t,document_number\n"
        f"{ship.imo},2025,1,,D-1\n{other.imo},2025,0,12.5,D-2\n",
        "trades.csv": "imo,year,direction,amount_t,pool_name,price_eur_per_t,verified_on\n"
        f"{other.imo},2025,sold,20,Broker pool,210,2026-04-30\n",
    }
    batch = records.imported(company, files)
    assert not batch.errors
    assert year_of(other, 2026).balance_g == 12.5 * TONNE
    assert (ship.positions.get().penalty_years, other.trades.get().cost_eur) == (1, -4200)
    undo_import(batch, by=ROOT)
    assert (OpeningPosition.objects.count(), OutsideTrade.objects.count()) == (0, 0)


def test_the_fleets_sheet_lists_the_ships_that_lack_last_years_position(company, ship, web):
    position(records.ship(company), 2027)
    content = web.get(reverse("import-template", args=["opening-positions"])).getvalue()
    workbook = load_workbook(BytesIO(content))
    headings, row = workbook.active.values
    assert (headings[3], row[:3]) == ("penalty_years", (ship.imo, ship.name, 2027))

    workbook.active["D2"] = 2
    workbook.save(filled := BytesIO())
    assert not records.imported(company, {"positions.xlsx": filled.getvalue()}).errors
    assert ship.positions.get().penalty_years == 2


def test_a_new_company_does_not_learn_what_surplus_cost(ship, rival, browser_of):
    position(ship)
    bought = trade(ship, 100)
    bought.price_eur_per_t = Decimal("217.35")
    records.save(bought)
    buyer = rival.memberships.get().company
    handovers.accept(handovers.offer(ship, buyer.name, date(2027, 1, 1), by=ROOT), by=rival)
    for address in (bought.get_absolute_url(), reverse("ship-trail", args=[ship.pk])):
        page = browser_of(rival).get(address)
        assert (page.status_code, "217.35" in page.text) == (200, False)
