from datetime import date

from playwright.sync_api import expect

from tests.support.figures import hfo_balance_g, pdf_text, penalty_of
from tests.support.files import SHIPS
from tests.support.own_files import workbook

HEADINGS = [
    ["M/V BLUE TERN: engine log abstract"],
    [],
    ["Date", "Time (LT)", "Report", "Next port", "Miles", "Consumption", "", "", "Bunkers"],
    ["", "", "", "", "", "M/E", "Diesel generator", "Total", "H.F.O."],
]
MARCH = [
    [date(2025, 3, 29), "08:00", "Noon", "Rotterdam", 300, 27, 3, 30, 870],
    [date(2025, 3, 30), "06:00", "All fast", "Rotterdam", 280, 24, 2, 26, 844],
    [date(2025, 3, 31), "18:00", "Singled up", "Bilbao", 0, 0, 4, 4, 840],
    ["Total", "", "", "", 580, 51, 9, 60],
]
APRIL = [
    [date(2025, 4, 3), "02:00", "All fast", "Bilbao", 290, 25, 3, 28, 776],
    [date(2025, 4, 2), "06:00", "Noon", "Bilbao", 480, 33, 3, 36, 804],
    [],
    ["Chief engineer's signature"],
]


def button(page, name):
    page.get_by_role("button", name=name).click()


def test_from_an_untidy_workbook_to_its_pdf(page_of, tmp_path):
    (ships := tmp_path / "ships.csv").write_text(SHIPS.replace("Céfiro", "Blue Tern"))
    (log := tmp_path / "log.xlsx").write_bytes(workbook(Mar=HEADINGS + MARCH, Apr=HEADINGS + APRIL))
    page = page_of("Operator")
    page.goto("/imports/")
    page.get_by_label("Company").select_option(index=1)
    page.get_by_label("Files").set_input_files([ships, log])
    button(page, "Check the files")

    expect(page.locator("h1")).to_contain_text("waiting for your answers")
    page.get_by_label("Times that name no zone").select_option(label="UTC+2")
    page.get_by_label("Singled up").select_option("departure")
    button(page, "Check again")

    expect(page.get_by_role("row", name="Burnt: Heavy fuel oil").first).to_contain_text("124.000 t")
    expect(page.get_by_role("img", name="Tonnes burnt each day")).to_be_visible()
    expect(page.locator("#rows")).to_contain_text("sheet Mar, row 8")
    button(page, "Import these records")
    page.get_by_role("link", name="See the fleet").wait_for()

    page.goto("/fleet/2025/")
    page.get_by_role("table").get_by_role("link", name="Blue Tern").first.click()
    # The first report is on a voyage from an unknown port, which counts in full.
    penalty = f"{penalty_of(hfo_balance_g(124)):,.0f}"
    expect(page.locator(".tiles")).to_contain_text(penalty)
    button(page, "Prepare PDF statement")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF statement").click()
    assert f"EUR {penalty}" in pdf_text(download.value.path().read_bytes())[0]
