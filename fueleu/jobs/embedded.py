"""The Celery worker that `fueleu serve` keeps running beside itself."""

import logging
import os
import subprocess
import sys
from threading import Event, Lock, Thread
from types import TracebackType

from fueleu.jobs.caretaker import SUPERVISOR_VARIABLE, worker_name
from fueleu.jobs.models import Worker

logger = logging.getLogger(__name__)

GRACE_SECONDS = 5
COMMAND = (
    sys.executable,
    "-m",
    "celery",
    "--app=fueleu.celery",
    "--quiet",
    "worker",
    "--pool=solo",
    "--loglevel=WARNING",
    "--without-gossip",
    "--without-mingle",
    "--without-heartbeat",
)


class EmbeddedWorker:
    """A context manager that starts the worker, restarts it if it dies, and stops it on exit."""

    def __init__(self) -> None:
        self._stopping = Event()
        self._restart_lock = Lock()

    def __enter__(self) -> None:
        self._process = self._start()
        Thread(target=self._restart_when_dead, daemon=True).start()

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        with self._restart_lock:
            self._stopping.set()
        self._process.terminate()
        try:
            self._process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()  # Its job is taken up again at the next start.
            self._process.wait()
        self._delete_heartbeat()

    def _start(self) -> subprocess.Popen[bytes]:
        # Celery's warning about root concerns pickle, which is not accepted here.
        no_root_warning = {"PYTHONWARNINGS": "ignore:You're running the worker with superuser"}
        environment = no_root_warning | os.environ | {SUPERVISOR_VARIABLE: str(os.getpid())}
        # A new session keeps the terminal's Ctrl-C from the worker: `__exit__` alone stops it.
        return subprocess.Popen(
            COMMAND, env=environment, stdin=subprocess.DEVNULL, start_new_session=True
        )

    def _restart_when_dead(self) -> None:
        while not self._stopping.wait(1):
            with self._restart_lock:
                if self._process.poll() is not None and not self._stopping.is_set():
                    logger.warning("The worker stopped; starting another.")
                    self._delete_heartbeat()
                    self._process = self._start()

    def _delete_heartbeat(self) -> None:
        Worker.objects.filter(name=worker_name(self._process.pid)).delete()
