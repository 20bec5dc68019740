import pytest
from django.core.exceptions import PermissionDenied

from fueleu.accounts.models import ApiToken, Role, TrailEntry, User
from fueleu.accounts.services import first_account_path
from fueleu.web.scoping import Access
from tests.support import records

PASSWORD = "a long enough phrase"


def test_the_first_account_link_works_once(client, db):
    address = first_account_path()
    assert client.get(address[:-3] + "xx/").status_code == 404
    client.post(address, {"email": "First@Test.example", "password": PASSWORD, "company": "Mine"})
    user = User.objects.get(email="first@test.example", is_superuser=True)
    assert user.memberships.get().role == Role.MANAGER
    assert "Import your ships" in client.get("/").text
    assert client.get(address).status_code == 404


@pytest.mark.parametrize(
    ("role", "granted"),
    [
        (Role.VIEWER, {Access.VIEW}),
        (Role.EDITOR, {Access.VIEW, Access.EDIT}),
        (Role.MANAGER, {Access.VIEW, Access.EDIT, Access.MANAGE}),
    ],
)
def test_what_each_role_may_do(company, role, granted):
    user = records.member(company, role)
    assert {access for access in Access if company.allows(user, access)} == granted


def test_the_verifier_reads_and_reviews_but_never_its_own_company(company, verifier, manager):
    assert {a for a in Access if company.allows(verifier, a)} == {Access.VIEW, Access.REVIEW}
    manager.verifier = verifier.verifier
    assert not company.allows(manager, Access.REVIEW)


def test_the_verifiers_staff_cannot_join_its_client(api, company, verifier):
    body = {"company": company.pk, "email": verifier.email, "role": "editor"}
    assert "cannot be members" in api.post("/api/v1/members/", body).text


def test_the_last_manager_stays(api, manager):
    address = f"/api/v1/members/{manager.memberships.get().pk}/"
    assert "only manager" in api.delete(address).text
    assert "only manager" in api.patch(address, {"role": "viewer"}).text


def test_a_token_is_hashed_scoped_and_revocable(web, manager, company, ship, rival):
    elsewhere = rival.memberships.get().company
    elsewhere.members.create(user=manager, role=Role.MANAGER)
    records.ship(elsewhere)
    secret = web.post("/accounts/tokens/", {"name": "Script", "company": company.pk}).context[
        "secret"
    ]
    assert secret not in str(ApiToken.objects.values())
    bearer = {"headers": {"Authorization": f"Bearer {secret}"}}

    assert [row["id"] for row in web.get("/api/v1/ships/", **bearer).json()["results"]] == [ship.pk]
    assert web.delete(f"/api/v1/ships/{ship.pk}/", **bearer).status_code == 403
    web.post(f"/accounts/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert web.get("/api/v1/ships/", **bearer).status_code == 401


def test_the_trail_has_who_before_and_after_and_cannot_be_changed(api, ship, manager):
    api.patch(f"/api/v1/ships/{ship.pk}/", {"name": "Renamed"})
    entry = TrailEntry.objects.first()
    assert (entry.by, entry.changes()) == (manager.email, [("name", "Test Ship", "Renamed")])
    for change in (entry.save, entry.delete, TrailEntry.objects.all().delete):
        with pytest.raises(PermissionDenied):
            change()
