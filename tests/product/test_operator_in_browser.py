from playwright.sync_api import expect

from tests.support.figures import FAME, HFO, LIMIT, hfo_balance_g, pdf_text, penalty_of


def link(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def save(page):
    page.get_by_role("button", name="Save", exact=True).click()


def test_from_a_new_ship_to_its_pdf(page_of):
    page = page_of("Operator")
    link(page, "Add ship")
    page.get_by_label("IMO number").fill("IMO 1234567")
    page.get_by_label("Name").fill("Test Ship")
    page.get_by_label("Type*").select_option(label="Bulk carrier")
    page.get_by_label("Flag").select_option(label="Malta")
    page.get_by_label("Gross tonnage").fill("30000")
    save(page)
    ship_page = page.url

    link(page, "Add voyage")
    page.locator("[name=from_port]").press_sequentially("Genoa")
    expect(page.locator("#id_from_port-ports option").first).to_have_attribute(
        "value", "Genova (ITGOA)"
    )
    page.locator("[name=to_port]").fill("NLRTM")
    page.get_by_label("Departure (UTC)").fill("2025-03-01T08:00")
    page.get_by_label("Arrival (UTC)").fill("2025-03-12T08:00")
    page.locator("[name=parts-0-fuel]").select_option("hfo")
    page.locator("[name=parts-0-mass_t]").fill("1000")
    save(page)
    entry_page = page.locator("tbody a").first.get_attribute("href")

    page.goto(ship_page)
    link(page, "2025")
    year_page = page.url
    expect(page.locator(".tiles")).to_contain_text(f"{penalty_of(hfo_balance_g(1000)):,.0f}")

    page.goto(ship_page)
    link(page, "Add delivery note")
    page.get_by_label("Note number").fill("B100-1")
    page.get_by_label("Delivered (UTC)").fill("2025-02-28T08:00")
    page.locator("[name=parts-0-fuel]").select_option("biodiesel")
    page.locator("[name=parts-0-mass_t]").fill("20")
    page.locator("[name=parts-0-e]").fill("14,9")
    page.locator("[name=parts-0-certificate]").fill("POS-1")
    save(page)

    watcher = page_of("Operator")
    watcher.goto(year_page)
    page.goto(f"{entry_page}edit/")
    page.get_by_role("button", name="Add fuel line").click()
    page.locator("[name=parts-1-note]").select_option(label="B100-1")
    page.locator("[name=parts-1-mass_t]").fill("20")
    save(page)

    energy_mj = 1000 * 40_500 + 20 * 37_000
    intensity = (1000 * 40_500 * HFO + 20 * 37_000 * FAME) / energy_mj
    penalty = f"{penalty_of((LIMIT - intensity) * energy_mj, intensity):,.0f}"
    expect(watcher.locator(".tiles")).to_contain_text(penalty)

    watcher.get_by_role("button", name="Prepare PDF statement").click()
    with watcher.expect_download() as download:
        link(watcher, "Download PDF statement")
    assert f"EUR {penalty}" in pdf_text(download.value.path().read_bytes())[0]
