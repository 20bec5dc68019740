from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from fueleu.jobs import queue, runner
from fueleu.jobs.models import Job, Worker


@pytest.fixture
def done(monkeypatch):
    subjects = []
    monkeypatch.setitem(runner._handlers, "test", subjects.append)
    return subjects


@pytest.fixture
def enqueue(company):
    return lambda: queue.enqueue("test", 7, company_id=company.pk, label="Test work")


def expire():
    Job.objects.update(due_at=timezone.now() - timedelta(seconds=1))


def test_many_changes_make_one_job_which_runs_once(enqueue, done):
    [job] = {enqueue() for _ in range(3)}
    runner.run(job.pk)
    runner.run(job.pk)
    assert done == [7]


def test_a_change_during_a_job_queues_another(enqueue):
    first = enqueue()
    runner.claim(first.pk)
    assert enqueue() != first


def test_a_job_goes_with_its_transaction(enqueue):
    with transaction.atomic():
        enqueue()
        transaction.set_rollback(True)
    assert not Job.objects.exists()


def test_a_lost_job_is_announced_and_claimed_again_only_after_its_lease(enqueue, monkeypatch):
    woken = []
    monkeypatch.setattr(queue, "wake_worker", lambda job_id: woken.append(job_id) or True)
    job = enqueue()
    assert runner.claim(job.pk)
    queue.sweep()
    assert (woken, runner.claim(job.pk)) == ([], None)
    expire()
    queue.sweep()
    assert (woken, runner.claim(job.pk).attempts) == ([job.pk], 2)


def test_a_backlog_is_not_announced_over_and_over(enqueue, monkeypatch):
    before = queue.messages_waiting()
    monkeypatch.setattr(queue, "SWEEP_BATCH", before + 2)
    enqueue()
    for _ in range(5):
        expire()
        queue.sweep()
    assert queue.messages_waiting() == before + 2


def test_a_job_that_keeps_killing_workers_fails(enqueue, done):
    job = enqueue()
    for _ in range(3):
        runner.claim(job.pk)
        expire()
    runner.run(job.pk)
    assert (done, Job.objects.get().state) == ([], Job.State.FAILED)


def test_a_failed_job_is_shown_and_can_be_retried(enqueue, monkeypatch, web):
    monkeypatch.setitem(runner._handlers, "test", lambda subject: 1 / 0)
    runner.run((job := enqueue()).pk)
    assert "ZeroDivisionError" in web.get("/jobs/").text
    web.post(f"/jobs/{job.pk}/retry/")
    assert Job.objects.get().state == Job.State.QUEUED


def test_health_needs_a_live_worker(client, db):
    worker = Worker.objects.create(name="one", seen_at=timezone.now() - timedelta(minutes=5))
    assert client.get("/healthz").status_code == 503
    worker.seen_at = timezone.now()
    worker.save()
    assert client.get("/healthz").status_code == 200
