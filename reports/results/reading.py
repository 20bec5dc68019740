"""Current results for pages and documents, which must not hold up those who write."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import QuerySet

from fueleu.web.locking import lock_rows
from fueleu.web.snapshots import consistent_read
from reports.results.recomputation import bring_up_to_date, stale_among
from ships.models import Ship

TRIES_WITHOUT_LOCKS = 3


@contextmanager
def current_results(ships: QuerySet[Ship]) -> Iterator[None]:
    """Inside it, the ships' results belong to their records and neither changes. Only read.

    It locks the ships only within a larger transaction, or if writers keep overtaking it.
    """
    for _ in range(0 if connection.in_atomic_block else TRIES_WITHOUT_LOCKS):
        bring_up_to_date(ships)
        with consistent_read():
            if not stale_among(ships).exists():
                yield
                return
    with transaction.atomic():
        lock_rows(ships)
        bring_up_to_date(ships)
        yield
