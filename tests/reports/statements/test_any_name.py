"""Any name prints, and its statement verifies, whatever fonts are installed."""

import msgspec
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fueleu.web.pdf import load_weasyprint
from reports.statements.checking import disagreements, read_statement
from reports.statements.data import ATTACHMENT
from reports.statements.rendering import fleet_draft, ship_draft
from reports.statements.service import rendered_ship_statement
from tests.reports.statements.test_statements import rewritten
from tests.support import fonts, records

pytestmark = pytest.mark.usefixtures("pango")

THAI = "เรือน้ำใส"
IN_EVERY_SCRIPT = f"{THAI} क्षितिज கடல் কর্ণফুলী 远洋 🚢🇬🇷 نجمة البحر כּוֹכַב 7"
UNASSIGNED = "\u0378"
# A PDF maps a glyph to the text that it first stood for, and here that is not the digit alone.
MARKED_DIGITS = "".join(f"{one}\N{COMBINING GRAVE ACCENT}" for one in "0123456789,.+-")


def year_named(company, name):
    company.name = name
    company.save()
    return records.with_balance(records.ship(company, name=name), -100)


def assert_only_the_genuine_verifies(pdf):
    def forge(data):
        data["ships"][0]["identity"]["imo"] = "9074729"

    assert disagreements(*read_statement(pdf)) == []
    [difference] = disagreements(*read_statement(rewritten(pdf, forge)))
    assert "IMO number, which the data gives as 9074729" in difference


def test_every_script_has_glyphs_with_the_fonts_that_the_manual_names(company, caplog):
    fonts.font_file("Noto Sans Thai"), fonts.font_file("Noto Color Emoji")
    pdf = ship_draft(year_named(company, IN_EVERY_SCRIPT)).pdf()
    for script in ("Thai", "Devanagari", "Tamil", "Bengali", "Emoji"):
        assert script in fonts.fonts_in(pdf)
    assert "\N{REPLACEMENT CHARACTER}" not in read_statement(pdf)[1]
    assert not caplog.records
    assert_only_the_genuine_verifies(pdf)


@pytest.mark.parametrize("name", ["نجمة البحر 7", MARKED_DIGITS, "1️⃣ 👩‍✈️"])
def test_a_name_does_not_disturb_the_figures_beside_it(company, name):
    year = year_named(company, name)
    for draft in (ship_draft(year), fleet_draft(company, 2025)):
        assert disagreements(*read_statement(draft.pdf())) == []


def test_without_its_font_a_name_is_marked_and_both_checks_work(
    client, company, monkeypatch, tmp_path, caplog
):
    fonts.install_only("DejaVu Sans:style=Book", monkeypatch, tmp_path)
    statement = rendered_ship_statement(year_named(company, f"{THAI} Star"))
    pdf = statement.file.read()
    data, text = read_statement(pdf)
    assert "\N{REPLACEMENT CHARACTER}" * len(THAI) + " Star" in text
    assert data.ships[0].identity.name == f"{THAI} Star"
    [warning] = caplog.messages
    assert "U+0E40" in warning
    assert "fonts-noto-core" in warning
    assert_only_the_genuine_verifies(pdf)

    for content, verdict in ((pdf, "unchanged"), (pdf + b" ", "has been changed")):
        upload = {"file": SimpleUploadedFile("s.pdf", content)}
        assert verdict in client.post(f"/check/{statement.token}/", upload).text


def test_a_statement_with_empty_boxes_as_earlier_releases_made_it_verifies(company):
    weasyprint, draft = load_weasyprint(), ship_draft(year_named(company, f"Star {UNASSIGNED}"))
    data = weasyprint.Attachment(string=msgspec.json.encode(draft.data), name=ATTACHMENT)
    pages = weasyprint.HTML(string=draft.html())
    assert_only_the_genuine_verifies(pages.write_pdf(pdf_variant="pdf/a-3b", attachments=[data]))
