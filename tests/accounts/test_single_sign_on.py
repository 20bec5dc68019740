import base64
import hashlib
import socket
import time
from urllib.parse import parse_qsl, urlsplit

import flask
import pytest
from allauth.socialaccount.models import SocialAccount
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import reverse
from oidc_provider_mock import run_server_in_thread

from fueleu.accounts.models import ApiToken, Company, TrailEntry, User
from fueleu.accounts.sso.config import providers_from
from fueleu.accounts.tokens import issue
from tests.support import records
from tests.support.identity_provider import answer, environment_of, leave, through_provider
from tests.support.sign_in import PASSWORD, code_of, enrol, path_of, with_password

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")  # The provider's own.
ADDRESS = "ann@office.example"
NEEDED = reverse("second-factor-needed")


@pytest.fixture(scope="module")
def server():
    with pytest.MonkeyPatch.context() as patch, run_server_in_thread() as running:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # The provider's leave to use http.
        running.issuer = f"http://localhost:{running.server_port}"
        yield running


@pytest.fixture
def configure(server, settings, db):
    def with_options(issuer=server.issuer, **options):
        settings.OIDC_PROVIDERS = providers_from(
            environment_of("office", issuer, **{"domains": "office.example"} | options)
            | environment_of("other", issuer, domains="other.example")
        )

    with_options()
    return with_options


@pytest.fixture
def ann(configure, company):
    """Added as a member, with no password."""
    user = User.objects.create_user(ADDRESS)
    company.members.create(user=user, role="manager")
    return user


def signed_in(browser):
    return User.objects.filter(pk=browser.session.get("_auth_user_id")).first()


def opens(address, subject="one", **more):
    """The account that a new browser gets."""
    through_provider(browser := Client(), address, subject, **more)
    return signed_in(browser)


def test_nothing_shows_without_a_provider(client, db):
    assert "Sign in with" not in client.get(reverse("account_login")).text


def test_an_invited_person_signs_in_and_reaches_the_page_they_asked_for(client, ann):
    link = ann.invitation_path()
    page = client.get("/companies/", follow=True)
    assert "Sign in with Office" in page.text
    assert "Sign in with Office" in Client().get(link, follow=True).text

    page = through_provider(client, "Ann@Office.example", form={"next": "/companies/"})
    assert (signed_in(client), path_of(page)) == (ann, "/companies/")
    assert client.session.get_expiry_age() <= 12 * 3600
    assert TrailEntry.objects.first().action == "single sign-on linked"
    assert "no longer works" in Client().get(link, follow=True).text


def test_it_does_not_lead_to_another_site(client, ann):
    url = leave(client, next="//elsewhere.example/")
    assert client.get(answer(url, "one", {"email": ADDRESS, "email_verified": True})).url == "/"


def test_the_code_is_bound_to_the_browser_by_state_and_pkce(client, ann, server, monkeypatch):
    app, verifiers = server.app, []
    issue_token = app.view_functions["oidc-provider-mock.issue_token"]

    def watched():
        verifiers.append(flask.request.form["code_verifier"])
        return issue_token()

    monkeypatch.setitem(app.view_functions, "oidc-provider-mock.issue_token", watched)
    url = leave(client)
    back = answer(url, "one", {"email": ADDRESS, "email_verified": True})
    assert "another browser" in Client().get(back).text
    assert client.get(back).status_code == 302
    assert client.get(back).status_code == 400

    asked = dict(parse_qsl(urlsplit(url).query))
    challenge = base64.urlsafe_b64encode(hashlib.sha256(verifiers[0].encode()).digest())
    assert asked["code_challenge_method"] == "S256"
    assert asked["code_challenge"] == challenge.decode().rstrip("=")


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ({"email": "stranger@office.example"}, "There is no account"),
        ({"email": "verifier@test.example"}, "There is no account"),
        ({"email_verified": False}, "is verified"),
        ({"email_verified": None}, "is verified"),
        ({"email": None}, "no usable e-mail address"),
        ({"email": "ann\0@office.example"}, "no usable e-mail address"),
        ({"email": [ADDRESS]}, "no usable e-mail address"),
    ],
)
def test_who_is_refused(client, ann, claims, reason):
    users = User.objects.count()
    page = through_provider(client, ann, **claims)
    assert (page.status_code, signed_in(client)) == (403, None)
    assert reason in page.text
    assert (User.objects.count(), SocialAccount.objects.count()) == (users, 0)


def test_a_provider_keeps_to_its_domains(ann, configure):
    assert opens(ann, key="other") is None
    assert opens(ann) == ann
    configure(domains="sub.office.example")
    assert opens(ann) is None


def test_an_administrator_needs_the_setting_even_after_being_linked(ann, configure):
    assert opens(ann) == ann
    User.objects.filter(pk=ann.pk).update(is_superuser=True)
    assert opens(ann) is None
    configure(administrators="on")
    browser = Client()
    form = {"next": browser.get("/admin/", follow=True).context["redirect_field_value"]}
    assert path_of(through_provider(browser, ann, form=form)) == "/admin/"


def test_entra_id_has_no_claim_of_verification(ann, configure):
    configure(trust_addresses="on")
    assert opens(ann, email_verified=False) is None
    assert opens(ann, email_verified=None) == ann


def test_the_address_may_come_only_as_user_info(ann, server, monkeypatch):
    info = {"sub": "one", "email": ADDRESS, "email_verified": True}
    monkeypatch.setitem(server.app.view_functions, "oidc-provider-mock.userinfo", lambda: info)
    assert opens(ann, email=None, email_verified=None) == ann


def test_google_names_the_workspace_in_a_claim(ann, configure):
    configure(require="hd=office.example")
    assert opens(ann) is None
    assert opens(ann, hd="office.example") == ann
    assert opens(ann, hd="other.example") is None


def test_later_sign_ins_go_by_subject(ann, administrator, browser_of):
    bob = User.objects.create_user("bob@office.example")
    assert opens(ann, "s" * 255) == ann
    assert opens(bob, "s" * 255) == ann
    assert opens(ann, "a successor") is None

    data = {"action": "unlink_providers", "_selected_action": ann.pk}
    browser_of(administrator).post("/admin/accounts/user/", data, format="multipart")
    assert opens(ann, "a successor") == ann


def test_a_subject_of_a_new_issuer_is_someone_else(ann, configure, server):
    bob = User.objects.create_user("bob@office.example")
    assert opens(ann, "1") == ann
    configure(issuer=server.issuer.replace("localhost", "127.0.0.1"))
    assert (opens(bob, "1"), opens(ann, "2")) == (bob, ann)


def test_a_deactivated_user_stays_out(ann):
    bob = User.objects.create_user("bob@office.example", is_active=False)
    assert opens(ann) == ann
    User.objects.filter(pk=ann.pk).update(is_active=False)
    assert (opens(ann), opens(bob, "two")) == (None, None)


@pytest.mark.parametrize("is_listening", [False, True], ids=["refuses", "is silent"])
def test_a_provider_that_is_down(client, ann, configure, settings, is_listening, caplog):
    back = answer(leave(client), "one", {})
    settings.SOCIALACCOUNT_REQUESTS_TIMEOUT = 0.05
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if is_listening:
            dead.listen()
        configure(issuer=f"http://127.0.0.1:{dead.getsockname()[1]}")
        pages = client.get(back), client.post(reverse("openid_connect_login", args=["office"]))
    for page in pages:
        assert (page.status_code, "could not be reached" in page.text) == (502, True)
    assert "provider office failed" in caplog.text
    assert signed_in(with_password(ann)) == ann


@pytest.mark.parametrize(
    ("view", "change"),
    [
        ("openid_config", lambda sent: "<html>"),
        ("openid_config", lambda sent: []),
        ("openid_config", lambda sent: {}),
        ("openid_config", lambda sent: sent | {"issuer": f"{sent['issuer']}/{{tenantid}}"}),
        ("openid_config", lambda sent: sent | {"authorization_endpoint": "javascript:1"}),
        ("userinfo", lambda sent: sent | {"sub": "another"}),
        ("issue_token", lambda sent: ({"error": "invalid_client"}, 401)),
        ("issue_token", lambda sent: sent | {"id_token": None}),
        ("issue_token", lambda sent: sent | {"id_token": "junk"}),
    ],
)
def test_an_answer_that_cannot_be_used(client, ann, server, monkeypatch, view, change):
    back = answer(leave(client), "one", {"email": ADDRESS, "email_verified": True})
    views, name = server.app.view_functions, f"oidc-provider-mock.{view}"
    original = views[name]
    monkeypatch.setitem(views, name, lambda: change(original().json))
    assert (client.get(back).status_code, signed_in(client)) == (502, None)


@pytest.mark.parametrize(("error", "status"), [("access_denied", 403), ("server_error", 502)])
def test_the_provider_says_no(client, ann, error, status):
    state = dict(parse_qsl(urlsplit(leave(client)).query))["state"]
    callback = reverse("openid_connect_callback", args=["office"])
    assert client.get(callback, {"state": state, "error": error}).status_code == status


def test_someone_without_a_password_confirms_at_the_provider_and_enrols(client, ann, monkeypatch):
    Company.objects.update(requires_second_factor=True)
    assert path_of(through_provider(client, ann, amr=["mfa"])) == NEEDED

    now = time.time
    monkeypatch.setattr(time, "time", lambda: now() + 600)
    page = client.get(reverse("mfa_activate_totp"), follow=True)
    assert path_of(page) == reverse("sso-confirm")
    assert "prompt=login" in leave(client)
    page = through_provider(client, ann, form={"next": page.context["next"]})
    assert path_of(page) == reverse("mfa_activate_totp")
    secret = enrol(client)

    browser = Client()
    assert path_of(through_provider(browser, ann)) == reverse("mfa_authenticate")
    assert signed_in(browser) is None
    page = browser.post(reverse("mfa_authenticate"), {"code": code_of(secret, 1)}, follow=True)
    assert (signed_in(browser), path_of(page)) == (ann, "/")


def test_the_providers_second_factor_counts_only_by_setting_and_claim(client, ann, configure):
    Company.objects.update(requires_second_factor=True)
    configure(second_factor="amr=mfa,otp")
    bearer = {"Authorization": f"Bearer {issue(ApiToken(user=ann))}"}
    ann.set_password(PASSWORD)
    ann.save()
    assert path_of(through_provider(Client(), ann, amr=["pwd"])) == NEEDED
    assert Client().get("/api/v1/ships/", headers=bearer).status_code == 403
    assert path_of(through_provider(client, ann, amr=["pwd", "mfa"])) == "/"
    assert Client().get("/api/v1/ships/", headers=bearer).status_code == 200

    # The password alone neither gets in nor adds a factor of its own.
    assert path_of(with_password(ann).get(reverse("mfa_activate_totp"), follow=True)) == NEEDED
    configure()
    assert path_of(client.get("/", follow=True)) == NEEDED


def test_passwords_turned_off(client, ann, configure, mailoutbox):
    earlier = with_password(ann)
    assert signed_in(earlier) == ann
    configure(passwords="off")
    assert path_of(earlier.get("/", follow=True)) == reverse("account_login")
    for address, password in (ADDRESS, PASSWORD), (ADDRESS, "wrong"), ("no@office.example", "x"):
        page = client.post(reverse("account_login"), {"login": address, "password": password})
        assert "signs in with Office" in page.text

    client.post(reverse("account_reset_password"), {"email": ADDRESS})
    records.send_mail()
    assert "Sign in with Office" in mailoutbox[-1].body
    assert "/reset/" not in mailoutbox[-1].body

    through_provider(client, ann)
    assert "no password here" in client.get(reverse("account_change_password"), follow=True).text
    administrator = User.objects.create_superuser("it@office.example")
    assert signed_in(with_password(administrator)) == administrator


def test_an_invitation_has_no_link_where_passwords_are_off(web, company, configure, mailoutbox):
    configure(passwords="off")
    member = {"email": ADDRESS, "role": "viewer"}
    page = web.post(reverse("membership-add", args=[company.pk]), member, follow=True)
    records.send_mail()
    assert "can now sign in with Office" in page.text
    assert "/invitation/" not in mailoutbox[-1].body
    link = User.objects.get(email=ADDRESS).invitation_path()
    assert "no longer works" in Client().get(link, follow=True).text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"domains": ""}, "FUELEU_OIDC_A_DOMAINS is missing"),
        ({"domain": "a.example"}, "FUELEU_OIDC_A_DOMAIN is not a setting"),
        ({"domains": "@a.example"}, "DOMAINS must be like"),
        ({"issuer": "http://id.example"}, "ISSUER must be an https"),
        ({"passwords": "maybe"}, "PASSWORDS must be on or off"),
        ({"second_factor": "on"}, "SECOND_FACTOR must be a claim"),
        ({"trust_addresses": "on"}, "TRUST_ADDRESSES needs a list"),
    ],
)
def test_a_wrong_setting_is_named(options, message):
    options = {"issuer": "https://id.example", "domains": "*"} | options
    with pytest.raises(ImproperlyConfigured, match=message):
        providers_from(environment_of("a", **options))
