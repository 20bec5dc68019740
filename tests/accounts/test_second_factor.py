"""A company or a verifier requires a second factor."""

import pytest
from allauth.mfa.models import Authenticator
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django.utils.timezone import now

from fueleu.accounts.models import ApiToken, Company, Role, TrailEntry, Verifier
from fueleu.accounts.second_factor.requirement import carry_on_without_factor
from fueleu.accounts.tokens import issue
from reports.models import ShipYear, VerificationFile
from tests.access.table import every_url
from tests.support import records
from tests.support.sign_in import PASSWORD, code_of, enrol, path_of, with_password

NEEDED = reverse("second-factor-needed")


@pytest.fixture
def required(company):
    Company.objects.filter(pk=company.pk).update(requires_second_factor=True)


def is_held_back(browser):
    return path_of(browser.get("/companies/", follow=True)) == NEEDED


def test_only_signing_in_and_enrolling_are_open_without_one(
    required, ship, administrator, browser_of
):
    browser, reached = browser_of(administrator), set()
    for url in every_url(ship):
        ids = [11111 if str(arg).startswith("{") else arg for arg in url.args]
        response = browser.get(reverse(url.name, args=ids))
        if url.name.startswith("api:"):
            is_stopped = response.status_code == 403 and "second factor" in response.text
        else:
            is_stopped = response.headers.get("Location", "").startswith(NEEDED)
        if not is_stopped:
            reached.add(url.name)
    assert {name for name in reached if "reset_password" not in name} == {
        *("second-factor-needed", "mfa_activate_totp", "mfa_reauthenticate"),
        *("account_reauthenticate", "account_logout", "health"),
        *("openid_connect_login", "openid_connect_callback", "sso-confirm"),
    }


def test_it_binds_everyone_who_sees_the_company_and_no_one_else(
    required, manager, verifier, administrator, rival, browser_of
):
    assert [is_held_back(browser_of(one)) for one in (manager, verifier)] == [True, True]
    for person in (administrator, rival):
        assert names_of_companies(browser_of(person)) == ["Rival Shipping"]


def test_a_verifiers_binds_only_its_staff(manager, verifier, administrator, browser_of):
    page = reverse("verifier-second-factor", args=[verifier.verifier_id])
    browser = with_password(verifier)
    enrol(browser)
    browser.post(page, {"do": "require"})
    people = [verifier, administrator, manager]
    assert [is_held_back(browser_of(one)) for one in people] == [True, False, False]
    assert browser.post(page, {"do": "lift"}).status_code == 403
    assert Verifier.objects.get().requires_second_factor
    assert TrailEntry.objects.first().action == "second factor required"


def test_the_user_is_led_to_enrol_and_cannot_undo_it(required, manager):
    browser = with_password(manager)
    page = browser.get("/", follow=True).text
    assert "Test Shipping requires" in page
    assert reverse("mfa_activate_totp") in page
    assert browser.get("/", headers={"HX-Request": "true"})["HX-Redirect"].startswith(NEEDED)
    enrol(browser)
    assert not is_held_back(browser)
    assert "requires a second factor" in browser.post(reverse("mfa_deactivate_totp")).text
    assert Authenticator.objects.filter(type="totp").exists()

    Company.objects.update(requires_second_factor=False)
    browser.post(reverse("mfa_deactivate_totp"))
    assert not Authenticator.objects.exists()


def test_a_session_older_than_the_factor_must_enter_a_code(required, manager):
    older = with_password(manager)
    older.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = enrol(with_password(manager))
    for name in ("home", "mfa_view_recovery_codes", "mfa_activate_totp"):
        assert path_of(older.get(reverse(name), follow=True)) == NEEDED
    older.post(reverse("mfa_reauthenticate"), {"code": code_of(secret, 1)})
    assert not is_held_back(older)


def test_a_recovery_code_counts(required, manager):
    enrol(with_password(manager))
    code = Authenticator.objects.get(type="recovery_codes").wrap().get_unused_codes()[0]
    browser = with_password(manager)
    browser.post(reverse("mfa_authenticate"), {"code": code})
    assert path_of(browser.get("/companies/", follow=True)) == "/companies/"


def test_the_manager_sees_who_lacks_one_and_needs_their_own_first(company, manager):
    editor = records.member(company, Role.EDITOR)
    page, browser = reverse("company-second-factor", args=[company.pk]), with_password(manager)
    assert "your own second factor first" in browser.post(page, {"do": "require"}).text
    assert not Company.objects.get().requires_second_factor

    enrol(browser)
    shown = browser.post(page, {"do": "require"}, follow=True).context["factors"]
    assert [(person, bool(factor)) for person, factor in shown] == [
        (editor, False),
        (manager, True),
    ]
    assert TrailEntry.objects.first().changes() == [("requires second factor", False, True)]

    # A script may send back what it has read, but cannot lift the requirement.
    address = f"/api/v1/companies/{company.pk}/"
    body = browser.get(address).json() | {"requires_second_factor": False}
    assert browser.put(address, body, "application/json").status_code == 200
    assert Company.objects.get().requires_second_factor


def test_a_token_waits_for_its_owners_factor(required, company, manager, rival):
    elsewhere = rival.memberships.get().company
    elsewhere.members.create(user=manager, role=Role.VIEWER)
    for_all = issue(ApiToken(user=manager))
    for_it = issue(ApiToken(user=manager, company=company))

    def ask_with(secret):
        return Client().get("/api/v1/companies/", headers={"Authorization": f"Bearer {secret}"})

    refusal = ask_with(for_it)
    assert refusal.status_code == 403
    assert "Test Shipping requires a second factor" in refusal.text
    assert ask_with(for_all).json()["count"] == 1
    enrol(with_password(manager))
    assert [ask_with(one).json()["count"] for one in (for_it, for_all)] == [1, 2]


def test_a_reset_is_recorded_and_stops_the_lost_phones_session(
    required, company, manager, administrator, mails
):
    phone, office = with_password(manager), with_password(administrator)
    enrol(phone)
    enrol(office)
    data = {"action": "reset_second_factor", "_selected_action": manager.pk}
    assert mails(lambda: office.post("/admin/accounts/user/", data)) == [manager.email]
    entry = TrailEntry.objects.filter(company=company).first()
    assert (entry.action, entry.by) == ("second factor removed", administrator.email)

    enrol(with_password(manager))
    assert is_held_back(phone)


def test_a_command_resets_the_only_administrators(administrator, monkeypatch):
    monkeypatch.setattr("fueleu.web.commands.prepare_database", lambda: None)
    enrol(with_password(administrator))
    call_command("reset_second_factor", administrator.email.upper())
    assert not Authenticator.objects.exists()
    assert TrailEntry.objects.first().by == "command line"
    with pytest.raises(CommandError, match="has no authenticator app"):
        call_command("reset_second_factor", administrator.email)
    with pytest.raises(CommandError, match="no account"):
        call_command("reset_second_factor", "nobody@test.example")


def names_of_companies(browser, **options):
    return [one["name"] for one in browser.get("/api/v1/companies/", **options).json()["results"]]


@pytest.mark.parametrize("role", ["manager", "verifier", "administrator"])
def test_a_strangers_requirement_closes_only_the_strangers_company(role, request, company, rival):
    person, theirs = request.getfixturevalue(role), rival.memberships.get().company
    ship = records.ship(theirs)
    if role == "manager":
        theirs.members.create(user=person, role=Role.VIEWER)
    Company.objects.filter(pk=theirs.pk).update(
        requires_second_factor=True, verifier=company.verifier
    )
    browser = with_password(person)
    bearer = {"Authorization": f"Bearer {issue(ApiToken(user=person))}"}

    assert names_of_companies(browser) == ["Test Shipping"]
    assert names_of_companies(Client(), headers=bearer) == ["Test Shipping"]
    assert browser.get(ship.get_absolute_url()).status_code == 404
    if person.is_superuser:
        assert browser.get(reverse("admin:ships_ship_release", args=[ship.pk])).status_code == 404
    for page in ("/companies/", "/admin/")[: 1 + person.is_staff]:
        assert "Rival Shipping is hidden from you" in browser.get(page).text
    assert reverse("mfa_activate_totp") in browser.get(NEEDED).text

    enrol(browser)
    assert names_of_companies(browser) == ["Rival Shipping", "Test Shipping"]
    assert names_of_companies(Client(), headers=bearer) == ["Rival Shipping", "Test Shipping"]
    assert "is hidden from you" not in browser.get("/companies/").text


def test_a_closed_company_takes_its_verifiers_working_papers_with_it(
    required, ship, verifier, rival
):
    Company.objects.update(verifier=verifier.verifier)
    year = ShipYear.objects.create(ship=ship, company=ship.company, year=2025, computed_at=now())
    VerificationFile.objects.create(ship_year=year, verifier=verifier.verifier)
    assert VerificationFile.objects.for_user(verifier).exists()
    assert carry_on_without_factor(verifier)
    assert not VerificationFile.objects.for_user(verifier).exists()
