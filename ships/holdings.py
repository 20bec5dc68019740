"""Loads a ship's related records, skipping the empty relations."""

from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from django.apps import apps
from django.db import connection
from django.db.models import Model, Q

from fueleu.rules.records import EARLIEST
from ships.models import Decision, Ship

Held = TypeVar("Held", bound=Model)


class Holdings:
    """A ship's records, and the legal decisions that hold for every ship.

    Kinds that pile up over the years may leave out what lies before `since`.
    """

    def __init__(self, ship: Ship, since: datetime = EARLIEST) -> None:
        self.ship, self.since = ship, since
        kinds, sql = _existence_query()
        with connection.cursor() as cursor:
            cursor.execute(sql, {"ship": ship.pk})
            self._has_rows = dict(zip(kinds, cursor.fetchone(), strict=True))

    def all(self, kind: type[Held], *prefetched: str, only: Q | None = None) -> list[Held]:
        if not self._has_rows[kind]:
            return []
        of_ship = {} if issubclass(kind, Decision) else {"ship": self.ship}
        rows = kind._default_manager.filter(only or Q(), **of_ship)
        return list(rows.prefetch_related(*prefetched))


@cache
def _existence_query() -> tuple[list[Any], str]:
    """The related models, and one query that tells which of them have rows."""
    conditions: dict[Any, str] = {
        relation.related_model: f"{relation.field.column} = %(ship)s"
        for relation in Ship._meta.related_objects
    }
    conditions |= {kind: "TRUE" for kind in apps.get_models() if issubclass(kind, Decision)}
    tests = (
        f"EXISTS(SELECT 1 FROM {model._meta.db_table} WHERE {condition})"
        for model, condition in conditions.items()
    )
    return list(conditions), f"SELECT {', '.join(tests)}"
