"""A verified statement is read by outsiders, and says only what was verified."""

import io
import re

import pytest
from django.utils.html import strip_tags
from pypdf import PdfReader

from reports.statements.checking import disagreements, read_statement
from reports.statements.rendering import fleet_draft, ship_draft
from tests.support import records
from tests.support.figures import pdf_text
from tests.support.records import verified, with_balance, year_of

HEAD = (
    "Verifier Test Verification Accreditation number TEST-001 "
    "Signatory Invented Name ({}) Date 2 March 2026"
)


@pytest.fixture
def signatory(verifier, set_clock):
    set_clock("2026-03-02")
    verifier.name, verifier.verifier.accreditation_number = "Invented Name", "TEST-001"
    verifier.save()
    verifier.verifier.save()
    return verifier


def words(draft):
    return " ".join(strip_tags(draft.html().partition("<body>")[2]).split())


def test_it_opens_with_its_verification_is_tagged_and_verifies(ship, signatory, pango):
    pdf = ship_draft(verified(with_balance(ship, -100), signatory)).pdf()
    first_page = pdf_text(pdf)[0]
    assert first_page.index(HEAD.format(signatory.email)) < first_page.index("Compliance balance")
    assert "is not the FuelEU Document of Compliance" in first_page
    assert "/StructTreeRoot" in PdfReader(io.BytesIO(pdf)).root_object
    assert not disagreements(*read_statement(pdf))


def test_it_keeps_the_number_that_the_verifier_had_then(company, ship, signatory):
    year = verified(with_balance(ship, -100), signatory)
    signatory.verifier.accreditation_number = "TEST-002"
    signatory.verifier.save()
    for draft in (ship_draft(year), fleet_draft(company, 2025)):
        assert HEAD.format(signatory.email) in words(draft)


@pytest.mark.parametrize("miles", [None, 9000])
def test_it_has_no_advice_no_second_balance_and_no_blank(company, signatory, miles):
    records.whole_year(ship := records.ship(company), nm=miles)
    advice = ("2021 proposal", "COM(2021)", "Rating bands to 2030", "If the deficit stands")
    assert sum(text in words(ship_draft(year_of(ship))) for text in advice) >= 2

    year = verified(year_of(ship), signatory)
    for text in map(words, (ship_draft(year), fleet_draft(company, 2025))):
        assert not [one for one in (*advice, "give the company a price") if one in text]
        assert not re.findall(r".{0,40}(?:\bNone\b|\N{EM DASH}).{0,20}", text)
