"""Each kind of record goes through the same validation from a page, the API and the admin."""

import pytest
from django.apps import apps
from django.urls import reverse

from fueleu.accounts.models import Membership, TrailEntry
from fueleu.web.records import Record
from reports.models import PlanTable
from ships.models import CompanyParticulars, Ship
from tests.support import records
from tests.support.every_record import KINDS

each_kind = pytest.mark.parametrize("kind", KINDS, ids=str)


def test_no_kind_is_left_out():
    models = {model for model in apps.get_models() if issubclass(model, Record)}
    # The filings' own pages edit these two, and are tested with the filings.
    assert models - {PlanTable, CompanyParticulars} == {kind.model for kind in KINDS}


def form_data(kind, ship):
    engines = {"main_engine": "engine", "auxiliary_engine": "engine"} if kind.model is Ship else {}
    return kind.data(ship) | engines | records.parts(*kind.parts)


@each_kind
def test_pages(kind, web, ship):
    data = form_data(kind, ship)
    count = kind.model.objects.count()
    assert kind.cause in web.post(kind.add_page(ship), data | kind.bad).text
    assert kind.model.objects.count() == count

    assert web.post(kind.add_page(ship), data).status_code == 302
    record = kind.model.objects.latest("pk")
    address = record.get_absolute_url()
    assert len(record.stored_parts()) == len(kind.parts)
    assert address in web.get(kind.add_page(ship).removesuffix("add/")).text
    assert f"{address}edit/" in web.get(address).text
    assert web.get(f"{address}edit/").status_code == 200

    kept = [
        line | {"id": part.pk} for line, part in zip(kind.parts, record.stored_parts(), strict=True)
    ]
    data |= records.parts(*kept, stored=len(kept))
    assert web.post(f"{address}edit/", data | {"opened_version": 1}).status_code == 302
    assert "Someone else changed" in web.post(f"{address}edit/", data | {"opened_version": 1}).text

    assert web.post(f"{address}delete/").status_code == 302
    assert kind.model.objects.count() == count
    trail = TrailEntry.objects.filter(kind=record._meta.label_lower, record_id=record.pk)
    assert [entry.action for entry in trail] == ["deleted", "added"]


@each_kind
def test_api(kind, api, ship):
    address, body = f"/api/v1/{kind.endpoint}/", kind.body(ship)
    count = kind.model.objects.count()
    refused = api.post(address, body | kind.bad)
    assert (refused.status_code, kind.cause in refused.text) == (400, True)
    assert api.post(address, body | {"colour": "red"}).json() == {"colour": ["Unknown field."]}
    assert kind.model.objects.count() == count

    created = api.post(address, body).json()
    one = f"{address}{created['id']}/"
    assert created in api.get(address).json()["results"]
    assert api.patch(one, kind.bad).status_code == 400
    assert api.patch(one, {"version": 1}).json() == created | {"version": 2}
    assert api.delete(one).status_code == 204
    assert kind.model.objects.count() == count


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.model is not Membership], ids=str)
def test_admin(kind, client, administrator, verifier, ship):
    name = f"admin:{kind.model._meta.app_label}_{kind.model._meta.model_name}"
    lines = {
        key.replace("parts", kind.parts_key): v for key, v in records.parts(*kind.parts).items()
    }
    data = kind.data(ship) | kind.parent(ship) | lines
    count = kind.model.objects.count()
    client.force_login(administrator)
    assert kind.cause in client.post(reverse(f"{name}_add"), data | kind.bad).text
    assert kind.model.objects.count() == count

    assert client.post(reverse(f"{name}_add"), data).status_code == 302
    record = kind.model.objects.latest("pk")
    assert (kind.model.objects.count(), len(record.stored_parts())) == (count + 1, len(kind.parts))
    change = reverse(f"{name}_change", args=[record.pk])
    assert client.get(change).status_code == 200

    client.force_login(verifier)
    assert client.post(change, data).status_code == 403
    if kind.model.parent_field:
        assert change in client.get(reverse(f"{name}_changelist")).text
        assert client.get(change).status_code == 200


@each_kind
def test_another_company_sees_and_changes_nothing(kind, api, browser_of, rival, ship):
    body = kind.body(ship)
    record = kind.model.objects.get(pk=api.post(f"/api/v1/{kind.endpoint}/", body).json()["id"])
    other, one = browser_of(rival), f"/api/v1/{kind.endpoint}/{record.pk}/"
    for address in (one, *(record.get_absolute_url() + end for end in ("", "edit/", "delete/"))):
        assert other.get(address).status_code == 404
    assert other.delete(one).status_code == 404
    assert record.pk not in [
        row["id"] for row in other.get(f"/api/v1/{kind.endpoint}/").json()["results"]
    ]
    for name in {*kind.relations, *kind.parent(ship)}:
        assert "does not exist" in other.post(f"/api/v1/{kind.endpoint}/", body).json()[name][0]


def test_a_line_cannot_name_another_ships_note(api, ship, company):
    foreign = records.note(records.ship(company))
    times = {"ship": ship.pk, "start": "2025-07-01T08:00", "end": "2025-07-02T08:00"}
    answer = api.post(
        "/api/v1/log-entries/", times | {"fuel_lines": [{"note": foreign.pk, "mass_t": 1}]}
    )
    assert "Fuel line 1, note: It belongs to another ship." in answer.json()["non_field_errors"]


def test_a_record_cannot_move_to_another_ship(api, ship, company):
    entry = records.voyage(ship)
    answer = api.patch(f"/api/v1/log-entries/{entry.pk}/", {"ship": records.ship(company).pk})
    assert answer.json() == {"ship": ["This cannot be changed."]}


def test_a_note_in_use_cannot_be_deleted_but_its_ship_can(web, ship):
    note = records.note(ship)
    records.voyage(ship, note=note)
    records.work()
    assert "still has fuel lines" in web.post(f"{note.get_absolute_url()}delete/").text
    web.post(f"{ship.get_absolute_url()}delete/")
    assert not Ship.objects.exists()
