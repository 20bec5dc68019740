"""From the site visit, through the independent review, to the issued reports."""

import io
from datetime import date
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from fueleu.accounts.models import User, Verifier
from reports.models import Conclusion, SiteVisit, Submission
from reports.statements.rendering import ship_draft
from reports.verification import concluding, files, register
from reports.verification.issued_documents import documents_of
from reports.verification.site_visit import SiteVisitStep, record_visit
from reports.workflow import review
from tests.support import records
from tests.support.figures import HFO, hfo_balance_g, near, pdf_text
from tests.support.filings import give_particulars, values_of
from tests.support.records import ROOT, year_of

STEPS = [SiteVisitStep()]
CONDITIONS = dict.fromkeys(("is_understood", "is_simple", "is_remote"), True)
WAIVED = {"kind": "waived", "justification": "Nothing has changed.", **CONDITIONS}
ON_SITE = {"kind": "physical", "day": date(2029, 2, 1), "place": "The company's office"}
VIRTUAL = ON_SITE | {"kind": "virtual", "justification": "All is on line.", "is_remote": True}


@pytest.fixture(autouse=True)
def _in_2030(set_clock):
    set_clock("2030-02-01")


@pytest.fixture
def colleague(verifier):
    Verifier.objects.update(accreditation_number="ACC-7")
    return User.objects.create_user("colleague@test.example", verifier=verifier.verifier)


def started(ship, verifier, year=2025):
    records.whole_year(ship, year)
    submission = review.submit(year_of(ship, year), by=ROOT)
    files.open_file(submission, by=verifier)
    return submission


def draft(submission, by, *, is_satisfactory=True):
    words = dict.fromkeys(("objectives", "plan_reference", "changes"), "As agreed")
    conclusion = Conclusion(reference="VR-1", is_satisfactory=is_satisfactory, **words)
    concluding.draft_report(submission, conclusion, by=by)


def approve(submission, by):
    concluding.review_file(submission, STEPS, approved=True, remarks="Private words", by=by)


@pytest.fixture
def drafted(ship, verifier, colleague):
    give_particulars(ship)
    submission = started(ship, verifier)
    record_visit(submission, SiteVisit(**ON_SITE), by=verifier)
    draft(submission, verifier)
    return submission


def step_url(submission, slug="conclusion"):
    return reverse("admin:reports_submission_step", args=[submission.pk, slug])


@pytest.mark.parametrize(
    ("year", "visit", "refusal"),
    [
        (2025, WAIVED, "your first report"),
        (2026, WAIVED | {"last_visit_year": 2025, "is_simple": False}, "all of conditions"),
        (2027, WAIVED | {"last_visit_year": 2025}, None),
        (2028, WAIVED | {"last_visit_year": 2025}, "either of the two years before"),
        (2025, VIRTUAL | {"is_remote": False}, "one of conditions"),
        (2025, VIRTUAL | {"justification": ""}, "justification"),
        (2025, ON_SITE | {"day": date(2024, 12, 31)}, "before that year"),
        (2027, VIRTUAL, None),
        (2028, VIRTUAL, "After three years"),
        (2028, VIRTUAL | {"last_physical_year": 2025}, None),
        (2028, VIRTUAL | {"is_prevented": True}, None),
    ],
)
def test_the_limits_of_article_19(ship, verifier, year, visit, refusal):
    submission = started(ship, verifier, year)
    if refusal:
        with pytest.raises(ValidationError, match=refusal):
            record_visit(submission, SiteVisit(**visit), by=verifier)
    else:
        assert record_visit(submission, SiteVisit(**visit), by=verifier).pk


def test_a_visit_in_last_years_file_allows_a_waiver(drafted, ship, verifier):
    assert record_visit(started(ship, verifier, 2026), SiteVisit(**WAIVED), by=verifier).pk


def test_nothing_is_issued_without_an_independent_review_of_the_file_as_it_stands(
    drafted, verifier, colleague, set_clock
):
    with pytest.raises(ValidationError, match="a colleague must review"):
        approve(drafted, verifier)
    with pytest.raises(ValidationError, match="must first approve"):
        concluding.issue_report(drafted, STEPS, by=verifier)
    approve(drafted, colleague)
    set_clock("2030-02-02")
    draft(drafted, verifier)
    with pytest.raises(ValidationError, match="must first approve"):
        concluding.issue_report(drafted, STEPS, by=verifier)


def test_a_report_waits_for_the_visit_and_the_particulars(ship, verifier, colleague):
    submission = started(ship, verifier)
    draft(submission, verifier)
    with pytest.raises(ValidationError, match=r"Record the site visit.*Port of registry"):
        approve(submission, colleague)


def test_the_issued_reports(drafted, ship, verifier, colleague, manager, browser_of, pango):
    approve(drafted, colleague)
    report = concluding.issue_report(drafted, STEPS, by=verifier)
    assert year_of(ship).stage == "verified"
    assert "independently reviewed in this system" in ship_draft(year_of(ship)).html()

    documents = documents_of(report)
    assert not any(document.is_draft for document in documents.values())
    annex_ii = {getattr(one, "number", "") for one in documents["report"].content.entries()}
    parts = {"A": "abcdefghijklmno", "B": "abcdef", "C": "abcd"}
    assert annex_ii >= {f"{part}({letter})" for part in parts for letter in parts[part]}
    balance = documents["balance"]
    assert values_of(balance, "B(a)") == [near(HFO)]
    assert values_of(balance, "B(b)") == [1000 * 40_500]
    assert values_of(balance, "C")[-1] == near(hfo_balance_g(1000) / 1e6)

    client, address = browser_of(manager), reverse("verification-pdf", args=[report.pk, "report"])
    review_page = client.get(f"{year_of(ship).get_absolute_url()}review/").text
    assert address in review_page
    first, again = (client.get(address, follow=True).getvalue() for _ in range(2))
    text = " ".join(pdf_text(first))
    assert first == again
    assert "verified as satisfactory" in text
    assert "ACC-7" in text
    assert "Private words" not in text + review_page

    exported = browser_of(verifier).get(f"{step_url(drafted)}?export").content
    with ZipFile(io.BytesIO(exported)) as archive:
        assert archive.read("version-1/verification-report.pdf") == first
        assert {"file.xlsx", "version-1/inputs.json"} <= set(archive.namelist())


def test_a_material_misstatement_allows_only_not_satisfactory(drafted, ship, verifier, colleague):
    size = {"quantity": "fuel", "reported": Decimal(1000), "right": Decimal(1051)}
    register.record_misstatement(drafted, **size, record="", description="Too low", by=verifier)
    with pytest.raises(ValidationError, match="material misstatement"):
        approve(drafted, colleague)
    draft(drafted, verifier, is_satisfactory=False)
    approve(drafted, colleague)
    documents = documents_of(concluding.issue_report(drafted, STEPS, by=verifier))
    assert year_of(ship).stage == "returned"
    assert list(documents) == ["report"]
    material = next(
        one for one in documents["report"].content.entries() if one.number == "C(c)"
    ).rows
    assert "understated by 51" in material[0][0].text


def test_an_entry_is_neither_corrected_by_a_new_version_alone_nor_left_open(
    drafted, ship, verifier
):
    size = {"quantity": "fuel", "reported": Decimal(1000), "right": Decimal(1020)}
    entry = register.record_misstatement(drafted, **size, record="", description="Low", by=verifier)
    with pytest.raises(ValidationError, match="register still to close: 1"):
        review.verify(drafted, by=verifier, reference="EXT-9")
    review.send_back(drafted, "Correct it", by=verifier)
    unchanged = review.submit(year_of(ship), by=ROOT, reason="Corrected")
    with pytest.raises(ValidationError, match="was 1,000 t and is now 1,000 t"):
        register.close(unchanged, entry, "corrected", "", by=verifier)


def test_a_partial_report_says_so_and_leaves_last_years_amounts_out(ship, verifier, colleague):
    give_particulars(ship)
    records.voyage(ship, "01-01", "07-01", tonnes=400)
    records.absence(ship, "other-company", "07-01", None)
    files.open_file(submission := review.submit(year_of(ship), by=ROOT), by=verifier)
    record_visit(submission, SiteVisit(**ON_SITE), by=verifier)
    draft(submission, verifier)
    approve(submission, colleague)
    documents = documents_of(concluding.issue_report(submission, STEPS, by=verifier))
    assert [one.title.endswith("(partial)") for one in documents.values()] == [True, True]
    assert values_of(documents["balance"], "C") == [near(hfo_balance_g(400) / 1e6)]


def test_one_step_names_the_report_that_is_kept_elsewhere(ship, verifier, browser_of):
    records.whole_year(ship)
    submission = review.submit(year_of(ship), by=ROOT)
    address = reverse("admin:reports_submission_change", args=[submission.pk])
    body = {"do": "verify", "report_reference": "EXT-9"}
    browser_of(verifier).post(address, body, format="multipart")
    assert Submission.objects.get().state == "verified"
    assert "elsewhere. Its report is EXT-9" in ship_draft(year_of(ship)).html()


def test_a_verifier_keeps_its_file_when_the_company_leaves(drafted, company, verifier, browser_of):
    company.refresh_from_db()
    company.verifier = Verifier.objects.create(name="Next Verification")
    company.save()
    successor = User.objects.create_user("next@test.example", verifier=company.verifier)
    assert browser_of(verifier).get(f"{step_url(drafted)}?export").status_code == 200
    assert browser_of(successor).get(step_url(drafted)).status_code == 404
