"""Puts work in the queue, and finds the work that a broker or a worker has lost."""

import logging
from datetime import timedelta
from functools import partial

from django.db import IntegrityError, transaction
from django.utils import timezone

from fueleu.celery import app
from fueleu.jobs.models import Job
from fueleu.outages import Outage
from fueleu.web.locking import locked

logger = logging.getLogger(__name__)

RUN_TASK = "fueleu.run_job"
ANNOUNCE_AGAIN_AFTER = timedelta(seconds=15)
SWEEP_BATCH = 200

_broker_outage = Outage()


def enqueue(kind: str, subject_id: int, *, company_id: int | None, label: str) -> Job:
    """Queues a job, or returns the one already queued for this kind and subject.

    Call it inside the transaction that makes the change, so that both are stored or neither.
    """
    queued = Job.objects.filter(kind=kind, subject_id=subject_id, state=Job.State.QUEUED)
    with transaction.atomic():
        # The lock keeps a worker from claiming the job before the change is visible to it.
        while (job := locked(queued).first()) is None:
            try:
                with transaction.atomic():
                    job = Job.objects.create(
                        kind=kind,
                        subject_id=subject_id,
                        company_id=company_id,
                        label=label[:300],
                        due_at=timezone.now() + ANNOUNCE_AGAIN_AFTER,
                    )
            except IntegrityError:
                # Usually another transaction has just queued this job, and the loop then finds it.
                if not queued.exists():
                    raise
            else:
                transaction.on_commit(partial(wake_worker, job.pk))
                break
    return job


def retry(job: Job) -> Job:
    with transaction.atomic():
        Job.objects.filter(pk=job.pk, state=Job.State.FAILED).delete()
        return enqueue(job.kind, job.subject_id, company_id=job.company_id, label=job.label)


def latest_job(kind: str, subject_id: int) -> Job | None:
    return Job.objects.filter(kind=kind, subject_id=subject_id).first()


def wake_worker(job_id: int) -> bool:
    """Sends the job's message. Returns False if the broker is down; a later sweep tries again."""
    if _broker_outage.is_on:
        return False
    try:
        app.tasks[RUN_TASK].delay(job_id)
    except Exception as error:  # Each transport raises errors of its own.
        logger.warning("Job %s waits for the next sweep; the broker said: %s", job_id, error)
        _broker_outage.begin()
        return False
    return True


def messages_waiting() -> int:
    try:
        with app.connection_for_write() as broker:
            queue = broker.default_channel.queue_declare(app.conf.task_default_queue)
            return int(queue.message_count)
    except Exception:  # `wake_worker` reports a broker that is down.
        return 0


def sweep() -> None:
    """Sends the message again for each job whose message was lost or whose worker has died."""
    now = timezone.now()
    unfinished = Job.objects.filter(
        state__in=[Job.State.QUEUED, Job.State.RUNNING], due_at__lte=now
    )
    overdue = list(unfinished.order_by("due_at")[:SWEEP_BATCH])
    if overdue and messages_waiting() >= SWEEP_BATCH:
        return  # Behind a backlog a job is late, not lost, and more messages would slow it further.
    for job in overdue:
        if not wake_worker(job.pk):
            break
        still_queued = Job.objects.filter(pk=job.pk, state=Job.State.QUEUED)
        still_queued.update(due_at=now + ANNOUNCE_AGAIN_AFTER)
