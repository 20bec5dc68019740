"""A statement goes on verifying after the law or the product has changed."""

import io
import tarfile
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

import tests.releases
from fueleu.rules import regime_registry
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime import balance
from fueleu.rules.inputs import Inputs
from reports.statements import checking
from tests.reports.statements.test_statements import pdf_of, read_attachment, rewritten
from tests.support.law import editable_law
from tests.support.records import with_balance

FIRST_RELEASE_DATA = Path(tests.releases.__file__).parent / "5b1dc7a" / "data.tar.xz"


@pytest.fixture
def law(tmp_path):
    with editable_law(tmp_path) as editable:
        yield editable


@pytest.fixture(scope="module")
def released_statements():
    with tarfile.open(FIRST_RELEASE_DATA) as archive:
        members = (m for m in archive if "reports.statement/" in m.name and m.name.endswith(".pdf"))
        return [archive.extractfile(member).read() for member in members]


@pytest.fixture(scope="module")
def released_deficit(released_statements):
    """A ship's statement from release 0.1.0, with a penalty."""
    for pdf in released_statements:
        data = read_attachment(pdf)
        result = data["kind"] == "ship" and data["ships"][0]["results"]["result"]
        if result and result["rules"] == "2023" and float(result["penalty_eur"] or 0):
            return pdf
    raise AssertionError("The release has no such statement.")


@pytest.fixture
def verify(tmp_path):
    def output_for(pdf):
        (tmp_path / "statement.pdf").write_bytes(pdf)
        output = io.StringIO()
        call_command("verify_statement", tmp_path / "statement.pdf", stdout=output, stderr=output)
        return output.getvalue()

    return output_for


@pytest.fixture
def upgraded(monkeypatch):
    monkeypatch.setattr(checking, "this_release", lambda: "9.0.0")


def test_released_statements_verify_after_the_law_is_amended_from_2028(
    law, released_statements, verify
):
    law.amend_every_regime(from_year=2028)
    law.amend("territories", 2028, 'remove.member_states = ["NL", "ES", "DE", "FI"]')
    law.amend("2023", 2028, 'add.scope.transhipment_ports = ["NLRTM", "SGSIN"]')
    assert released_statements
    for pdf in released_statements:
        assert "agrees" in verify(pdf)


@pytest.mark.usefixtures("pango")
def test_a_statement_for_2028_holds_that_years_law_and_its_release(law, ship, verify):
    law.amend_every_regime(from_year=2028)
    pdf = pdf_of(with_balance(ship, -100, 2028))
    data = read_attachment(pdf)
    inputs = data["ships"][0]["inputs"]
    assert data["release"] == inputs["release"] == version("fueleu")
    assert inputs["rules"]["penalty"]["eur_per_tonne_vlsfo"] == "3000"
    assert "ME" in inputs["rules"]["scope"]["territories"]["member_states"]
    law.amend("2023", 2029, 'set.penalty.eur_per_tonne_vlsfo = "4000"')
    assert "agrees" in verify(pdf)


@pytest.mark.usefixtures("pango")
def test_forged_territories_are_caught_though_the_figures_fit_them(law, ship, verify):
    genuine = (law.folder / "territories.toml").read_text()
    law.amend("territories", 2025, 'remove.member_states = ["ES"]')
    forged = pdf_of(with_balance(ship, -100))
    assert "agrees" in verify(forged)

    (law.folder / "territories.toml").write_text(genuine)
    law.append("territories", "")
    with pytest.raises(CommandError, match=r"(?s)has been altered.*energy_mj: .* the law gives"):
        verify(forged)


def test_an_assessment_may_gain_fields(released_deficit, verify, monkeypatch):
    """Statements are made older here, by taking fields from them as if those came later."""

    def without_fields(data):
        results = data["ships"][0]["results"]
        del results["stock"], results["legs"][0]["share"]["eligible"]
        del results["ets"]["gases"]["ch4"], results["result"]["fuels"][0]["allocated_mj"]
        del results["logged"]

    older = tuple(name for name in checking.ALWAYS_WRITTEN if name not in ("stock", "logged"))
    monkeypatch.setattr(checking, "ALWAYS_WRITTEN", older)
    assert "agrees" in verify(rewritten(released_deficit, without_fields))


def test_an_assessment_may_gain_a_regime(released_statements, verify, monkeypatch):
    registered = [*regime_registry.REGISTERED, "tests.support.invented_regime:MileLevy"]
    monkeypatch.setattr(regime_registry, "REGISTERED", registered)
    levied = [
        pdf
        for pdf in released_statements
        for ship in checking.read_statement(pdf)[0].ships
        if ship.inputs.assessed().other_regimes
    ]
    output = verify(levied[0])
    assert "agrees" in output
    assert "no figure for Mile levy, none was checked" in output


def test_a_result_that_every_release_wrote_cannot_be_taken_out(released_deficit, verify):
    forged = rewritten(released_deficit, lambda data: data["ships"][0]["results"].pop("ets"))
    with pytest.raises(CommandError, match="ets: it states missing, but its inputs give present"):
        verify(forged)


def test_findings_reasons_and_titles_may_be_added_and_reworded(
    released_deficit, verify, monkeypatch
):
    assessed = Inputs.assessed

    def reworded(inputs):
        old = assessed(inputs)
        legs = (replace(leg, share=replace(leg.share, reason="New words")) for leg in old.legs)
        ets_legs = (replace(leg, title="New title") for leg in old.ets.legs)
        findings = (Finding("new-check", Severity.BLOCKING, "A new finding."),)
        ets = replace(old.ets, legs=tuple(ets_legs))
        return replace(old, findings=findings, legs=tuple(legs), ets=ets)

    monkeypatch.setattr(Inputs, "assessed", reworded)
    assert "agrees" in verify(released_deficit)


BOTH_RELEASES = r"(?s)made by release 0\.1\.0, and checked by release 9\.0\.0\. A correction"


@pytest.mark.usefixtures("upgraded")
def test_a_correction_of_the_data_names_both_releases(law, released_deficit, verify):
    law.amend("2023", 2025, 'set.penalty.eur_per_tonne_vlsfo = "2500"')
    with pytest.raises(CommandError, match=BOTH_RELEASES + ".*penalty_eur: .* the law gives"):
        verify(released_deficit)


@pytest.mark.usefixtures("upgraded")
def test_a_correction_of_the_code_names_both_releases(released_deficit, verify, monkeypatch):
    monkeypatch.setattr(balance, "repeat_factor", lambda years_before, rules: 2)
    with pytest.raises(CommandError, match=BOTH_RELEASES + ".*penalty_eur: .* its inputs give"):
        verify(released_deficit)

    reprinted = rewritten(released_deficit, lambda data: data.update(release="9.0.0"))
    with pytest.raises(
        CommandError, match=r"9\.0\.0 from figures of release 0\.1\.0.*A correction"
    ):
        verify(reprinted)
