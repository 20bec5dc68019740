"""The last id that each table has given out. The audit trail outlives rows, so none is reused."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import connection
from django.db.models import AutoField, Max


def last_ids(all_models: Iterable[Any]) -> dict[str, int]:
    """By model label. A table that has given out none is left out."""
    found = {model._meta.label_lower: _last_id(model) for model in filter(_counts, all_models)}
    return {label: last for label, last in sorted(found.items()) if last}


def reserve_ids(all_models: Iterable[Any], given_out: Mapping[str, int]) -> None:
    """A backup of the first release has no `given_out`, so the trail's ids are reserved too."""
    by_label = {model._meta.label_lower: model for model in filter(_counts, all_models)}
    trail = by_label["accounts.trailentry"]._base_manager.order_by()
    used = [*given_out.items(), *trail.values_list("kind").annotate(Max("record_id"))]
    used += trail.aggregate(
        **{"accounts.company": Max("company_id"), "ships.ship": Max("ship_id")}
    ).items()
    for label, last in used:
        if last and label in by_label and last > _last_id(by_label[label]):
            _set_last_id(by_label[label], last)


def reserve_ids_after_migrating(plan: Any = (), apps: Any = None, **signal: Any) -> None:
    """Receives `post_migrate`. SQLite forgets a table's last id when a migration rebuilds it."""
    if plan and "trailentry" in apps.all_models["accounts"]:
        reserve_ids(apps.get_models(), {})


def _counts(model: Any) -> bool:
    return isinstance(model._meta.pk, AutoField)


def _last_id(model: Any) -> int:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute(
                "SELECT seq FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)",
                [model._meta.db_table, model._meta.pk.column],
            )
        row = cursor.fetchone()
    return (row and row[0]) or 0


def _set_last_id(model: Any, last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [table, model._meta.pk.column, last],
            )
