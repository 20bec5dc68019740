import re

import pytest
from django.urls import reverse

from tests.support import records
from tests.support.product import Product
from tests.support.sign_in import PASSWORD, code_of, enrol, with_password


@pytest.fixture
def sign_in(client, verifier):
    verifier.set_password(PASSWORD)
    verifier.save()

    def attempt(password=PASSWORD, address="/accounts/login/"):
        return client.post(address, {"login": verifier.email, "password": password}, follow=True)

    return attempt


@pytest.fixture
def secret(client, sign_in):
    sign_in()
    secret = enrol(client)
    client.logout()
    return secret


def test_the_admin_asks_for_the_second_factor_too(client, sign_in, secret):
    def is_in():
        return client.get("/admin/").status_code == 200

    client.post("/admin/login/", {"username": "verifier@test.example", "password": PASSWORD})
    assert not is_in()
    assert sign_in().request["PATH_INFO"] == reverse("mfa_authenticate")
    client.post(reverse("mfa_authenticate"), {"code": "wrong"})
    assert not is_in()
    client.post(reverse("mfa_authenticate"), {"code": code_of(secret)})
    assert is_in()


def test_the_admins_own_form_signs_no_one_in(secret, verifier, administrator):
    """It would ask for no code, and Django shows it to staff who are signed in already."""
    browser = with_password(administrator)
    browser.post("/admin/login/", {"username": verifier.email, "password": PASSWORD})
    assert browser.get("/admin/").context["user"] == administrator


def test_an_administrator_frees_someone_who_lost_their_device(
    sign_in, secret, verifier, administrator, browser_of
):
    data = {"action": "reset_second_factor", "_selected_action": verifier.pk}
    browser_of(administrator).post("/admin/accounts/user/", data, format="multipart")
    assert sign_in().request["PATH_INFO"] == "/admin/"


def test_guessing_is_throttled(sign_in):
    for _ in range(5):
        sign_in("a guess")
    assert "Too many failed" in sign_in().text


def test_a_reset_link_works_once(client, sign_in, verifier, mailoutbox):
    client.post(reverse("account_reset_password"), {"email": verifier.email})
    assert not mailoutbox
    records.send_mail()
    link = re.search(r"/accounts/password/reset/key/\S+", mailoutbox[0].body)[0]
    new = {"password1": "another long password", "password2": "another long password"}
    client.post(client.get(link).url, new)
    assert "Bad Token" in client.get(link, follow=True).text
    assert sign_in(new["password1"]).request["PATH_INFO"] == "/admin/"


def test_pages_allow_only_the_products_own_scripts_and_styles(web):
    policy = web.get("/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_an_https_address_passes_the_deployment_checks(tmp_path):
    product = Product(tmp_path, FUELEU_BASE_URL="https://fueleu.example")
    assert "no issues" in product.run("check", "--deploy", "--fail-level", "WARNING").stdout
