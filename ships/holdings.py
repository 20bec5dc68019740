"""Most kinds of record are absent from most ships, and one query can tell which."""

from functools import cache
from typing import Any, TypeVar

from django.apps import apps
from django.db import connection
from django.db.models import Model

from ships.models import Decision, Ship

Held = TypeVar("Held", bound=Model)


class Holdings:
    """A ship's records, and the legal decisions that hold for every ship."""

    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        kinds, sql = _survey()
        with connection.cursor() as cursor:
            cursor.execute(sql, {"ship": ship.pk})
            self._has = dict(zip(kinds, cursor.fetchone(), strict=True))

    def all(self, kind: type[Held], *prefetched: str) -> list[Held]:
        if not self._has[kind]:
            return []
        own = {} if issubclass(kind, Decision) else {"ship": self.ship}
        return list(kind._default_manager.filter(**own).prefetch_related(*prefetched))


@cache
def _survey() -> tuple[list[Any], str]:
    conditions: dict[Any, str] = {
        relation.related_model: f"{relation.field.column} = %(ship)s"
        for relation in Ship._meta.related_objects
    }
    conditions |= {kind: "TRUE" for kind in apps.get_models() if issubclass(kind, Decision)}
    tests = (f"EXISTS(SELECT 1 FROM {k._meta.db_table} WHERE {c})" for k, c in conditions.items())
    return list(conditions), f"SELECT {', '.join(tests)}"
