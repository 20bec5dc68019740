"""What the seller and the buyer of a ship learn of each other."""

from datetime import date
from decimal import Decimal

import msgspec
import pytest
from django.core.exceptions import ValidationError

from bunkering.models import FuelLine
from fueleu.accounts.models import User, Verifier
from fueleu.rules.vocabulary import Review
from fueleu.web.writing import delete_record, save_record
from reports.models import OutsideVerification
from reports.results.recomputation import inputs_of
from reports.verification import files
from reports.workflow import handovers, ledger, review
from ships.models import Charter, LogEntry, OutsideTrade, Stop
from ships.services import review_evidence
from tests.stateful.reading import text_of
from tests.support import records
from tests.support.figures import at, near
from tests.support.records import ROOT, year_of

BUYERS = ("GIGIB", "Gibraltar", "BRSSZ", "2026-02", "2026-01-2")


def hand_over(ship, manager, rival):
    offer = handovers.offer(ship, "Rival Shipping", date(2026, 1, 1), by=manager)
    handovers.accept(offer, by=rival)
    ship.refresh_from_db()


def sail_into_the_new_year(ship, bound_for=""):
    """100 t in 2025, and 10 t more on 1 January."""
    records.idle_but_for(ship, "12-22")
    leaves = {"departure": at("12-22"), "purposes": ["cargo"], "next_port": bound_for}
    records.save(Stop(ship=ship, port="NLRTM", **leaves))
    at_sea = LogEntry(ship=ship, start=at("12-22"), end=at("2026-01-02"))
    records.save(at_sea, [FuelLine(fuel="hfo", mass_t=Decimal(110))])


def sail_on(ship):
    for port, purpose, arrival, departure in (
        ("GIGIB", "bunkering", "2026-01-20", "2026-01-21"),
        ("USNYC", "cargo", "2026-02-10", "2026-02-12"),
        ("BRSSZ", "cargo", "2026-02-25", "2026-02-27"),
    ):
        times = {"arrival": at(arrival), "departure": at(departure)}
        records.save(Stop(ship=ship, port=port, purposes=[purpose], **times))


def test_a_sellers_year_names_only_the_port_that_ends_its_last_voyage(ship, manager, rival, api):
    sail_into_the_new_year(ship)
    hand_over(ship, manager, rival)
    sail_on(ship)
    year = year_of(ship)
    assert year.energy_mj == near(100 * 40_500 / 2)
    report = f"/api/v1/ship-years/{year.pk}/report/"
    for text in (
        msgspec.json.encode([inputs_of(year), year.assessment]).decode(),
        api.get(report).text,
        api.get(f"{report}?rules=2021").text,
    ):
        assert "USNYC" in text
        assert not [word for word in BUYERS if word in text]


def test_an_entry_across_the_handover_may_cite_a_later_note(ship, manager, rival):
    note = records.note(ship, tonnes=110, fuel="hfo", delivered="2026-01-01 12:00")
    records.voyage(ship, "12-22", "2026-01-02", tonnes=110, note=note)
    hand_over(ship, manager, rival)
    assert year_of(ship).energy_mj == near(100 * 40_500)


@pytest.mark.parametrize("submitted", ["before", "after"])
def test_the_sellers_submission_locks_that_port_and_no_other(submitted, ship, manager, rival):
    sail_into_the_new_year(ship, bound_for="USNYC")
    if submitted == "after":
        hand_over(ship, manager, rival)
    submission = review.submit(year_of(ship), by=manager)
    if submitted == "before":
        review.verify(submission, by=ship.company.verifier.staff.get())
        hand_over(ship, manager, rival)
    sail_on(ship)
    bunkering = ship.stops.get(port="GIGIB")
    bunkering.port, bunkering.purposes = "ESBCN", ["cargo"]
    with pytest.raises(ValidationError, match="therefore locked"):
        records.save(bunkering)


def test_the_buyer_reads_the_trail_of_the_records_and_no_more(
    ship, manager, rival, verifier, browser_of
):
    for address in ("first-owner@test.example", ""):
        ship.owner_email = address
        save_record(ship, by=manager)
    note = records.note(ship, "SELLERS-NOTE")
    note.supplier = "Corrected supplier"
    save_record(note, by=manager)
    review_evidence(note.components.get(), Review.ACCEPTED, "", by=verifier)
    charter = Charter(ship=ship, charterer="SECRET", start=at("01-01"), end=at("02-01"))
    delete_record(records.save(charter), by=ROOT)
    terms = {"direction": "bought", "amount_t": Decimal(1), "price_eur_per_t": Decimal(98765)}
    records.save(OutsideTrade(ship=ship, year=2025, pool_name="Outside", **terms))
    hand_over(ship, manager, rival)

    for query in ("", "?export=csv"):
        text = browser_of(rival).get(f"/ships/{ship.pk}/trail/{query}").getvalue().decode()
        assert "Corrected supplier" in text
        assert "The verifier of Test Shipping" in text
        private = (manager.email, verifier.email, "first-owner", "SECRET", "98765")
        assert not [word for word in private if word in text]


def test_the_buyer_is_not_told_who_filed_the_sellers_year(ship, manager, rival, browser_of):
    year = records.with_balance(ship, 300)
    outside = OutsideVerification(ship_year=year, verifier="V", verified_on=date(2026, 3, 1))
    review.record_verification(outside, by=manager)
    ledger.record_approval(ledger.bank_surplus(year, None, by=manager), "V", by=manager)
    hand_over(ship, manager, rival)
    lists = (f"/api/v1/{name}/" for name in ("submissions", "requests", "outside-verifications"))
    for address in (f"{year.get_absolute_url()}review/", *lists):
        assert manager.email in browser_of(manager).get(address).text
        buyers = browser_of(rival).get(address).text
        assert manager.email not in buyers
        assert "Test Shipping" in buyers


def test_nor_who_submitted_a_year_that_has_become_its_own(ship, manager, rival, browser_of):
    year = records.with_balance(ship, 300)
    review.submit(year, by=manager)
    review.reopen(year_of(ship), "Sold", by=manager)
    offer = handovers.offer(ship, "Rival Shipping", date(2025, 7, 1), by=manager)
    handovers.accept(offer, by=rival)
    for address in (f"{year.get_absolute_url()}review/", "/api/v1/submissions/"):
        buyers = browser_of(rival).get(address).text
        assert manager.email not in buyers
        assert "Test Shipping" in buyers


def answered_query(ship, answer, manager, verifier):
    submission = review.submit(year_of(ship), by=manager, reason="Complete")
    files.open_file(submission, by=verifier)
    query = review.raise_query(submission, "", "Which meter?", by=verifier)
    review.answer_query(query, answer, by=manager)
    return submission, query


def test_each_companys_verifier_keeps_to_its_own_side(ship, manager, verifier, rival, browser_of):
    records.whole_year(ship)
    sellers, query = answered_query(ship, "The old meter", manager, verifier)
    review.send_back(sellers, "Sold", by=verifier)
    page = f"/admin/reports/query/{query.pk}/change/"
    assert manager.email in browser_of(verifier).get(page).text

    body = Verifier.objects.create(name="Second Verification")
    second = User.objects.create_user("second@test.example", verifier=body)
    rival.companies().update(verifier=body)
    offer = handovers.offer(ship, "Rival Shipping", date(2025, 7, 1), by=manager)
    handovers.accept(offer, by=rival)
    buyers, _ = answered_query(ship, "The new meter", rival, second)
    shown = browser_of(second).get(page).text
    assert "The old meter" in shown
    assert manager.email not in shown

    marks = ["The old meter", manager.email, "The new meter", rival.email]
    for reader, version, own in ((verifier, sellers, marks[:2]), (second, buyers, marks[2:])):
        export = f"/admin/reports/submission/{version.pk}/file/conclusion/?export"
        exported = text_of(browser_of(reader).get(export).getvalue())
        assert [mark for mark in marks if mark in exported] == own
