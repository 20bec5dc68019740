"""axe-core finds nothing on the main pages, and none is wider than a phone."""

from axe_playwright_python.base import AXE_SCRIPT

DESKTOP, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
# The whole result, with every rule that passed, is slow to fetch from the browser.
VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(result => result.violations)"
FLEET_PAGES = [
    "/",
    "/fleet/2026/forecast/",
    "/ships/",
    "/pools/1/",
    "/imports/",
    "/fleet/2025/filings/",
]
YEAR_PAGES = ["", "voyages/", "cii/", "ets/", "gaps/", "forecast/", "review/", "settle/"]
YEAR_PAGES += ["filings/", "filings/fueleu-report/"]
SHIP_PAGES = ["", "years/", "delivery-notes/", "delivery-notes/add/"]


def faults_of(page, address):
    assert page.goto(address).ok, address
    page.evaluate(AXE_SCRIPT)
    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        where = f"{address} at {size['width']} px"
        for violation in page.evaluate(VIOLATIONS):
            elements = [node["html"] for node in violation["nodes"][:3]]
            yield f"{where}: {violation['id']} in {elements}"
        if page.evaluate("document.documentElement.scrollWidth") > size["width"]:
            yield f"{where}: the page scrolls sideways"


def test_the_main_pages(page_of):
    operator, verifier = page_of("Operator"), page_of("Verifier")
    addresses = FLEET_PAGES + [f"/ships/1/{page}" for page in SHIP_PAGES]
    addresses += [f"/ships/1/2025/{page}" for page in YEAR_PAGES]
    faults = [fault for address in addresses for fault in faults_of(operator, address)]

    submission = verifier.locator("main a[href*='/submission/'][href$='/change/']").first
    for address in (verifier.url, submission.get_attribute("href")):
        faults += faults_of(verifier, address)
    assert not faults, "\n".join(faults)

    operator.goto("/ships/1/overview/")
    assert operator.locator("main strong").first.bounding_box()["y"] < PHONE["height"] * 0.6
