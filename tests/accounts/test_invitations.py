import re

import pytest
from django.test import Client

from fueleu.accounts.models import TrailEntry, User, Verifier
from tests.support import records

PASSWORD = "a long enough phrase"
LINK = re.compile(r"/accounts/invitation/[\w-]+/[\w-]+/")


@pytest.fixture
def console_mail(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.console.EmailBackend"


@pytest.fixture
def invite(web, company):
    def post(**changes):
        usual = {"name": "New Body", "accreditation_number": "V-1", "email": "new@test.example"}
        return web.post(f"/companies/{company.pk}/invite-verifier/", usual | changes, follow=True)

    return post


@pytest.fixture
def add_member(web, company):
    address = f"/companies/{company.pk}/members/add/"
    return lambda email: web.post(address, {"email": email, "role": "editor"}, follow=True)


def accept(text):
    """Follows the link in the text, and returns the first page after signing in."""
    browser = Client()
    form = browser.get(LINK.search(text)[0]).url
    browser.post(form, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    credentials = {"login": "NEW@test.example", "password": PASSWORD}
    return browser.post("/accounts/login/", credentials, follow=True)


def is_dead(text):
    return "no longer works" in Client().get(LINK.search(text)[0], follow=True).text


def test_an_invited_verifier_chooses_a_password_from_a_mail(invite, company, mailoutbox):
    assert not LINK.search(invite().text)
    records.send_mail()
    [mail] = mailoutbox
    assert accept(mail.body).request["PATH_INFO"] == "/admin/"
    assert is_dead(mail.body)
    company.refresh_from_db()
    assert (company.verifier.accreditation_number, company.verifier.addresses()) == ("V-1", mail.to)
    assert TrailEntry.objects.filter(company=company, action="invited").exists()


def test_a_new_member_chooses_a_password_from_a_mail(add_member, company, mailoutbox):
    assert not LINK.search(add_member("new@test.example").text)
    records.send_mail()
    assert company.name in accept(mailoutbox[0].body).text


def test_without_a_mail_server_a_new_members_link_is_shown(console_mail, add_member, company):
    page = add_member("new@test.example").text
    assert "No mail was sent" in page
    assert company.name in accept(page).text


def test_the_link_of_an_account_that_existed_is_never_shown(console_mail, add_member, rival):
    assert rival.is_invited
    page = add_member(rival.email).text
    assert not LINK.search(page)
    assert "mailed" not in page


@pytest.mark.parametrize(
    ("changes", "refusal"),
    [
        ({"name": " test  VERIFICATION "}, "is here already"),
        ({"accreditation_number": "t-9"}, "is here already"),
        ({"email": "Outsider@test.example"}, "has an account already"),
        ({"email": "verifier@test.example"}, "has an account already"),
    ],
)
def test_nothing_that_exists_is_taken_over(invite, company, verifier, changes, refusal):
    Verifier.objects.update(accreditation_number="T-9")
    User.objects.create_user("outsider@test.example")
    assert refusal in invite(**changes).text
    assert list(User.objects.exclude(verifier=None)) == [verifier]
    assert Verifier.objects.get().clients.get() == company


def test_an_invitation_can_be_replaced_until_it_is_accepted(console_mail, invite):
    mistyped = invite(email="mistyped@test.example").text
    corrected = invite().text
    assert is_dead(mistyped)
    assert accept(corrected).request["PATH_INFO"] == "/admin/"
    assert "invited already" in invite(email="second@test.example").text
    assert Verifier.objects.get(name="New Body").addresses() == ["new@test.example"]


def test_an_invited_person_whom_another_company_added_is_not_replaced(invite, rival):
    invite()
    rival.memberships.get().company.members.create(user=User.objects.get(email="new@test.example"))
    assert "has an account already" in invite().text


def test_others_choose_an_invited_verifier_only_once_it_is_confirmed(invite, rival, browser_of):
    invite()
    invited, api = Verifier.objects.get(name="New Body"), browser_of(rival)
    address = f"/api/v1/companies/{rival.memberships.get().company_id}/"
    assert "New Body" not in api.get("/api/v1/verifiers/").text
    assert api.patch(address, {"verifier": invited.pk}).status_code == 400
    invited.invited_by.members.create(user=rival)
    assert "must confirm" in api.patch(address, {"verifier": invited.pk}).text
    Verifier.objects.update(is_listed=True)
    assert api.patch(address, {"verifier": invited.pk}).status_code == 200
