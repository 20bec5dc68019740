from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from reports.models import RegisterEntry
from reports.todo.listing import todo_list
from reports.verification import files, register
from reports.verification.findings import FindingsStep
from reports.verification.misstatement_effect import effect_of
from reports.verification.steps import Engagement
from reports.workflow import review
from tests.support import monitoring, records
from tests.support.records import ROOT, misstatement, year_of


def in_days(days):
    return timezone.now().date() + timedelta(days=days)


@pytest.fixture
def submission(ship, verifier):
    records.whole_year(ship, tonnes=8000)
    submission = review.submit(year_of(ship), by=ROOT)
    files.open_file(submission, by=verifier)
    return submission


@pytest.fixture
def desk(browser_of, verifier, submission):
    """Posts to the register's page of the ship's latest submission."""

    def post(do, **data):
        latest = verifier.verifier.files.first().ship_year.submissions.first()
        address = FindingsStep().url(latest)
        return browser_of(verifier).post(address, {"do": do} | data, "multipart", follow=True).text

    return post


def left_to_do(submission, verifier):
    engagement = Engagement(submission, files.file_of(submission, verifier))
    return " ".join(FindingsStep().left_to_do(engagement))


def test_a_second_check_of_a_record_amends_its_entry(submission, ship, verifier):
    file, record = files.file_of(submission, verifier), f"stop/{ship.stops.first().pk}"
    misstatement(submission, verifier, 8000, 8401, record=record)
    assert register.entries_of(file).get().is_material
    with pytest.raises(ValidationError, match="above 400 t"):
        review.verify(submission, by=verifier)

    misstatement(submission, verifier, 8000, 8400, record=record)
    entry = register.entries_of(file).get()
    assert "understated by 400 t" in entry.in_words
    assert "It is not material" in entry.in_words
    assert register.why_not_satisfactory(submission, file) == []

    register.withdraw_misstatement(submission, quantity="fuel", record=record, by=verifier)
    assert not register.entries_of(file)


def test_two_small_ones_are_material_together_and_raise_the_penalty(submission, verifier):
    entries = [misstatement(submission, verifier, 0, tonnes) for tonnes in (250, 200)]
    assert [one.is_material for one in entries] == [True, True]
    effect = effect_of(submission, entries)
    # Annexes I and IV, for 8,450 t of HFO at 40,500 MJ a tonne.
    deficit_g = (records.HFO - 91.16 * 0.98) * 8450 * 40_500
    assert float(effect.corrected.balance_g) == pytest.approx(-deficit_g)
    penalty = deficit_g / (records.HFO * 41_000) * 2400
    assert float(effect.at_stake_eur) == pytest.approx(penalty * 450 / 8450, abs=1)


def test_fuel_that_was_left_out_does_not_count_as_the_years_biofuel(ship, verifier):
    note = records.note(ship, feedstock="annex-ix-b", proof=records.scan())
    records.voyage(ship, "01-01", "07-01", note=note)
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"))
    submission = review.submit(year_of(ship), by=ROOT)
    effect = effect_of(submission, [misstatement(submission, verifier, 100, 150)])
    lost_g = effect.reported.balance_g - effect.corrected.balance_g
    assert float(lost_g) == pytest.approx((records.HFO - 91.16 * 0.98) * 50 * 40_500)


def test_from_an_entry_to_its_correction(desk, submission, browser_of, manager, verifier, mails):
    ship, web = submission.ship_year.ship, browser_of(manager)
    new = {"kind": "misstatement", "description": "<b>Short</b>", "due_on": in_days(3)}
    assert "or none" in desk("raise", **new, quantity="fuel", reported="8000")
    sent = mails(lambda: desk("raise", **new, quantity="fuel", reported="8000", right="8500"))
    assert sent == [manager.email]
    entry = RegisterEntry.objects.get()
    due = {line.kind.key: line.due.day for line in todo_list(manager, [ship.company]).dated}
    assert due["register"] == in_days(3)
    address = entry.get_absolute_url()
    assert "&lt;b&gt;Short" in web.get(address).text
    assert "to correct or explain it" in desk("left", id=entry.pk, text="A slip")
    assert "the version in which it was found" in desk("corrected", id=entry.pk)

    answer = {"do": "answer-entry", "id": entry.pk, "about": f"registerentry/{entry.pk}"}
    not_a_scan = SimpleUploadedFile("log.pdf", b"<html>")
    page = web.post(address, answer | {"text": "We will", "document": not_a_scan}, "multipart").text
    assert "Attach a PDF" in page
    assert ">We will</textarea>" in page
    answer |= {"text": "We will", "document": records.scan()}
    assert mails(lambda: web.post(address, answer, "multipart")) == [verifier.email]
    assert browser_of(verifier).get(entry.answers.get().document.url).status_code == 200
    assert year_of(ship).is_frozen
    assert "1 answered, for you to close" in browser_of(verifier).get("/admin/").text

    review.send_back(submission, "Correct it", by=verifier)
    assert "Back with the company" in browser_of(verifier).get("/admin/").text
    second = review.submit(year_of(ship), by=ROOT, reason="Corrected")
    assert review.verification_blockers(second)
    assert "does not make up for 500 t" in desk("corrected", id=entry.pk)
    desk("corrected", id=entry.pk, text="The meter was right after all")
    assert (review.verification_blockers(second), left_to_do(second, verifier)) == ([], "")
    assert "closed this entry" in web.post(address, answer | {"document": ""}, "multipart").text


def test_the_verifier_may_judge_a_small_one_material(desk, submission, verifier):
    entry = misstatement(submission, verifier)
    assert "Give the reason" in desk("material", id=entry.pk)
    desk("material", id=entry.pk, text="It was deliberate")
    assert "judges it material" in review.verification_blockers(submission)[0]
    desk("by-size", id=entry.pk)
    assert review.verification_blockers(submission) == []


def test_what_is_left_needs_a_recommendation_which_comes_back(
    desk, submission, ship, verifier, browser_of, set_clock
):
    entry = misstatement(submission, verifier)
    assert "Article 20" in left_to_do(submission, verifier)
    RegisterEntry.objects.update(due_on=in_days(-1))
    assert "1 past the deadline that you set" in browser_of(verifier).get("/admin/").text
    assert "Give its cause" in desk("left", id=entry.pk)
    desk("left", id=entry.pk, text="A meter drifted")
    assert "Article 22(1)" in left_to_do(submission, verifier)
    advice = {"description": "Calibrate it", "element": "the flow meter", "due_on": in_days(30)}
    desk("raise", kind="recommendation", **advice)
    assert left_to_do(submission, verifier) == ""
    review.verify(submission, by=verifier)

    records.whole_year(ship, 2026)
    set_clock("2027-02-01")
    following = review.submit(year_of(ship, 2026), by=ROOT)
    files.open_file(following, by=verifier)
    assert "Article 22(4)" in left_to_do(following, verifier)
    recommendation = RegisterEntry.objects.get(kind="recommendation")
    assert "Calibrate it" in desk("implemented", id=recommendation.pk, text="Certificate seen")
    assert left_to_do(following, verifier) == ""


def test_asking_again_sets_a_new_deadline_and_waits_for_a_new_answer(desk, submission, verifier):
    entry = misstatement(submission, verifier)
    register.answer(entry, "It is right", by=ROOT)
    asked = {"id": entry.pk, "text": "Send the log book"}
    assert "as a date" in desk("ask-again", **asked, due_on="soon")
    assert "today or a later day" in desk("ask-again", **asked, due_on=in_days(-1))
    assert "It is right" in desk("ask-again", **asked, due_on=in_days(30))
    entry.refresh_from_db()
    assert (entry.status, entry.due_on) == ("Open", in_days(30))


def test_its_part_of_the_export(submission, verifier):
    register.answer(misstatement(submission, verifier), "See", by=ROOT, document=records.scan())
    step, engagement = FindingsStep(), Engagement(submission, files.file_of(submission, verifier))
    sheets = {name: list(rows) for name, rows in step.sheets(engagement).items()}
    assert sheets["Materiality"][1] == ("Fuel", "t", 8000, 400, 1, "No")
    assert [len(sheets[name]) for name in ("Register", "Answers")] == [2, 2]
    assert [file.read() for _, file in step.documents(engagement)] == [records.scan().read()]


def test_answers_by_api(submission, verifier, api, rival):
    entry = misstatement(submission, verifier)
    query = review.raise_query(submission, "", "Where is the note?", by=verifier)
    with pytest.raises(ValidationError, match="no answer yet"):
        review.close_query(submission, query, by=verifier)
    with pytest.raises(PermissionDenied):
        register.answer(entry, "Ours", by=rival)

    def answered(path):
        body = {"text": "Here", "document": records.scan()}
        return api.post(f"/api/v1/{path}/answer/", body, format="multipart").json()

    shown = answered(f"register-entries/{entry.pk}")
    assert (shown["is_answered"], Decimal(shown["right"])) == (True, 11)
    for answer in (shown["answers"][0], answered(f"queries/{query.pk}")):
        assert api.get(answer["document"]).status_code == 200


def test_a_plan_is_not_in_compliance_while_an_entry_is_open(ship, verifier, manager, browser_of):
    def desk(version, do, **data):
        address = f"/admin/reports/planversion/{version.pk}/change/"
        return browser_of(verifier).post(address, {"do": do} | data, "multipart", follow=True).text

    first = monitoring.submitted(ship := monitoring.complete(ship))
    desk(first, "raise", description="No meter is named", element="table B.3", due_on=in_days(9))
    entry, web = RegisterEntry.objects.get(), browser_of(manager)
    assert "plan-register" in {line.kind.key for line in todo_list(manager, [ship.company]).dated}
    answer = {"do": "answer-entry", "id": entry.pk, "text": "Now it is"}
    assert "Now it is" in web.post(entry.get_absolute_url(), answer, "multipart", follow=True).text
    assert "on the revised version" in desk(first, "corrected", id=entry.pk)

    second = monitoring.submitted(ship)
    with pytest.raises(ValidationError, match="still open in the register: 1"):
        monitoring.assessed(second, verifier)
    desk(second, "corrected", id=entry.pk)
    monitoring.assessed(second, verifier)


def test_the_submissions_page_says_which_papers_it_lacks(ship, verifier, browser_of):
    records.note(ship, "OLD", fuel="hfo", delivered="2024-06-01")
    records.note(ship, "NEW-YEARS-EVE", fuel="hfo", delivered="2024-12-31")
    records.voyage(ship, "01-01", "07-01", tonnes=50)
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), tonnes=70, fuel="lfo")
    submission = review.submit(year_of(ship), by=ROOT)
    page = browser_of(verifier).get(f"/admin/reports/submission/{submission.pk}/change/").text
    about = page.partition('<select id="record"')[2].partition("</select>")[0]
    assert ("NEW-YEARS-EVE" in about, "OLD" in about) == (True, False)
    assert "1 delivery note has no scan" in page
    assert ", 70 t." in page.partition("No delivery note is recorded")[2][:200]
    assert page.index('id="findings"') < page.index("<h2>Decision")
