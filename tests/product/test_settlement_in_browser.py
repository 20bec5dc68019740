from playwright.sync_api import expect

from tests.product.test_operator_in_browser import link
from tests.support.figures import pdf_text


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_from_submission_to_the_issued_pdf(page_of, demo):
    operator, verifier = page_of("Operator"), page_of("Verifier")
    link(operator, "Ships")
    link(operator, "Aurora Trader")
    year_page = operator.url
    link(operator, "Submit and settle")
    press(operator, "Submit 2025")

    verifier.reload()
    link(verifier, "Aurora Trader 2025, version 1")
    verifier.get_by_label("About").select_option(index=1)
    verifier.get_by_label("Question").fill("Was cargo worked here?")
    press(verifier, "Send query")

    operator.reload()
    operator.get_by_label("Your answer").fill("Yes, 900 containers.")
    press(operator, "Send answer")

    verifier.reload()
    expect(verifier.locator("#queries")).to_contain_text("Yes, 900 containers.")
    press(verifier, "Close the query")
    verifier.get_by_label("Note, needed for a rejection").first.fill("Seen")
    verifier.keyboard.press("Enter")  # It must give no verdict, so all seven are still waiting.
    press(verifier, "Accept the 7 electricity delivery notes not yet reviewed")
    verifier.get_by_role("row", name="Certificate for").get_by_role("button", name="Accept").click()
    verifier.get_by_label("Reference of the verification report").fill("VR-1")
    press(verifier, "Verify")
    expect(verifier.locator(".messagelist")).to_contain_text("Verified.")

    link(operator, "Pools")
    link(operator, "Demo pool 2025")
    operator.get_by_role("row", name="Céfiro del Sur").get_by_role("button", name="Remove").click()
    operator.get_by_role("checkbox", name="Aurora Trader").check()
    press(operator, "Add to pool")
    press(operator, "Suggest an allocation")
    press(operator, "Confirm allocation")
    expect(operator.locator("h1")).to_contain_text("With the verifier")

    link(verifier, "Home")
    link(verifier, "Pool Demo pool 2025")
    press(verifier, "Verify")
    expect(operator.locator("h1")).to_contain_text("Verified")

    operator.goto(year_page)
    with operator.expect_download() as download:
        link(operator, "Download PDF statement")
    first, *rest = pdf_text(download.value.path().read_bytes())
    assert "EUR 0" in first
    assert "DRAFT" not in first
    assert "Received from the pool +1,113.794" in " ".join([first, *rest])
    assert "agrees" in demo.run("verify-statement", download.value.path()).stdout
