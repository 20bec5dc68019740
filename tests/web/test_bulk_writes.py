import pytest
from django.core.management import call_command
from django.utils import timezone

from fueleu.jobs import housekeeping
from fueleu.web.models import Receipt
from ships.models import LogEntry


@pytest.fixture
def send(api):
    return lambda items, key="k": api.post(
        "/api/v1/log-entries/bulk/", items, HTTP_IDEMPOTENCY_KEY=key
    )


def days(ship, *numbers):
    lines = [{"fuel": "hfo", "mass_t": 10}]
    return [
        {
            "ship": ship.pk,
            "start": f"2025-03-0{n}T00:00",
            "end": f"2025-03-0{n}T12:00",
            "fuel_lines": lines,
        }
        for n in numbers
    ]


def test_a_retry_gets_the_first_answer_and_writes_nothing(send, ship):
    first, again = (send(days(ship, 1, 2)).json() for _ in range(2))
    assert (again, LogEntry.objects.count()) == (first, 2)
    assert send(days(ship, 3)).status_code == 409
    assert send([{"id": first[0]["id"], "distance_nm": 5}], "other").json()[0]["version"] == 2


def test_one_bad_record_stores_none_and_leaves_the_key_free(send, ship):
    errors = send([*days(ship, 1, 1, 2), {"id": 10**30}, "text"]).json()
    assert set(errors) == {"1", "3", "4"}
    assert "overlaps" in str(errors["1"])
    assert not LogEntry.objects.exists()
    assert send(days(ship, 1)).status_code == 200


def test_it_needs_a_key_and_a_list(send, ship):
    assert "Idempotency-Key" in send(days(ship, 1), "").text
    assert "Send a list" in send({}).text


def test_a_key_is_kept_for_a_week(send, ship):
    send(days(ship, 1), "old")
    Receipt.objects.update(at=timezone.now() - housekeeping.RETENTION_PERIOD)
    send(days(ship, 2), "new")
    housekeeping.forget_what_has_expired()
    assert Receipt.objects.get().key == "new"


def test_the_schema_validates_without_a_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema")
    assert "/api/v1/log-entries/bulk/" in (tmp_path / "schema").read_text()
