"""Every worker's thread that records its heartbeat, sweeps for lost jobs and starts weekly ones."""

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
from fueleu.jobs.weekly import start_weekly_jobs

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_HEARTBEATS = 3
HEARTBEAT_TIMEOUT = timedelta(seconds=30)
SUPERVISOR_VARIABLE = "FUELEU_SUPERVISOR_PID"


def a_worker_is_up() -> bool:
    return Worker.objects.filter(seen_at__gt=timezone.now() - HEARTBEAT_TIMEOUT).exists()


def worker_name(pid: int) -> str:
    return f"{pid}@{socket.gethostname()}"


class Caretaker(Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stopping = Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            self._exit_if_orphaned()
            try:
                self._beat_and_sweep()
                start_weekly_jobs()
            except DatabaseError as error:
                logger.warning("The worker cannot reach the database: %s", error)
                connection.close()
            self.stopping.wait(SECONDS_BETWEEN_HEARTBEATS)

    def stop(self) -> None:
        self.stopping.set()
        Worker.objects.filter(name=worker_name(os.getpid())).delete()

    def _beat_and_sweep(self) -> None:
        now = timezone.now()
        Worker.objects.update_or_create(name=worker_name(os.getpid()), defaults={"seen_at": now})
        Worker.objects.filter(seen_at__lt=now - HEARTBEAT_TIMEOUT).delete()
        sweep()

    def _exit_if_orphaned(self) -> None:
        """If `fueleu serve` is killed it cannot stop its worker, so the worker stops itself."""
        supervisor = os.environ.get(SUPERVISOR_VARIABLE)
        if supervisor and int(supervisor) != os.getppid():
            os.kill(os.getpid(), signal.SIGTERM)
