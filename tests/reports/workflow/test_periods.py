"""A year is neither reported nor settled before it has ended."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from reports.models import Payment, Submission
from reports.workflow import handovers, ledger, pools, review
from tests.reports.workflow.test_ledger import confirm, document_for, pool_of
from tests.support import records
from tests.support.figures import at
from tests.support.records import ROOT, verified, with_balance, year_of

NOT_ENDED = (
    "2026 has not ended. Complete its log, and submit it from 1 January 2027 (Article 15(3))."
)
NOT_WHOLE = "before the year had ended, and only a whole year is settled. Its company must reopen"


def two_months(ship):
    records.voyage(ship, "2026-01-01", "2026-03-01", tonnes=2000, fuel="lpg-propane")
    records.absence(ship, "laid-up", "2026-03-01", None)
    return year_of(ship, 2026)


@pytest.fixture
def buyer(rival, verifier):
    company = rival.memberships.get().company
    company.verifier = verifier.verifier
    company.save()
    return company


def hand_over(ship, buyer, day):
    handovers.accept(handovers.offer(ship, buyer.name, day, by=ROOT), by=ROOT)
    ship.refresh_from_db()


def test_page_and_api_refuse_a_year_until_its_last_minute(ship, manager, browser_of, set_clock):
    set_clock("2026-12-31 23:59")
    year, client = two_months(ship), browser_of(manager)
    page = f"{year.get_absolute_url()}review/"
    assert NOT_ENDED in client.get(page).text
    assert NOT_ENDED in client.post(page, {"do": "submit"}, format="multipart", follow=True).text
    refused = client.post("/api/v1/submissions/", {"ship_year": year.pk})
    assert refused.status_code == 400
    assert NOT_ENDED in refused.text
    assert not Submission.objects.exists()

    set_clock("2027-01-01 00:00")
    assert client.post("/api/v1/submissions/", {"ship_year": year.pk}).status_code == 201


def test_a_short_log_is_refused_after_the_year_has_ended(ship, set_clock):
    set_clock("2027-01-10")
    records.voyage(ship, "2026-01-01", "2026-03-01")
    with pytest.raises(ValidationError, match="Nothing accounts for the 7,344 hours"):  # 306 days
        review.submit(year_of(ship, 2026), by=ROOT)


def test_a_log_written_ahead_does_not_end_the_year(ship, set_clock):
    set_clock("2026-12-21")
    with pytest.raises(ValidationError, match="2026 has not ended"):
        review.submit(with_balance(ship, 100, 2026), by=ROOT)


def test_a_handover_does_not_end_the_new_companys_year(ship, buyer, set_clock):
    set_clock("2026-04-01")
    two_months(ship)
    hand_over(ship, buyer, date(2026, 3, 1))
    assert NOT_ENDED in review.submission_blockers(year_of(ship, 2026))


def test_an_offer_does_not_end_the_year(ship, buyer, set_clock):
    set_clock("2026-04-01")
    year = two_months(ship)
    handovers.offer(ship, buyer.name, date(2026, 3, 1), by=ROOT)
    assert review.submission_blockers(year) == [NOT_ENDED]


def test_a_stored_early_submission_opens_and_is_returned(ship, verifier, client, set_clock):
    set_clock("2027-01-10")
    submission = review.submit(two_months(ship), by=ROOT)
    Submission.objects.update(submitted_at=at("2026-12-21"))
    client.force_login(verifier)
    desk = f"/admin/reports/submission/{submission.pk}/change/"
    refusal = "was submitted on 2026-12-21, before the year had ended. Return it"
    assert refusal in client.get(desk).text
    client.post(desk, {"do": "verify"})
    assert year_of(ship, 2026).stage == "submitted"
    client.post(desk, {"do": "return", "text": "Too early"})
    assert year_of(ship, 2026).stage == "returned"


def test_a_stored_early_verification_opens_and_settles_nothing(
    company, ship, manager, verifier, browser_of, set_clock
):
    set_clock("2027-06-15")
    partner = records.ship(company)
    for one in (ship, partner):
        records.absence(one, "not-yet-delivered", None, "2026-01-01")
    giver = verified(with_balance(ship, 200, 2026), verifier)
    receiver = verified(with_balance(partner, -100, 2026), verifier)
    Submission.objects.update(submitted_at=at("2026-12-21"))
    paid = Payment(ship_year=receiver, amount_eur=1, paid_on=date(2027, 6, 1))
    with pytest.raises(ValidationError, match=NOT_WHOLE):
        ledger.record_payment(paid, by=ROOT)
    with pytest.raises(ValidationError, match=NOT_WHOLE):
        document_for(giver)
    pool = pool_of(company, giver, receiver, year=2026)
    pools.allocate(pool, by=ROOT)
    confirm(pool, company)
    with pytest.raises(ValidationError, match=NOT_WHOLE):
        pools.decide(pool, approved=True, by=verifier)

    assert NOT_WHOLE in browser_of(verifier).get(f"/admin/reports/pool/{pool.pk}/change/").text
    assert NOT_WHOLE in browser_of(manager).get(f"{giver.get_absolute_url()}review/").text
    for page in ("", "settle/"):
        assert browser_of(manager).get(giver.get_absolute_url() + page).status_code == 200
