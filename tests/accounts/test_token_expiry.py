import pytest
from django.test import Client

from fueleu.accounts.models import ApiToken


def ask_with(secret):
    return Client().get("/api/v1/ships/", headers={"Authorization": f"Bearer {secret}"})


def test_a_token_works_until_it_expires_and_then_says_so(set_clock, manager, browser_of):
    set_clock("2026-01-10 08:00")
    made = browser_of(manager).post("/accounts/tokens/", {"name": "S", "days": 30}, "multipart")
    secret = made.context["secret"]

    set_clock("2026-02-09 07:59")
    assert ask_with(secret).status_code == 200
    assert "Expired" not in browser_of(manager).get("/accounts/tokens/").text

    set_clock("2026-02-09 08:00")
    refusal = ask_with(secret)
    assert (refusal.status_code, refusal.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert "expired on 2026-02-09 at 08:00 UTC" in refusal.json()["detail"]
    assert "Expired" in browser_of(manager).get("/accounts/tokens/").text


def test_a_token_made_without_a_lifetime_never_expires(web, set_clock):
    secret = web.post("/accounts/tokens/", {"name": "Script"}).context["secret"]
    set_clock("2099-01-01 00:00")
    assert ask_with(secret).status_code == 200


@pytest.mark.parametrize("days", ["0", "-7", "soon", "9" * 20])
def test_a_lifetime_that_is_not_offered_is_refused(web, days):
    assert "valid choice" in web.post("/accounts/tokens/", {"name": "S", "days": days}).text
    assert not ApiToken.objects.exists()
