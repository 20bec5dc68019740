"""After a handover, each company reports to its own verifier and sees nothing of the other's."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from fueleu.accounts.models import Company, User, Verifier
from reports.statements.checking import disagreements, read_statement
from reports.workflow import handovers, partial_reports
from tests.support import records
from tests.support.figures import near
from tests.support.records import ROOT, year_of

HFO_MJ_PER_T = 40_500


@pytest.fixture
def new_verifier(db):
    return User.objects.create_user("v2@test.example", verifier=Verifier.objects.create(name="V2"))


@pytest.fixture
def buyer(rival, new_verifier):
    company = rival.memberships.get().company
    company.verifier = new_verifier.verifier
    company.save()
    return company


def hand_over(ship, taker, day):
    handover = handovers.offer(ship, taker.name, date.fromisoformat(day), by=ROOT)
    handovers.accept(handover, by=ROOT)
    ship.refresh_from_db()
    return handover


@pytest.fixture
def handover(ship, buyer):
    """At sea, on day 30 of a voyage of 40 days to a third country."""
    records.voyage(ship, "01-01", "02-10", ("NLRTM", "USNYC"), 400)
    handover = hand_over(ship, buyer, "2025-01-31")
    note = records.note(ship, "BUYERS-NOTE", 900, "hfo", delivered="02-10")
    records.voyage(ship, "02-10", "2026-01-01", ("USNYC", "DEHAM"), 900, note=note)
    return handover


def test_the_outgoing_company_reports_its_part_to_its_own_verifier(
    handover, ship, buyer, manager, rival, verifier, new_verifier, browser_of
):
    page, seller = f"/handovers/{handover.pk}/report/", browser_of(manager)
    assert page in seller.get("/fleet/2025/").text
    assert "must be verified by 2025-02-28 (Article 15(4))" in seller.get(page).text
    with pytest.raises(PermissionDenied):
        partial_reports.submit(handover, by=rival)
    seller.post(page, {"do": "submit"}, format="multipart")

    report = handover.partial_reports.get()
    assert report.assessment.result.energy_mj == near(300 / 2 * HFO_MJ_PER_T)
    assert not [word for word in ("BUYERS-NOTE", "DEHAM") if word in report.inputs_json]
    desk = f"/admin/reports/partialreport/{report.pk}/change/"
    assert desk in browser_of(verifier).get("/admin/").text
    assert browser_of(new_verifier).get(desk).status_code == 404
    assert browser_of(rival).get(page).status_code == 404
    assert "Partial report." in browser_of(verifier).get(desk).text
    browser_of(verifier).post(desk, {"do": "approve"}, format="multipart")

    assert "Verified" in browser_of(rival).get("/handovers/").text
    assert page not in seller.get("/fleet/2025/").text
    whole = year_of(ship)
    assert (whole.company, whole.stage) == (buyer, "open")
    assert whole.energy_mj == near(1300 / 2 * HFO_MJ_PER_T)


def test_its_statement_says_that_it_is_partial_and_verifies(handover, web, verifier, pango):
    partial_reports.decide(partial_reports.submit(handover, by=ROOT), approved=True, by=verifier)
    data, text = read_statement(web.get(f"/handovers/{handover.pk}/report/?export=pdf").content)
    assert "Partial report" in text
    assert "2025-02-28" in text
    assert "DRAFT" not in text
    assert disagreements(data, text) == []


def test_a_new_version_follows_a_return_or_a_correction(handover, ship, verifier):
    first = partial_reports.submit(handover, by=ROOT)
    with pytest.raises(ValidationError, match="with the verifier already"):
        partial_reports.submit(handover, by=ROOT)
    partial_reports.decide(first, approved=False, by=verifier, remarks="Check the fuel")
    second = partial_reports.submit(handover, by=ROOT, reason="Checked")
    partial_reports.decide(second, approved=True, by=verifier)
    with pytest.raises(ValidationError, match="have not changed"):
        partial_reports.submit(handover, by=ROOT, reason="Again")

    entry = ship.entries.earliest("start")
    [line] = entry.stored_parts()
    line.mass_t = 440
    records.save(entry, [line])
    third = partial_reports.submit(handover, by=ROOT, reason="Corrected")
    assert third.assessment.result.energy_mj == near(330 / 2 * HFO_MJ_PER_T)


def test_a_second_handover_reports_only_the_time_between(handover, ship):
    second = hand_over(ship, Company.objects.create(name="Third"), "2025-02-05")
    assessment = partial_reports.live_inputs(second).assessed()
    assert assessment.result.energy_mj == near(50 / 2 * HFO_MJ_PER_T)


def test_it_waits_for_the_day_of_the_handover(handover, set_clock):
    set_clock("2025-01-30 23:59")
    with pytest.raises(ValidationError, match="yours until 2025-01-31"):
        partial_reports.submit(handover, by=ROOT)


def test_only_the_papers_that_it_rests_on_can_be_opened(ship, buyer, verifier, browser_of):
    own = records.note(ship, "OWN", proof=records.scan(), feedstock="other")
    records.voyage(ship, "01-01", "02-01", note=own)
    handover = hand_over(ship, buyer, "2025-02-01")
    later = records.note(ship, "LATER", delivered="02-01", proof=records.scan(), feedstock="other")
    records.voyage(ship, "02-01", "03-01", ("ESBCN", "NLRTM"), note=later)
    partial_reports.submit(handover, by=ROOT)
    address = f"/handovers/{handover.pk}/report/?paper=component/"
    answers = [
        browser_of(verifier).get(f"{address}{note.components.get().pk}") for note in (own, later)
    ]
    assert [answer.status_code for answer in answers] == [200, 404]
    assert answers[0].getvalue().startswith(b"%PDF")


def test_its_last_voyage_runs_past_a_transhipment_port(company, buyer):
    ship = records.ship(company, ship_type="container-ship")
    records.voyage(ship, "07-01", "07-21", ("SGSIN", "MAPTM"), 200)
    records.voyage(ship, "07-21", "07-25", ("MAPTM", "NLRTM"), 40)
    assessment = partial_reports.live_inputs(hand_over(ship, buyer, "2025-07-11")).assessed()
    assert assessment.result.energy_mj == near(100 / 2 * HFO_MJ_PER_T)
    assert "NLRTM" in str(assessment.legs[-1].destination)
