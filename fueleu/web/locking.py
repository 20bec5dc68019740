"""The one order in which rows are locked. No other module calls `select_for_update`.

Two transactions deadlock when each waits for a row that the other holds. That cannot happen while
all of them lock in `ORDER`, and the rows of one table by id. A row that is not listed, such as a
ship-year or its job, is guarded by the lock of its ship, or is the last that a transaction locks.

SQLite has a single write lock, which a transaction takes as it begins.
"""

from collections import defaultdict
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

AnyModel = TypeVar("AnyModel", bound=Model)

ORDER = ("accounts.company", "bunkering.import", "reports.plan", "reports.pool", "ships.ship")


def locked(rows: QuerySet[AnyModel]) -> QuerySet[AnyModel]:
    """The rows, each locked as it is read. Do not join others: they would date from before a wait.

    A plain FOR UPDATE would also hold up every commit that has added a row which refers to one.
    """
    return rows.select_for_update(no_key=True, of=["self"]).order_by("pk")


def lock_rows(rows: QuerySet[Any]) -> None:
    """Until the transaction ends. Name all that it will need of a table in one call."""
    if connection.features.has_select_for_update:
        list(locked(rows).values_list("pk"))


def lock(*records: Model) -> None:
    """Takes records of any models, in any order."""
    ids = defaultdict(set)
    for record in records:
        if record.pk is not None:
            ids[record._meta.model].add(record.pk)
    for model in sorted(ids, key=_place):
        lock_rows(model._base_manager.filter(pk__in=ids[model]))


def _place(model: type[Model]) -> int:
    """A legal decision is not listed. It comes first, because a change to it reaches every ship."""
    label = model._meta.label_lower
    return ORDER.index(label) if label in ORDER else -1
