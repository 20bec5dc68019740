"""A PostgreSQL database and a Redis server of one test's own."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager
from uuid import uuid4

import psycopg
from django.db import connection

from tests.support.needs import missing
from tests.support.product import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def new_database(server_url):
    """Yields its URL."""
    name = f"fueleu_{uuid4().hex}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server_url.rpartition('/')[0]}/{name}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def postgres_url():
    return os.environ.get("FUELEU_TEST_POSTGRES_URL") or missing(
        "PostgreSQL, at FUELEU_TEST_POSTGRES_URL,"
    )


def url_of_test_database():
    """For another process that is to share it."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{name}"
    return f"{os.environ['DATABASE_URL'].rpartition('/')[0]}/{name}"


class Redis:
    """It keeps nothing, so stopping it loses every message."""

    def __init__(self):
        self.program, self.port = shutil.which("redis-server") or missing("Redis"), free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen([self.program, *options], stdout=subprocess.DEVNULL)
        eventually(lambda: is_listening(self.port))

    def stop(self):
        self.process.kill()
        self.process.wait()
