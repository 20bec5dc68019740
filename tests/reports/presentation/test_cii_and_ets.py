import io
from datetime import date
from decimal import Decimal

from python_calamine import CalamineWorkbook

from reports.statements.service import rendered_ship_statement
from reports.workflow import handovers, review
from tests.support import records
from tests.support.figures import codes, near, pdf_text
from tests.support.files import FLEET_2025, IMO, SHIPS
from tests.support.records import ROOT, figures, imported, year_of


def test_the_sample_fleet_in_the_api(api, company):
    imported(company, records.fleet_files())
    for ship in company.ships.all():
        report = api.get(f"/api/v1/ship-years/{year_of(ship).pk}/report/").json()
        for regime, within in (("cii", 1e-6), ("ets", 0.005)):
            for name, value in FLEET_2025[ship.imo].get(regime, {}).items():
                found = report[regime][name]
                assert found == value if name == "rating" else Decimal(found) == near(value, within)


def test_both_appear_on_pages_in_the_review_the_statement_and_the_export(
    web, company, ship, browser_of, verifier, pango
):
    company.allowance_price_eur = Decimal(80)
    records.save(company)
    records.whole_year(ship, tonnes=5000, nm=60_000)
    year, cii, allowances = year_of(ship), "5.190", f"{5000 * 3.114 * 0.7:,.2f}"
    address = year.get_absolute_url()
    assert f"{5000 * 3.114 * 0.7 * 80:,.0f}" in web.get(f"{address}ets/").text
    assert "Rating bands to 2030" in web.get(f"{address}cii/").text
    desk = f"/admin/reports/submission/{review.submit(year, by=ROOT).pk}/change/"
    first_page = pdf_text(rendered_ship_statement(year_of(ship)).file.read())[0]
    for text in (web.get("/").text, browser_of(verifier).get(desk).text, first_page):
        assert (cii in text, allowances[:6] in text) == (True, True)
    book = CalamineWorkbook.from_filelike(io.BytesIO(web.get(f"{address}listings.xlsx").content))
    dcs_rows = book.get_sheet_by_name("IMO DCS").to_python()
    assert ["2.3", "Distance", 60_000, "nm"] in [row[:4] for row in dcs_rows]


def test_three_ds_running_are_flagged(ship):
    for year, tonnes in ((2023, 5700), (2024, 5600), (2025, 5500)):
        records.whole_year(ship, year, tonnes, nm=60_000)
    flagged = ["cii-corrective-action" in codes(figures(ship, year)) for year in (2023, 2024, 2025)]
    assert flagged == [False, False, True]


def test_after_a_handover_each_company_sees_its_own_allowances(
    api, browser_of, ship, manager, rival
):
    records.voyage(ship, "10-29", "11-08")
    handovers.accept(
        handovers.offer(ship, "Rival Shipping", date(2025, 11, 1), by=manager), by=rival
    )
    for client, part in ((api, 0.3), (browser_of(rival), 0.7)):
        [share] = client.get("/api/v1/allowances/").json()["results"]
        assert Decimal(share["allowances_t"]) == near(part * 311.4 * 0.7)
    assert "ships that you have handed over" in api.get("/fleet/2025/").text


def test_a_noon_only_log_gives_a_cii_with_its_corrections_and_says_why_not_fueleu(company):
    log = (
        "IMO,Date_UTC,Time_UTC,Time_Since_Previous_Report,Distance,AE_Consumption_HFO,"
        f"Reefer_Work,Reefer_SFOC\n{IMO},2025-03-01,12:00,24,300,25,10000,190\n"
    )
    imported(company, {"ships.csv": SHIPS, "log.csv": log})
    outcome = figures(IMO)
    assert outcome.cii.attained == near(25 * 3.114e6 / (82_000 * 300))
    assert outcome.cii.corrected == near((25 - 0.69 * 1.9) * 3.114e6 / (82_000 * 300))
    assert (outcome.result, outcome.ets, "no-stops" in codes(outcome)) == (None, None, True)
