from dataclasses import replace
from decimal import Decimal

import pytest

from tests.support.cii_input import RULES, assessed, cii
from tests.support.rules_input import entry, line


def test_a_log_with_gaps_is_partial_and_not_rated():
    found, findings = assessed(
        entry("01-01", "06-01", line(2500), distance_nm=30_000),
        entry("06-02", "2026-01-01", line(2500), distance_nm=30_000),
    )
    assert (found.is_partial, found.rating, found.attained) == (True, None, Decimal("5.19"))
    assert "misses 24 hours" in findings[0].message


def test_months_with_no_fuel_on_record_leave_the_year_unrated():
    half = entry("01-01", "07-01", line(2500), distance_nm=30_000)
    assert cii(half, entry("07-01", "2026-01-01")).rating is None
    assert cii(half, entry("07-01", "2026-01-01", line(0))).rating


def with_a_gap(tonnes, resumes="08-02", **how):
    first = entry("01-01", "08-01", line(tonnes - 2000), distance_nm=35_000)
    found, findings = assessed(
        first, entry(resumes, "2026-01-01", line(2000), distance_nm=25_000), **how
    )
    return found, {finding.code: finding.message for finding in findings}


# C ends at 5.468 and D at 6.087. A day adds at most 768 nm, or 220 t at 3.206, which is 0.235.
@pytest.mark.parametrize(
    ("tonnes", "earlier", "letter", "needed", "says"),
    [
        (7000, "", "E", True, "is E."),  # 7.174 to 7.501
        (5945, "", "E", True, "is E."),  # 6.093 to 6.406
        (5930, "", None, False, "is D at best."),  # 6.078 to 6.390
        (5930, "DD", None, True, "is D at best."),
        (5500, "CD", "D", False, "is D."),  # 5.637 to 5.944
        (5500, "DD", "D", True, "is D."),
        (5300, "DD", None, False, "is not rated."),  # 5.432 to 5.737
        (4900, "DD", None, False, "is C."),  # 5.022 to 5.321
    ],
)
def test_a_gap_does_not_hide_a_poor_letter(tonnes, earlier, letter, needed, says):
    found, messages = with_a_gap(tonnes, earlier=earlier)
    assert (found.is_partial, found.rating, found.needs_corrective_action) == (True, letter, needed)
    assert messages["cii-partial"].endswith(says)
    assert ("cii-corrective-action" in messages) is needed


def test_a_long_gap_could_change_an_e():
    found, _ = with_a_gap(7000, resumes="09-01")  # 23,808 nm more would give 5.202.
    assert (found.band, found.rating, found.needs_corrective_action) == ("E", None, False)


def test_parameters_stored_without_gap_limits_leave_a_gap_unrated():
    found, _ = with_a_gap(7000, rules=replace(RULES, gap_limits=None))
    assert (found.rating, found.needs_corrective_action) == (None, False)
