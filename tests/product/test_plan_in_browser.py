from playwright.sync_api import expect

from tests.product.test_operator_in_browser import link
from tests.product.test_settlement_in_browser import press


def test_from_plan_to_drafted_pool(page_of):
    page = page_of("Operator")
    link(page, "Pools")
    link(page, "Demo pool 2025")
    press(page, "Delete pool")

    link(page, "Fleet")
    link(page, "Cheapest plan")
    page.get_by_label("Banked surplus is worth").fill("150")
    press(page, "Find the cheapest plan")
    expect(page.locator(".tiles")).to_contain_text("No cheaper plan exists")
    expect(page.get_by_role("row", name="Aurora Trader")).to_contain_text("Pool: +1,113.794 t")

    press(page, "Draft the pool and requests")
    expect(page.locator("h1")).to_contain_text("pool 2025")
    press(page, "Confirm allocation")
    expect(page.locator("h1")).to_contain_text("With the verifier")
