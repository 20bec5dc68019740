"""Each kind of PDF that the product writes is PDF/A-3b, as veraPDF judges it."""

import json
import subprocess

import pytest

from fueleu.web.pdf import html_to_pdf, load_weasyprint
from reports.filings.layout import document_pdf
from reports.statements.rendering import fleet_draft, pool_draft, ship_draft
from reports.workflow import pools
from tests.reports.statements.test_any_name import IN_EVERY_SCRIPT, UNASSIGNED, year_named
from tests.reports.workflow.test_ledger import pool_of
from tests.support import records
from tests.support.filings import document_of
from tests.support.needs import validator


def broken_clauses(program, folder):
    """By file. The validator takes seconds to start, so it is given all of them at once."""
    command = [program, "--flavour", "3b", "--format", "json", *folder.glob("*.pdf")]
    report = json.loads(subprocess.run(command, capture_output=True).stdout)["report"]
    return {
        job["itemDetails"]["name"].rpartition("/")[2].removesuffix(".pdf"): [
            rule["clause"] for rule in job["validationResult"][0]["details"]["ruleSummaries"]
        ]
        for job in report["jobs"]
    }


@pytest.mark.usefixtures("pango")
def test_every_kind_of_pdf_is_valid(web, company, verifier, tmp_path):
    program = validator()
    year = year_named(company, IN_EVERY_SCRIPT)
    other = records.with_balance(records.ship(company), 300)
    period = "start=2025-01-01T00:00&end=2025-06-01T00:00"
    pdfs = {
        "draft": ship_draft(year).pdf(),
        "fleet": fleet_draft(company, 2025).pdf(),
        "filing": document_pdf(document_of(year.ship)),
        "charter": web.get(f"{year.get_absolute_url()}charters/statement/?{period}").content,
        "certificate": web.get(f"/stops/{year.ship.stops.first().pk}/certificate.pdf").content,
        "without-a-font": html_to_pdf(f"<p>Star {UNASSIGNED}"),
    }
    pools.allocate(pool := pool_of(company, year, other), by=records.ROOT)
    pdfs["pool"] = pool_draft(pool).pdf()
    issued = records.verified(records.with_balance(records.ship(company), 10), verifier)
    pdfs["issued"] = ship_draft(issued).pdf("https://fueleu.example.com/check/token/")
    for name, pdf in pdfs.items():
        (tmp_path / f"{name}.pdf").write_bytes(pdf)
    with_a_box = load_weasyprint().HTML(string=f"<p>Star {UNASSIGNED}")
    with_a_box.write_pdf(tmp_path / "invalid.pdf", pdf_variant="pdf/a-3b")

    found = broken_clauses(program, tmp_path)
    assert "6.2.11.8" in found.pop("invalid")  # It forbids the empty box.
    assert found == {name: [] for name in pdfs}
