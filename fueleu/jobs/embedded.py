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
    *(sys.executable, "-m", "celery", "--app=fueleu.celery", "--quiet", "worker", "--pool=solo"),
    *("--loglevel=WARNING", "--without-gossip", "--without-mingle", "--without-heartbeat"),
)


class EmbeddedWorker:
    def __init__(self) -> None:
        self._stopping = Event()
        self._turn = Lock()

    def __enter__(self) -> None:
        self._process = self._start()
        Thread(target=self._restart_when_dead, daemon=True).start()

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        with self._turn:
            self._stopping.set()
        self._process.terminate()
        try:
            self._process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()  # Its job is taken up again at the next start.
            self._process.wait()
        self._forget()

    def _start(self) -> subprocess.Popen[bytes]:
        # Celery's warning about root concerns pickle, which is not accepted here.
        quiet = {"PYTHONWARNINGS": "ignore:You're running the worker with superuser"}
        environment = quiet | os.environ | {SUPERVISOR_VARIABLE: str(os.getpid())}
        # In a session of its own, Ctrl-C reaches the worker once, from here.
        return subprocess.Popen(
            COMMAND, env=environment, stdin=subprocess.DEVNULL, start_new_session=True
        )

    def _restart_when_dead(self) -> None:
        while not self._stopping.wait(1):
            with self._turn:
                if self._process.poll() is not None and not self._stopping.is_set():
                    logger.warning("The worker stopped; starting another.")
                    self._forget()
                    self._process = self._start()

    def _forget(self) -> None:
        Worker.objects.filter(name=worker_name(self._process.pid)).delete()
