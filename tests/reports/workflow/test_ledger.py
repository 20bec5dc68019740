from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from fueleu.accounts.models import Role, User, Verifier
from reports.models import ComplianceDocument, Payment, Pool, PoolMember
from reports.workflow import handovers, ledger, pools, review
from ships.models import Stop
from tests.support import records
from tests.support.figures import at, codes, near, penalty_of
from tests.support.records import ROOT, verified, with_balance, year_of
from tests.support.threads import together

T = 10**6


@pytest.fixture
def after_2026(set_clock):
    set_clock("2027-06-15")


def tonnes(ship, year):
    return year_of(ship, year).balance_g / T


def banked(ship_year, verifier):
    request = ledger.bank_surplus(verified(ship_year, verifier), None, by=ROOT)
    ledger.decide(request, approved=True, by=verifier)


def document_for(ship_year):
    issued = date(ship_year.year + 1, 6, 1)
    paper = ComplianceDocument(ship_year=ship_year, reference="D", issued_by="V", issued_on=issued)
    return ledger.record_document(paper, by=ROOT)


def pool_of(company, *ship_years, year=2025):
    pool = Pool(company=company, name="Test pool", year=year, verifier=company.verifier)
    pools.add_ships(pools.create_pool(pool, by=ROOT), ship_years, by=ROOT)
    return pool


def confirm(pool, company, by=ROOT):
    pools.confirm(pool, company, Pool.objects.get(pk=pool.pk).version, by=by)


def test_banking_counts_once_it_is_approved(web, ship, verifier):
    year = with_balance(ship, 100)
    with_balance(ship, -150, 2026)
    address = f"{year.get_absolute_url()}settle/"
    assert "Article 20(1)" in web.post(address, {"do": "bank", "tonnes": "101"}).text
    web.post(address, {"do": "bank", "tonnes": "60,5"})
    request = year.requests.get()
    with pytest.raises(ValidationError, match="verified first"):
        ledger.decide(request, approved=True, by=verifier)
    assert tonnes(ship, 2026) == near(-150, 1e-3)

    verified(year, verifier)
    web.force_login(verifier)
    web.post(f"/admin/reports/flexibilityrequest/{request.pk}/change/", {"do": "approve"})
    assert tonnes(ship, 2026) == near(-89.5, 1e-3)
    assert "+60.500" in web.get(f"/ships/{ship.pk}/years/").text


def test_a_run_of_penalties_grows(ship):
    for year in (2025, 2026, 2027):
        with_balance(ship, -100, year)
    one = penalty_of(100 * T)
    assert [year_of(ship, y).penalty_eur for y in (2025, 2026, 2027)] == [
        round(one * f) for f in (1, 1.1, 1.2)
    ]


def test_borrowing_is_repaid_with_interest_and_not_twice_running(ship, verifier):
    for year in (2025, 2026):
        records.whole_year(ship, year, fuel="mdo")
    deficit_t = tonnes(ship, 2025)
    request = ledger.borrow(verified(year_of(ship), verifier), by=ROOT)
    ledger.decide(request, approved=True, by=verifier)
    assert (tonnes(ship, 2025), year_of(ship).penalty_eur) == (0, 0)
    assert tonnes(ship, 2026) == near(deficit_t * Decimal("2.1"))
    assert year_of(ship, 2026).repeat_factor == 1
    with pytest.raises(ValidationError, match=r"20\(2\)\(b\)"):
        ledger.borrow(year_of(ship, 2026), by=ROOT)


@pytest.mark.usefixtures("after_2026")
def test_a_correction_flows_into_open_years_and_flags_frozen_ones(api, ship, verifier):
    first = with_balance(ship, 100)
    with_balance(ship, -150, 2026)
    banked(first, verifier)
    verified(year_of(ship, 2026), verifier)

    review.reopen(year_of(ship), "Too much fuel", by=ROOT)
    entry = ship.entries.last()
    line = {
        "fuel": "lpg-propane",
        "mass_t": round(entry.fuel_lines.get().mass_t * Decimal("0.8"), 6),
    }
    assert api.patch(f"/api/v1/log-entries/{entry.pk}/", {"fuel_lines": [line]}).status_code == 200
    assert "banking-reduced" in codes(year_of(ship).assessment)
    assert "earlier-year-changed" in codes(year_of(ship, 2026).assessment)
    assert tonnes(ship, 2026) == near(-50, 1e-3)

    review.reopen(year_of(ship, 2026), "Follows", by=ROOT)
    assert tonnes(ship, 2026) == near(-70, 1e-3)


def test_the_document_needs_the_payment_and_ends_banking(api, company, ship, verifier):
    deficit = verified(with_balance(ship, -100), verifier)
    with pytest.raises(ValidationError, match=r"payment .* first \(Article 22"):
        document_for(deficit)
    paid = {"ship_year": deficit.pk, "amount_eur": deficit.penalty_eur, "paid_on": "2026-06-01"}
    assert "has been made" in api.post("/api/v1/payments/", paid | {"paid_on": "2050-06-01"}).text
    assert api.post("/api/v1/payments/", paid).status_code == 201
    assert "Only EUR 0.00" in api.post("/api/v1/payments/", paid).text
    assert document_for(deficit).valid_until == date(2027, 6, 30)
    with pytest.raises(ValidationError, match="rests on this payment"):
        ledger.remove(Payment.objects.get(), by=ROOT)

    surplus = verified(with_balance(records.ship(company), 100), verifier)
    document_for(surplus)
    assert (
        "once the Document"
        in api.post("/api/v1/requests/", {"ship_year": surplus.pk, "kind": "bank"}).text
    )


def test_the_ledger_follows_the_ship_to_a_new_company(
    web, ship, manager, rival, verifier, browser_of
):
    first = with_balance(ship, 100)
    with_balance(ship, -150, 2026)
    banked(first, verifier)
    buyer = rival.memberships.get().company
    web.post(
        f"/ships/{ship.pk}/handover/", {"do": "offer", "company": buyer.name, "day": "2026-11-01"}
    )
    offer = ship.handovers.get()
    with pytest.raises(PermissionDenied):
        handovers.accept(offer, by=manager)
    assert browser_of(rival).post(f"/api/v1/handovers/{offer.pk}/accept/").json()["state"] == "done"

    assert (year_of(ship).company, year_of(ship, 2026).company) == (first.company, buyer)
    assert tonnes(ship, 2026) == near(-50, 1e-3)
    seen = [web.get(f"/ships/{ship.pk}/{page}/").status_code for page in (2025, 2026, "log")]
    assert seen == [200, 404, 404]
    with pytest.raises(PermissionDenied):
        review.reopen(year_of(ship), "Mine now", by=rival)


def test_a_new_company_starts_its_own_run_of_penalties(ship, manager, rival):
    with_balance(ship, -100)
    with_balance(ship, -100, 2026)
    offer = handovers.offer(ship, "rival shipping", date(2026, 11, 1), by=manager)
    handovers.accept(offer, by=rival)
    assert year_of(ship, 2026).penalty_eur == round(penalty_of(100 * T))


def test_a_pool_across_companies(company, ship, manager, rival, verifier, browser_of):
    partner = rival.memberships.get().company
    other_verifier = User.objects.create_user(
        "v2@test.example", verifier=Verifier.objects.create(name="V2")
    )
    partner.verifier = other_verifier.verifier
    partner.save()
    ours = verified(with_balance(ship, 300), verifier)
    theirs = with_balance(records.ship(partner, name="Partner"), -120)
    api, their_api = browser_of(manager), browser_of(rival)
    draft = {"company": company.pk, "name": "P", "year": 2025, "verifier": company.verifier_id}
    address = f"/api/v1/pools/{api.post('/api/v1/pools/', draft).json()['id']}/"
    assert their_api.get(address).status_code == 404
    api.post(f"{address}invite/", {"company": partner.name})
    assert api.post(f"{address}add/", {"ship_years": [ours.pk, theirs.pk]}).status_code == 400
    api.post(f"{address}add/", {"ship_years": [ours.pk]})
    their_api.post(f"{address}add/", {"ship_years": [theirs.pk]})
    assert their_api.post(f"{address}allocate/").status_code == 403
    version = api.post(f"{address}allocate/").json()["version"]

    pool = Pool.objects.get()
    assert (
        "changed since"
        in api.post(f"{address}confirm/", {"company": company.pk, "version": 1}).text
    )
    assert (
        api.post(f"{address}confirm/", {"company": company.pk, "version": version}).json()["state"]
        == "draft"
    )
    confirm(pool, partner, rival)
    with pytest.raises(ValidationError, match="Partner 2025 must be verified first"):
        pools.decide(pool, approved=True, by=verifier)
    verified(theirs, other_verifier)
    with pytest.raises(PermissionDenied):
        pools.decide(pool, approved=True, by=other_verifier)
    pools.decide(pool, approved=True, by=verifier)

    assert (tonnes(ship, 2025), tonnes(theirs.ship, 2025)) == (near(180, 1e-3), 0)
    assert year_of(theirs.ship).penalty_eur == 0
    assert "+300.000" in their_api.get(pool.get_absolute_url()).text
    for viewer, hidden in ((their_api, ours), (browser_of(verifier), theirs)):
        assert viewer.get(hidden.get_absolute_url()).status_code == 404


def test_a_change_undoes_the_confirmations_and_a_moved_balance_is_caught(company, ship):
    pool = pool_of(company, with_balance(ship, 300), with_balance(records.ship(company), -120))
    confirm(pool, company)
    pools.allocate(pool, by=ROOT)
    assert not pool.parties.get().confirmed_by
    entry = ship.entries.get()
    records.save(entry, [])
    with pytest.raises(ValidationError, match="balance of Test Ship has changed"):
        confirm(pool, company)


def test_a_pool_names_every_ship_that_may_not_join(company, ship):
    ships = ship, records.ship(company)
    for one in ships:
        with_balance(one, 10)
    with pytest.raises(ValidationError) as refusal:
        pool_of(company, *(with_balance(one, 10, 2026) for one in ships), year=2026)
    assert len(refusal.value.messages) == 2
    assert not PoolMember.objects.exists()


def test_a_pool_needs_last_years_document_and_no_borrowing(company, ship, verifier):
    first, second = with_balance(ship, 10), with_balance(ship, 10, 2026)
    with pytest.raises(ValidationError, match=r"Compliance for 2025 \(Article 21\(5\)"):
        pool_of(company, second, year=2026)
    document_for(verified(first, verifier))
    pool_of(company, second, year=2026)

    records.whole_year(borrower := records.ship(company), fuel="mdo")
    ledger.borrow(year_of(borrower), by=ROOT)
    with pytest.raises(ValidationError, match=r"21\(7\)"):
        pool_of(company, year_of(borrower))


def test_the_proposal_wants_one_verifier_for_a_pool(company, ship):
    company.rules = "2021"
    records.save(company)
    pool = pool_of(company, with_balance(ship, 10), with_balance(records.ship(company), -50))
    confirm(pool, company)
    Pool.objects.update(verifier=Verifier.objects.create(name="Another"))
    with pytest.raises(ValidationError, match=r"pool's verifier \(Article 18\(1\)"):
        confirm(pool, company)


def test_nobody_verifies_a_pool_of_their_own_company(company, ship, verifier, rival):
    pool = pool_of(company, with_balance(ship, 10))
    partner = rival.memberships.get().company
    pools.invite(pool, partner.name, by=ROOT)
    partner.members.create(user=verifier, role=Role.VIEWER)
    with pytest.raises(PermissionDenied):
        pools.decide(pool, approved=False, by=verifier, remarks="No")


def at_once(*steps):
    """How many of the steps went through."""
    return sum(not isinstance(outcome, ValidationError) for outcome in together(*steps))


@pytest.mark.django_db(transaction=True)
def test_two_requests_at_once_never_spend_one_surplus_twice(company, ship):
    surplus = with_balance(ship, 100)
    drafts = [pool_of(company, with_balance(records.ship(company), -100 + 1)) for _ in range(2)]
    assert at_once(*(lambda p=pool: pools.add_ships(p, [surplus], by=ROOT) for pool in drafts)) == 1

    pool = PoolMember.objects.get(ship_year=surplus).pool
    bank = lambda: ledger.bank_surplus(surplus, 100 * T - 1, by=ROOT)  # noqa: E731
    at_once(bank, bank, lambda: pools.allocate(pool, by=ROOT))
    given_g = -PoolMember.objects.get(ship_year=surplus).received_g
    banked_g = sum(request.amount_g for request in surplus.requests.all())
    assert 98 * T < given_g + banked_g <= 100 * T + 1


def call_without_a_log(ship, day):
    times = {"arrival": at(f"{day} 06:00"), "departure": at(f"{day} 18:00")}
    records.save(Stop(ship=ship, port="DEHAM", purposes=["cargo"], **times))


def test_a_banked_surplus_does_not_excuse_a_year_with_calls_and_no_log(ship, verifier):
    banked(with_balance(ship, 100), verifier)
    assert not year_of(ship, 2026).blocking
    call_without_a_log(ship, "2026-06-01")
    assert year_of(ship, 2026).blocking


def test_a_year_without_a_log_does_not_end_the_run_of_penalties(ship):
    with_balance(ship, -100)
    call_without_a_log(ship, "2026-06-01")
    third = with_balance(ship, -100, 2027)
    assert year_of(ship, 2026).status == "no-figure"
    assert third.penalty_eur == round(1.2 * penalty_of(100 * T))
    assert "earlier-year-unknown" in codes(third.assessment)


@pytest.mark.usefixtures("after_2026")
def test_banking_stays_once_the_next_year_was_submitted_with_it(ship, verifier):
    banked(with_balance(ship, 100), verifier)
    verified(with_balance(ship, -90, 2026), verifier)
    with pytest.raises(ValidationError, match="Reopen it first"):
        ledger.withdraw(year_of(ship).requests.get(), by=ROOT)


@pytest.mark.usefixtures("after_2026")
def test_no_document_is_recorded_over_a_blocking_finding(ship, verifier):
    first = with_balance(ship, 100)
    second = verified(with_balance(ship, 10, 2026), verifier)
    banked(first, verifier)
    with pytest.raises(ValidationError, match="must be fixed first"):
        document_for(second)


def test_a_surplus_does_not_pass_from_one_rule_set_to_the_other(company, ship, verifier):
    company.rules = "2021"
    records.save(company)
    banked(with_balance(ship, 100), verifier)
    company.rules = "2023"
    records.save(company)
    later = with_balance(ship, -150, 2026)
    assert later.balance_g / T == near(-150, 1e-3)
    assert "banked-under-other-rules" in codes(later.assessment)


@pytest.mark.usefixtures("after_2026")
def test_a_deficit_pooled_onto_an_idle_ship_blocks(company, ship, verifier):
    company.rules = "2021"
    records.save(company)
    banked(with_balance(ship, 1), verifier)
    idle = verified(year_of(ship, 2026), verifier)
    dirty = verified(with_balance(records.ship(company), -900, 2026), verifier)
    pool = pool_of(company, idle, dirty, year=2026)
    members = {member.ship_year_id: member for member in pool.members.all()}
    whole_g = sum(member.entering_g for member in members.values())
    pools.allocate(pool, {members[idle.pk].pk: whole_g, members[dirty.pk].pk: 0}, by=ROOT)
    confirm(pool, company)
    pools.decide(pool, approved=True, by=verifier)
    assert "penalty-undefined" in codes(year_of(ship, 2026).assessment)
    assert year_of(ship, 2026).status == "deficit"


def test_a_partner_never_learns_the_other_managers_address(
    company, ship, manager, rival, verifier, browser_of
):
    partner = rival.memberships.get().company
    partner.verifier = verifier.verifier
    partner.save()
    pool = pool_of(company, with_balance(ship, 300))
    pools.invite(pool, partner.name, by=manager)
    pools.add_ships(pool, [with_balance(records.ship(partner), -120)], by=rival)
    pools.allocate(pool, by=manager)
    confirm(pool, company, by=manager)
    for address in (pool.get_absolute_url(), f"/api/v1/pools/{pool.pk}/"):
        assert manager.email not in browser_of(rival).get(address).text
    assert manager.email in browser_of(manager).get(f"/api/v1/pools/{pool.pk}/").text
    confirm(pool, partner, by=rival)
    organisers, partners = (
        browser_of(one).get("/api/v1/trail/?kind=reports.pool").json()["results"]
        for one in (manager, rival)
    )
    assert rival.email not in str(organisers)
    assert [organisers[0]["by"], partners[0]["by"]] == [partner.name, rival.email]
