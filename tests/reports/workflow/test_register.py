from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from reports.verification import files, register
from reports.workflow import review
from tests.support import records
from tests.support.records import ROOT, year_of


@pytest.fixture
def submission(ship, verifier):
    records.whole_year(ship, tonnes=8000)
    submission = review.submit(year_of(ship), by=ROOT)
    files.open_file(submission, by=verifier)
    return submission


@pytest.fixture
def misstate(submission, verifier):
    def record(right, record=""):
        return register.record_misstatement(
            submission,
            quantity="fuel",
            reported=Decimal(8000),
            right=Decimal(right),
            record=record,
            description="The log book differs",
            by=verifier,
        )

    return record


def test_a_second_check_of_a_record_amends_its_entry(submission, misstate, ship, verifier):
    file, record = files.file_of(submission, verifier), f"stop/{ship.stops.first().pk}"
    misstate(8401, record)
    assert register.entries_of(file).get().is_material
    with pytest.raises(ValidationError, match="above 400 t"):
        review.verify(submission, by=verifier)

    misstate(8400, record)
    entry = register.entries_of(file).get()
    assert "understated by 400 t" in entry.in_words
    assert "It is not material" in entry.in_words
    assert register.why_not_satisfactory(submission, file) == []
