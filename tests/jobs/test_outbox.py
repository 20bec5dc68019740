import socket
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from fueleu.jobs.models import Job, Mail
from fueleu.web.mail import notify
from tests.support import records

SMTP, IN_MEMORY = (f"django.core.mail.backends.{name}.EmailBackend" for name in ("smtp", "locmem"))


@pytest.fixture
def silent_server(settings):
    """Takes the connection and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        settings.EMAIL_BACKEND, settings.EMAIL_TIMEOUT = SMTP, 0.01
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.getsockname()
        yield


def post():
    notify(["someone@test.example"], "A subject", "A text", "/")


def test_mail_goes_with_its_transaction(db):
    with transaction.atomic():
        post()
        transaction.set_rollback(True)
    assert not Mail.objects.exists()


def test_mail_is_tried_again_later_and_then_forgotten(db, silent_server, settings, mailoutbox):
    post()
    records.send_mail()
    job = Job.objects.get()
    assert (job.state, "timed out" in job.error) == (Job.State.QUEUED, True)
    assert job.due_at > timezone.now() + timedelta(seconds=30)
    settings.EMAIL_BACKEND = IN_MEMORY
    records.send_mail()
    assert [mail.to for mail in mailoutbox] == [["someone@test.example"]]
    assert not Mail.objects.exists()


def test_only_the_administrator_sees_and_retries_mail_that_failed(
    silent_server, web, administrator, browser_of
):
    post()
    for _ in range(6):
        records.send_mail()
    job = Job.objects.get(state=Job.State.FAILED, error__contains="mail server")
    assert "someone@" not in web.get("/jobs/").text
    assert "someone@" in browser_of(administrator).get("/jobs/").text
    browser_of(administrator).post(f"/jobs/{job.pk}/retry/")
    assert Job.objects.get().state == Job.State.QUEUED


def test_a_failing_server_does_not_show_which_addresses_exist(silent_server, client, manager):
    known, unknown = (
        client.post("/accounts/password/reset/", {"email": email})
        for email in (manager.email, "unknown@test.example")
    )
    assert (known.status_code, known.url) == (unknown.status_code, unknown.url)
    assert Mail.objects.get().to == manager.email
