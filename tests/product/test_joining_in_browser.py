import re

from playwright.sync_api import expect

from tests.support.figures import hfo_balance_g, penalty_of
from tests.support.files import IMO, SHIPS

# Rotterdam to Piraeus and back, each half a year, with a day in port between.
LOG = f"""\
IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,Time_Since_Previous_Report,Distance,ME_Consumption_HFO,AE_Consumption_HFO
{IMO},2026-01-01,00:00,NLRTM,GRPIR,Departure,CargoOperations,,,,
{IMO},2026-07-01,00:00,NLRTM,GRPIR,Arrival,CargoOperations,4344,2900,1900,100
{IMO},2026-07-02,00:00,GRPIR,NLRTM,Departure,CargoOperations,24,0,,5
{IMO},2027-01-01,00:00,GRPIR,NLRTM,Arrival,CargoOperations,4392,2900,1895,100
"""
TONNES, PRICE = 4000, 80


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_from_an_empty_installation_to_the_cost_of_2026(chromium, migrated, tmp_path):
    (ships := tmp_path / "ships.csv").write_text(SHIPS)
    (log := tmp_path / "log.csv").write_text(LOG)
    with migrated.serving():
        page = chromium.new_page(base_url=migrated.address)
        page.set_default_timeout(60_000)
        page.goto(re.search(r"first account: (\S+)", migrated.said)[1])
        page.get_by_label("E-mail address").fill("manager@new.example")
        page.get_by_label("Password").fill("a long new password")
        page.get_by_label("Company").fill("New Shipping")
        press(page, "Create account")

        page.get_by_role("link", name="Import your ships and their logs").first.click()
        page.get_by_label("Files").set_input_files([ships, log])
        press(page, "Check the files")
        press(page, "Import these records")
        page.get_by_role("link", name="See the fleet").wait_for()

        page.goto("/")
        expect(page.locator(".cost")).to_be_visible()
        page.get_by_role("link", name="Record each ship's position").first.click()
        page.get_by_label("Year settled elsewhere").fill("2025")
        page.get_by_label("Years in a row with a penalty").fill("1")
        page.get_by_label("Document of Compliance number").fill("DOC-2025-1")
        press(page, "Save")

        page.goto("/fleet/2026/")
        penalty = round(1.1 * penalty_of(hfo_balance_g(TONNES)))  # The second year running.
        expect(page.locator(".cost-total")).to_contain_text(f"At least EUR {penalty:,}")
        page.get_by_label("What does New Shipping pay for EU ETS").fill(str(PRICE))
        press(page, "Use this price")
        # From 2026 the ETS has all three gases, and no phase-in.
        allowances = round(TONNES * (3.114 + 28 * 0.00005 + 265 * 0.00018)) * PRICE
        expect(page.locator(".cost-total")).to_contain_text(f"EUR {penalty + allowances:,}")
        expect(page.locator(".cost-total")).to_contain_text("Cost of 2026")
        expect(page.locator("main")).not_to_contain_text("Record each ship's position")
