from playwright.sync_api import expect


def test_forms_show_what_applies_and_keep_what_was_sent(page_of):
    page = page_of("Operator")
    page.goto("/ships/1/delivery-notes/add/")
    fuel, proof = page.locator("[name=parts-0-fuel]"), page.locator("[name=parts-0-proof]")
    fuel.select_option("vlsfo")
    expect(proof).to_be_hidden()
    expect(page.get_by_text("Proof, for a fuel that is not fossil")).to_be_hidden()

    fuel.select_option("biodiesel")
    proof.set_input_files({"name": "pos.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1"})
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_label("Use pos.pdf")).to_be_checked()
    fuel.select_option("vlsfo")
    expect(proof).to_be_visible()  # What will be sent is never hidden.

    page.goto("/ships/1/certificates/add/")
    call = page.locator("[name=stop] option").nth(2)
    page.locator("[name=stop]").select_option(index=2)
    arrival = call.inner_text().strip().partition(" on ")[2].replace(" ", "T")
    expect(page.locator("[name=arrival]")).to_have_value(arrival)


def test_a_pasted_control_character_is_pointed_out_before_the_form_is_sent(page_of):
    page = page_of("Operator")
    page.goto("/ships/1/delivery-notes/add/")
    number, save = (
        page.locator("[name=number]"),
        page.get_by_role("button", name="Save", exact=True),
    )
    number.fill("BDN\x0b-7")
    save.click()
    expect(number).to_be_focused()
    assert number.evaluate("field => field.validationMessage").startswith("Character 4 is")

    page.keyboard.press("Delete")
    save.click()
    expect(page.locator(".is-invalid").first).to_be_visible()  # The server asks for the rest.
    expect(number).to_have_value("BDN-7")
