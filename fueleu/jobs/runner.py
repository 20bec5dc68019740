"""Runs one job under a lease: a claim that expires unless the worker keeps renewing it.

When a worker dies, its lease expires and another worker runs the job from the start. A handler
must therefore be safe to run twice.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Thread

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from fueleu.jobs.models import Job
from fueleu.web.busy import is_busy

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
WAITS_BEFORE_RETRY = [timedelta(minutes=minutes) for minutes in (1, 5, 30, 120, 720)]

Handler = Callable[[int], None]
_handlers: dict[str, Handler] = {}
FailureHandler = Callable[[int, str], None]
_failure_handlers: dict[str, FailureHandler] = {}


class JobError(Exception):
    """A failure whose message is meant for the user."""


class TryLater(JobError):
    """A failure that may pass by itself. The job runs again after each of `WAITS_BEFORE_RETRY`."""


def handles(kind: str, on_failure: FailureHandler | None = None) -> Callable[[Handler], Handler]:
    """A decorator that registers the handler of a kind of job. Use it in an app's `tasks.py`.

    `on_failure` gets the subject's id and the error, once the job has failed for good.
    """
    if on_failure:
        _failure_handlers[kind] = on_failure

    def register(handler: Handler) -> Handler:
        _handlers[kind] = handler
        return handler

    return register


def _lease_duration() -> timedelta:
    return timedelta(seconds=settings.JOB_LEASE_SECONDS)


def claim(job_id: int) -> Job | None:
    """Takes the lease, or returns None. It is one UPDATE, so only one of many workers wins."""
    now = timezone.now()
    claimable = Q(state=Job.State.QUEUED) | Q(state=Job.State.RUNNING, due_at__lte=now)
    claimed = Job.objects.filter(claimable, pk=job_id).update(
        state=Job.State.RUNNING, attempts=F("attempts") + 1, due_at=now + _lease_duration()
    )
    return Job.objects.filter(pk=job_id).first() if claimed else None


def run(job_id: int) -> None:
    try:
        if job := claim(job_id):
            _run_claimed(job)
    except DatabaseError as error:
        if not is_busy(error):
            raise
        logger.warning("Job %s waits for the next sweep; the database said: %s", job_id, error)


def _run_claimed(job: Job) -> None:
    # If the lease is lost and another worker claims the job, this matches nothing.
    leased_job = Job.objects.filter(pk=job.pk, attempts=job.attempts, state=Job.State.RUNNING)
    error = ""
    try:
        if job.attempts - job.postponements > MAX_ATTEMPTS:
            raise JobError(f"The worker stopped {MAX_ATTEMPTS} times while doing this.")
        with _renewing_lease(leased_job):
            _handlers[job.kind](job.subject_id)
    except JobError as failure:
        error = str(failure)
        if isinstance(failure, TryLater) and job.postponements < len(WAITS_BEFORE_RETRY):
            logger.warning("Job %s will be tried again: %s. %s", job.pk, job.label, error)
            leased_job.update(
                state=Job.State.QUEUED,
                error=error,
                postponements=job.postponements + 1,
                due_at=timezone.now() + WAITS_BEFORE_RETRY[job.postponements],
            )
            return
    except Exception as failure:
        if is_busy(failure):
            # Its lease runs out, and this attempt does not count. Another may be queued already.
            leased_job.update(postponements=F("postponements") + 1)
            raise
        logger.exception("Job %s failed: %s", job.pk, job.label)
        error = f"An unexpected {type(failure).__name__}. The server's log has the details."
    state = Job.State.FAILED if error else Job.State.DONE
    with transaction.atomic():
        is_ours = leased_job.update(state=state, error=error, finished_at=timezone.now())
        if is_ours and error and job.kind in _failure_handlers:
            _failure_handlers[job.kind](job.subject_id, error)


@contextmanager
def _renewing_lease(leased_job: QuerySet[Job]) -> Iterator[None]:
    finished = Event()

    def renew() -> None:
        while not finished.wait(_lease_duration().total_seconds() / 3):
            try:
                leased_job.update(due_at=timezone.now() + _lease_duration())
            except DatabaseError as error:
                logger.warning("Could not renew a job's lease: %s", error)
        connection.close()

    Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
