"""How far a job has come. It goes in the cache, as the job's own writes are not yet visible."""

import time
from dataclasses import dataclass

from django.core.cache import cache

KEPT_SECONDS = 3600
SECONDS_BETWEEN_REPORTS = 0.5


@dataclass(frozen=True)
class Stage:
    doing: str
    done: int
    of: int
    things: str


class Progress:
    def __init__(self, kind: str, subject_id: int) -> None:
        self.key = f"progress:{kind}:{subject_id}"
        self._last = "", 0.0

    def report(self, doing: str, done: int, of: int, things: str) -> None:
        before, at = self._last
        if doing != before or time.monotonic() - at > SECONDS_BETWEEN_REPORTS:
            cache.set(self.key, (doing, done, of, things), KEPT_SECONDS)
            self._last = doing, time.monotonic()

    def stage(self) -> Stage | None:
        reported = cache.get(self.key)
        return Stage(*reported) if reported else None
