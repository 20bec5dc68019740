"""An administrator frees an IMO number that the wrong company took."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from fueleu.web.writing import delete_record
from reports.statements.checking import disagreements, read_statement
from reports.statements.service import is_current
from reports.workflow import handovers, ledger, pools, review
from reports.workflow.releasing import release_imo_number
from ships.models import OpeningPosition, OutsideTrade, Ship
from tests.reports.workflow.test_ledger import confirm, pool_of
from tests.support import records
from tests.support.records import ROOT, verified, with_balance, year_of

SHIP_LIST = "imo,name,ship_type,flag,gross_tonnage\n{},Right,bulk-carrier,MT,30000\n"


@pytest.fixture
def right_company(rival):
    return rival.memberships.get().company


def release(ship):
    release_imo_number(ship, "The registry names another company", by=ROOT)


def test_the_right_company_is_told_what_to_do_and_then_starts_afresh(
    ship, manager, rival, right_company, administrator, browser_of, mails
):
    records.note(ship, "WRONG-NOTE")
    body = {"company": right_company.pk, "imo": ship.imo, "name": "Right", "flag": "MT"}
    body |= {"ship_type": "bulk-carrier", "gross_tonnage": 30_000}
    theirs, ship_list = browser_of(rival), {"ships.csv": SHIP_LIST.format(ship.imo)}
    for refusal in (
        theirs.post("/api/v1/ships/", body).text,
        theirs.post("/ships/add/", body, format="multipart").text,
        records.imported(right_company, ship_list).errors[0],
    ):
        assert "ask the administrator of this installation to release the number" in refusal
        assert ship.company.name not in refusal

    admin, page = browser_of(administrator), f"/admin/ships/ship/{ship.pk}/release/"
    assert page in admin.get(f"/admin/ships/ship/{ship.pk}/change/").text
    assert "Give the reason" in admin.post(page, {"do": "release"}, format="multipart").text
    form = {"do": "release", "reason": "Not theirs"}
    assert mails(lambda: admin.post(page, form, format="multipart")) == [manager.email]
    assert "Not theirs" in browser_of(manager).get(f"/ships/{ship.pk}/trail/").text
    assert "already" in admin.post(page, form, format="multipart").text

    assert not records.imported(right_company, ship_list).errors
    new = right_company.ships.get(imo=ship.imo)
    for address in (f"/ships/{new.pk}/trail/", f"/api/v1/delivery-notes/?ship__imo={ship.imo}"):
        assert "WRONG-NOTE" not in theirs.get(address).text
    assert "WRONG-NOTE" in browser_of(manager).get("/api/v1/delivery-notes/").text
    assert theirs.patch(f"/api/v1/ships/{new.pk}/", {"imo": ship.imo}).status_code == 200


def test_only_an_administrator_releases(ship, manager):
    with pytest.raises(PermissionDenied):
        release_imo_number(ship, "Mine", by=manager)


def test_a_released_ship_takes_no_further_part(company, ship, right_company, verifier, web):
    surplus = verified(with_balance(ship, 300), verifier)
    request = ledger.bank_surplus(surplus, None, by=ROOT)
    later = with_balance(ship, -100, 2026)
    offer = handovers.offer(ship, right_company.name, date(2026, 7, 1), by=ROOT)
    release(ship)
    for step in (
        lambda: ledger.decide(request, approved=True, by=verifier),
        lambda: pool_of(company, surplus),
        lambda: review.submit(later, by=ROOT),
        lambda: handovers.accept(offer, by=ROOT),
        lambda: records.note(ship, delivered="2026-05-01"),
        lambda: records.save(Ship.objects.get(pk=ship.pk)),
    ):
        with pytest.raises(ValidationError, match="The administrator released"):
            step()
    assert not web.get("/fleet/2026/").context["totals"]["penalties_eur"]


def test_its_statement_still_verifies(ship, verifier, client, pango):
    year = verified(with_balance(ship, 300), verifier)
    records.work()
    release(ship)
    statement = year.statements.get()
    assert is_current(statement)
    assert disagreements(*read_statement(statement.file.read())) == []
    assert "has since been released" in client.get(statement.check_url).text


def pooled_away(year, verifier):
    short = verified(with_balance(records.ship(year.company), -100), verifier)
    pool = pool_of(year.company, year, short)
    pools.allocate(pool, by=ROOT)
    confirm(pool, year.company)
    pools.decide(pool, approved=True, by=verifier)


def sold(year, verifier):
    terms = {"direction": "sold", "amount_t": Decimal(100), "verified_on": date(2026, 4, 1)}
    records.save(OutsideTrade(ship=year.ship, year=2025, pool_name="Outside", **terms))


@pytest.mark.parametrize("give_away", [pooled_away, sold])
def test_a_surplus_that_was_given_away_is_not_spent_again(give_away, ship, right_company, verifier):
    give_away(verified(with_balance(ship, 300), verifier), verifier)
    release(ship)
    with pytest.raises(ValidationError):
        delete_record(ship, by=ROOT)
    new = records.ship(right_company, imo=ship.imo)
    again = with_balance(new, 300)
    position = OpeningPosition(ship=new, year=2025, penalty_years=0, banked_t=Decimal(300))
    for step in (
        lambda: ledger.bank_surplus(again, None, by=ROOT),
        lambda: pool_of(right_company, again),
        lambda: records.save(position),
    ):
        with pytest.raises(ValidationError, match="cannot be banked, pooled or sold again"):
            step()
    assert ledger.bank_surplus(with_balance(new, 300, 2026), None, by=ROOT).amount_g


def test_a_surplus_that_was_only_banked_is_the_right_companys(ship, right_company, verifier):
    request = ledger.bank_surplus(verified(with_balance(ship, 300), verifier), None, by=ROOT)
    ledger.decide(request, approved=True, by=verifier)
    release(ship)
    with pytest.raises(ValidationError, match="The administrator released"):
        ledger.bank_surplus(year_of(ship, 2026), None, by=ROOT)
    again = with_balance(records.ship(right_company, imo=ship.imo), 300)
    assert ledger.bank_surplus(again, None, by=ROOT).amount_g == request.amount_g
