"""Remembers that a service has failed, so that one call waits for its time-out and not each."""

import time

SECONDS_LEFT_ALONE = 15


class Outage:
    def __init__(self) -> None:
        self._ends_at = 0.0

    @property
    def is_on(self) -> bool:
        return time.monotonic() < self._ends_at

    def begin(self) -> None:
        self._ends_at = time.monotonic() + SECONDS_LEFT_ALONE
