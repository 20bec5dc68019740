"""Puts a running product's data back as it was, which takes less than starting another."""

import shutil
import sqlite3
from contextlib import closing

from tests.support.product import eventually

UNFINISHED_JOBS = "SELECT id FROM jobs_job WHERE state IN ('queued', 'running')"


class Checkpoint:
    def __init__(self, product):
        self.data, self.kept = product.folder / "data", product.folder / "checkpoint"
        with self._idle_database() as live:
            shutil.copytree(self.data / "files", self.kept / "files")
            with closing(sqlite3.connect(self.kept / "db.sqlite3")) as copy:
                live.backup(copy)

    def _idle_database(self):
        live = sqlite3.connect(self.data / "db.sqlite3", timeout=60)
        eventually(lambda: not live.execute(UNFINISHED_JOBS).fetchall(), 240)
        return closing(live)

    def restore(self):
        with (
            self._idle_database() as live,
            closing(sqlite3.connect(self.kept / "db.sqlite3")) as copy,
        ):
            with copy:
                copy.execute("UPDATE jobs_worker SET seen_at = datetime('now')")
            copy.backup(live)
        for entry in (self.data / "cache").glob("*"):
            entry.unlink(missing_ok=True)
        shutil.rmtree(self.data / "files")
        shutil.copytree(self.kept / "files", self.data / "files")
