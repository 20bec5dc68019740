"""The product as a user runs it: real processes on a data folder of their own."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.error import URLError
from urllib.request import ProxyHandler, Request, build_opener

CHECKOUT = Path(__file__).parents[2]
fetch = build_opener(ProxyHandler({})).open


def eventually(check, seconds=90):
    deadline = time.monotonic() + seconds
    while not (outcome := check()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return outcome


def is_healthy(address):
    try:
        return fetch(f"{address}/healthz", timeout=10).status == 200
    except (URLError, OSError):
        return False


class Api:
    def __init__(self, address, token):
        self.address = address
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def __call__(self, path, method="GET", body=None):
        data = body and json.dumps(body).encode()
        request = Request(f"{self.address}/api/v1/{path}", data, self.headers, method=method)
        return json.load(fetch(request, timeout=60))


class Product:
    def __init__(self, folder, **environment):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
        own = {"FUELEU_DATA_DIR": str(folder / "data"), "DATABASE_URL": ""}
        self.environment = inherited | own | environment
        self.longest_run_seconds = 600

    def _arguments(self, arguments):
        return [sys.executable, "-m", "fueleu", *map(str, arguments)]

    def run(self, *arguments, stdin="", status=0):
        done = subprocess.run(
            self._arguments(arguments),
            input=stdin,
            capture_output=True,
            text=True,
            env=self.environment,
            cwd=self.folder,
            timeout=self.longest_run_seconds,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    @contextmanager
    def serving(self, *flags):
        log = self.folder / "serve.log"
        with log.open("w") as output:
            self.process = subprocess.Popen(
                self._arguments(["serve", "--port", "0", *flags]),
                stdout=output,
                stderr=subprocess.STDOUT,
                env=self.environment,
                cwd=self.folder,
            )
        try:
            eventually(lambda: "Ctrl-C" in log.read_text() or self.process.poll() is not None)
            self.said = log.read_text()
            assert self.process.poll() is None, self.said
            self.address = re.search(r"running at (\S+)/", self.said)[1]
            eventually(lambda: is_healthy(self.address))
            yield self
        finally:
            self.process.send_signal(signal.SIGINT)
            self.process.wait(30)
            print(log.read_text())  # Shown if the test fails, with the cause of any 500.

    @contextmanager
    def started(self, module, *arguments, **environment):
        process = subprocess.Popen(
            [sys.executable, "-m", module, *arguments],
            env=self.environment | environment,
            cwd=CHECKOUT,
            start_new_session=True,
        )
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def worker(self, app="fueleu.celery", **environment):
        options = "--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"
        return self.started("celery", "--quiet", "-A", app, "worker", *options, **environment)

    def sign_in_of(self, role):
        return re.search(rf"{role}: (\S+)\s+password: (\S+)", self.said).groups()
