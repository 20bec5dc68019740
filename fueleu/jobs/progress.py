"""How far a job has come.

It is kept in the cache, because pages cannot see the job's database writes until it commits.
"""

import time
from dataclasses import dataclass

from django.core.cache import cache

CACHE_SECONDS = 3600
SECONDS_BETWEEN_REPORTS = 0.5


@dataclass(frozen=True)
class Stage:
    """What the job is `doing`, and that it has `done` so many `of` so many `things`."""

    doing: str
    done: int
    of: int
    things: str


class Progress:
    def __init__(self, kind: str, subject_id: int) -> None:
        self.key = f"progress:{kind}:{subject_id}"
        self._last_activity = ""
        self._last_reported_at = 0.0

    def report(self, doing: str, done: int, of: int, things: str) -> None:
        seconds_since_report = time.monotonic() - self._last_reported_at
        if doing != self._last_activity or seconds_since_report > SECONDS_BETWEEN_REPORTS:
            cache.set(self.key, (doing, done, of, things), CACHE_SECONDS)
            self._last_activity = doing
            self._last_reported_at = time.monotonic()

    def stage(self) -> Stage | None:
        reported = cache.get(self.key)
        return Stage(*reported) if reported else None
