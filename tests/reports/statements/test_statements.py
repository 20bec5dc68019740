import hashlib
import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from pypdf import PdfReader, PdfWriter
from python_calamine import CalamineWorkbook

from fueleu.rules.findings import RuleError
from fueleu.web.pdf import html_to_pdf
from reports.models import Statement
from reports.statements.checking import disagreements, read_statement
from reports.statements.data import ATTACHMENT
from reports.statements.service import rendered_ship_statement, request_pool_statement
from reports.workflow import pools, review
from tests.reports.workflow.test_ledger import pool_of
from tests.support import records
from tests.support.figures import pdf_text
from tests.support.records import ROOT, verified, with_balance, year_of

pytestmark = pytest.mark.usefixtures("pango")


def pdf_of(ship_year):
    return rendered_ship_statement(ship_year).file.read()


def rewritten(pdf, change):
    reader = PdfReader(io.BytesIO(pdf))
    data = json.loads(reader.attachments[ATTACHMENT][0])
    change(data)
    writer = PdfWriter()
    writer.append_pages_from_reader(reader)
    writer.add_attachment(ATTACHMENT, json.dumps(data).encode())
    writer.write(out := io.BytesIO())
    return out.getvalue()


def test_an_issued_statement_is_kept_and_later_superseded(client, ship, verifier):
    year = with_balance(ship, -100)
    draft = rendered_ship_statement(year)
    assert "DRAFT" in pdf_text(draft.file.read())[0]

    year = verified(year, verifier)
    records.work()
    issued = Statement.objects.first()
    pdf = issued.file.read()
    assert (issued.is_issued, issued.sha256) == (True, hashlib.sha256(pdf).hexdigest())
    first = pdf_text(pdf)[0]
    assert "DRAFT" not in first
    assert "Verified by Test Verification" in first
    assert issued.token in first.replace(" ", "")
    assert b"pdfaid:part" in PdfReader(io.BytesIO(pdf)).xmp_metadata.stream.get_data()

    records.voyage(ship, "2026-01-01", "2026-01-05", ("ESBCN", "ITGOA"))
    assert rendered_ship_statement(year_of(ship)) == issued

    def check(statement, content=None):
        upload = {"file": SimpleUploadedFile("s.pdf", content)} if content else {}
        return client.post(f"/check/{statement.token}/", upload).text

    assert "Superseded" in check(draft)
    assert "<strong>Current.</strong>" in check(issued)
    assert "is this statement, unchanged" in check(issued, pdf)
    assert "has been changed" in check(issued, pdf + b" ")
    assert client.get("/check/guess/").status_code == 404
    review.reopen(year, "A slip", by=ROOT)
    assert "Superseded" in check(issued)


def test_a_changed_attachment_fails_and_the_figure_is_named(ship, company, tmp_path):
    pdf = pdf_of(with_balance(ship, -100))

    def verify(content):
        (tmp_path / "s.pdf").write_bytes(content)
        call_command(
            "verify_statement", tmp_path / "s.pdf", stdout=io.StringIO(), stderr=io.StringIO()
        )

    def fuel(data):
        data["ships"][0]["inputs"]["records"]["entries"][0]["lines"][0]["tonnes"] = "1"

    def penalty(data):
        data["ships"][0]["results"]["result"]["penalty_eur"] = "1"

    def limit(data):
        data["ships"][0]["inputs"]["rules"]["reference_value"] = "95"

    another = read_attachment(pdf_of(with_balance(records.ship(company), -5)))
    verify(pdf)
    verify(rewritten(pdf, lambda data: None))
    for change, named in (
        (fuel, r"result\.energy_mj: it states"),
        (penalty, r"result\.penalty_eur: it states 1, but its inputs give 63,8"),
        (limit, r"result\.limit: it states 89\.3368, but its inputs give 93\.1"),
        (lambda data: data.update(another), "The pages do not show Test Ship's balance"),
        (lambda data: data.update(ships=[]), "holds no figures"),
    ):
        with pytest.raises(CommandError, match=named):
            verify(rewritten(pdf, change))


def read_attachment(pdf):
    return json.loads(PdfReader(io.BytesIO(pdf)).attachments[ATTACHMENT][0])


@pytest.mark.parametrize("content", [b"not a PDF", None])
def test_other_files_are_refused(content):
    with pytest.raises(RuleError, match="PDF"):
        read_statement(content or html_to_pdf("<p>Another document"))


def test_names_in_any_script_are_intact(company):
    name = "Žluťoučký Ąžuolė Ωκεανός 远洋之星"
    pdf = pdf_of(with_balance(records.ship(company, name=name), 10))
    assert name in pdf_text(pdf)[0]


def test_the_renderer_understands_every_style(ship, caplog):
    pdf_of(with_balance(ship, 10))
    assert not [line.message for line in caplog.records if line.name == "weasyprint"]


def test_a_statement_stays_within_six_pages(company):
    """A ferry's 640 legs, with 60 notes of different fuels that each raise findings."""
    records.imported(company, records.fleet_files())
    ferry = company.ships.get(imo="1943663")
    for number, entry in enumerate(ferry.entries.filter(start__year=2025)[:60]):
        note = records.note(ferry, f"N{number}", 1, e=number - 20)
        records.save(entry, [*entry.stored_parts(), records.FuelLine(note=note, mass_t=2)])
    pages = pdf_text(pdf_of(year_of(ferry)))
    assert len(pages) <= 6
    assert f"Page 2 of {len(pages)}" in pages[1]


def test_fleet_and_pool_statements_and_the_zip(web, company, ship):
    years = with_balance(ship, 300), with_balance(records.ship(company), -120)
    pools.allocate(pool := pool_of(company, *years), by=ROOT)
    request_pool_statement(pool)
    for kind in ("fleet", "bundle"):
        assert "Preparing" in web.post("/fleet/2025/", {"do": kind}, follow=True).text
    records.work()
    files = {one.kind: web.get(one.file.url).getvalue() for one in Statement.objects.all()}

    for kind in ("fleet", "pool"):
        assert "+180.000" in pdf_text(files[kind])[0]
        assert not disagreements(*read_statement(files[kind]))
    assert read_attachment(files["pool"])["ships"] == []
    archive = zipfile.ZipFile(io.BytesIO(files["bundle"]))
    assert sorted(archive.namelist()) == sorted(
        f"fueleu-{year.ship.imo}-2025.pdf" for year in years
    )

    forged = rewritten(files["pool"], lambda data: data["pool"]["lines"][0].update(leaving_g=5))
    assert "adds up to" in disagreements(*read_statement(forged))[0]


def test_the_excel_listings_hold_every_leg_and_no_formula(web, company):
    year = with_balance(records.ship(company, name="=1+1"), -100)
    content = web.get(f"{year.get_absolute_url()}listings.xlsx").content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert ["Ship", "=1+1"] in book.get_sheet_by_name("Summary").to_python()
    headings, leg = book.get_sheet_by_name("Legs").to_python()[:2]
    assert (headings[13], leg[13]) == ("Balance (t CO2eq)", pytest.approx(-100))
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
