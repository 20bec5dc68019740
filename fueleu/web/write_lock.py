"""SQLite has one write lock for everyone, so long work must take turns at it."""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from django.db import connection

from fueleu.web.bulk import is_sqlite

Step = TypeVar("Step")
LONGEST_TURN_S = 1.0
# SQLite keeps no queue. Whoever waits asks again every 0.1 s, and would miss a shorter gap.
PAUSE_S = 0.12


def taking_turns(steps: Iterable[Step]) -> Iterator[Step]:
    """For work with a transaction in each step. Now and then it pauses for other writers."""
    turn_began = time.monotonic()
    for step in steps:
        may_pause = is_sqlite() and not connection.in_atomic_block
        if may_pause and time.monotonic() - turn_began > LONGEST_TURN_S:
            time.sleep(PAUSE_S)
            turn_began = time.monotonic()
        yield step
