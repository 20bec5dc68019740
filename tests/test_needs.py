"""CI does not skip the tests on real files, or those of PDF/A, in silence."""

import pytest

from tests.support.needs import reference_folder, validator

SKIP, FAIL = pytest.skip.Exception, pytest.fail.Exception


@pytest.mark.parametrize(
    ("needs_all", "announced", "outcome"), [("", "", SKIP), ("1", "", FAIL), ("1", "1", SKIP)]
)
def test_missing_reference_data(monkeypatch, needs_all, announced, outcome):
    monkeypatch.delenv("FUELEU_REFERENCE_DATA", raising=False)
    monkeypatch.setenv("FUELEU_TEST_NEEDS_ALL", needs_all)
    monkeypatch.setenv("FUELEU_TEST_WITHOUT_REFERENCE_DATA", announced)
    # Both are caught, or an unwanted skip would skip this test too.
    with pytest.raises((SKIP, FAIL), match="FUELEU_REFERENCE_DATA") as raised:
        reference_folder()
    assert raised.type is outcome


@pytest.mark.parametrize(("announced", "outcome"), [("", FAIL), ("1", SKIP)])
def test_a_missing_validator_in_ci(monkeypatch, tmp_path, announced, outcome):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("FUELEU_TEST_NEEDS_ALL", "1")
    monkeypatch.setenv("FUELEU_TEST_WITHOUT_VERAPDF", announced)
    with pytest.raises((SKIP, FAIL), match="veraPDF") as raised:
        validator()
    assert raised.type is outcome
