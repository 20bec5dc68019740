from playwright.sync_api import expect

from reports.demo.seed import COMPANY
from tests.product.test_operator_in_browser import link
from tests.product.test_settlement_in_browser import press
from tests.support.figures import hfo_balance_g, pdf_text
from tests.support.filings import OF_A_SHIP

IMO = "1234567"
SHIPS = f"""\
imo,name,type,flag,gross_tonnage,deadweight,{",".join(OF_A_SHIP)}
{IMO},Blue Tern,Bulk carrier,MT,44000,82000,{",".join(f'"{cell}"' for cell in OF_A_SHIP.values())}
"""
LOG = """\
IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,Time_Since_Previous_Report,Distance,ME_Consumption_HFO
{imo},2025-01-01,00:00,NLRTM,GRPIR,Departure,CargoOperations,,,
{imo},2026-01-01,00:00,NLRTM,GRPIR,Arrival,CargoOperations,8760,2900,{tonnes}
"""


def tab(page, name):
    page.get_by_label("Verification file").get_by_role("link", name=name).click()


def submit(operator, demo, tonnes):
    (demo.folder / "ships.csv").write_text(SHIPS)
    (demo.folder / "log.csv").write_text(LOG.format(imo=IMO, tonnes=tonnes))
    demo.run("import", "--company", COMPANY, "ships.csv", "log.csv")
    link(operator, "Ships")
    link(operator, "Blue Tern")
    link(operator, "Submit and settle")
    if (reason := operator.get_by_label("Reason for this new version")).count():
        reason.fill("The fuel is corrected.")
    press(operator, "Submit 2025")


def test_from_the_queue_to_the_issued_report(page_of, demo):
    operator, verifier, reviewer = map(page_of, ("Operator", "Verifier", "Reviewer"))
    submit(operator, demo, 1000)

    verifier.reload()
    link(verifier, "Blue Tern 2025, version 1")
    press(verifier, "Start the verification")
    tab(verifier, "Risk")
    press(verifier, "Confirm the risk analysis")
    tab(verifier, "Sample")
    press(verifier, "Draw the sample")
    link(verifier, "Check the next item")
    verifier.get_by_label("Fuel: 1,000 t, or rightly").fill("1100")
    verifier.keyboard.press("Enter")
    tab(verifier, "Register")
    expect(verifier.get_by_text("cannot be verified as satisfactory")).to_be_visible()
    tab(verifier, "Report")
    verifier.get_by_label("Remarks; needed to return it").fill("Correct the fuel.")
    press(verifier, "Return")

    operator.reload()
    expect(operator.locator("main")).to_contain_text("understated by 100")
    operator.get_by_label("Your answer").fill("A day tank was left out.")
    press(operator, "Send answer")
    submit(operator, demo, 1100)

    link(verifier, "Home")
    link(verifier, "Blue Tern 2025, version 2")
    tab(verifier, "Sample")
    link(verifier, "Check the next item")
    press(verifier, "Agrees")
    tab(verifier, "Register")
    press(verifier, "Close as corrected")
    tab(verifier, "Checks")
    while (waiting := verifier.locator("details[open] textarea")).count():
        waiting.first.fill("Traced to the log.")
        with verifier.expect_navigation():
            verifier.locator("details[open] button").first.click()
    tab(verifier, "Site visit")
    verifier.get_by_label("Visit", exact=True).select_option("physical")
    verifier.get_by_label("Day of the visit").fill("2026-02-01")
    verifier.get_by_label("Place").fill("The company's office")
    press(verifier, "Save the visit")
    tab(verifier, "Conclusion")
    verifier.get_by_label("Report's reference").fill("VR-2025-1")
    verifier.get_by_label("Monitoring plan").fill("Version 1, assessed on paper")
    verifier.get_by_label("Changes to the plan").fill("None")
    press(verifier, "Save the draft report")
    expect(verifier.locator("#left")).to_have_count(0)
    expect(verifier.locator("#review")).to_contain_text("A colleague who has not must")

    reviewer.goto(verifier.url)
    press(reviewer, "Approve the file")
    verifier.reload()
    press(verifier, "Issue the report")

    operator.reload()
    texts = []
    for name in ("Verification report VR-2025-1", "Compliance balance"):
        with operator.expect_download() as download:
            link(operator, name)
        texts.append(" ".join(pdf_text(download.value.path().read_bytes())))
    assert "verified as satisfactory" in texts[0]
    assert "It was corrected." in texts[0]
    assert f"{-hfo_balance_g(1100) / 1e6:,.6f}" in texts[1]
    assert "DRAFT" not in "".join(texts)
