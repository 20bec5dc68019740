"""A thread in every worker that says the worker is alive and sweeps for lost jobs."""

import logging
import os
import signal
import socket
from datetime import timedelta
from threading import Event, Thread

from django.db import DatabaseError, connection
from django.utils import timezone

from fueleu.jobs.models import Worker
from fueleu.jobs.queue import sweep

logger = logging.getLogger(__name__)

ROUND_SECONDS = 3
SILENT_FOR_AT_MOST = timedelta(seconds=30)
SUPERVISOR_VARIABLE = "FUELEU_SUPERVISOR_PID"


def a_worker_is_up() -> bool:
    return Worker.objects.filter(seen_at__gt=timezone.now() - SILENT_FOR_AT_MOST).exists()


def worker_name(pid: int) -> str:
    return f"{pid}@{socket.gethostname()}"


class Caretaker(Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopping = Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            self._leave_if_orphaned()
            try:
                self._round()
            except DatabaseError as error:
                logger.warning("The worker cannot reach the database: %s", error)
                connection.close()
            self.stopping.wait(ROUND_SECONDS)

    def stop(self) -> None:
        self.stopping.set()
        Worker.objects.filter(name=worker_name(os.getpid())).delete()

    def _round(self) -> None:
        now = timezone.now()
        Worker.objects.update_or_create(name=worker_name(os.getpid()), defaults={"seen_at": now})
        Worker.objects.filter(seen_at__lt=now - SILENT_FOR_AT_MOST).delete()
        sweep()

    def _leave_if_orphaned(self) -> None:
        """A killed `fueleu serve` cannot stop its own worker."""
        supervisor = os.environ.get(SUPERVISOR_VARIABLE)
        if supervisor and int(supervisor) != os.getppid():
            os.kill(os.getpid(), signal.SIGTERM)
