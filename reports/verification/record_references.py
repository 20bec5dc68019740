"""Converts between a record and its reference, "kind/id", as results and queries name it."""

from collections.abc import Iterable
from typing import Any

from fueleu.web.records import Part
from ships.models import Ship
from ships.registry import MODELS_BY_REFERENCE

MODELS = MODELS_BY_REFERENCE
LONGEST_ID = 17  # A longer number could overflow the database's integer.


def reference_of(record: Any) -> str:
    """Empty for a kind of record that has no reference."""
    kinds = (kind for kind, model in MODELS.items() if model is type(record))
    return next((f"{kind}/{record.pk}" for kind in kinds), "")


def find_records(references: Iterable[str], ship: Ship) -> list[Any]:
    """Those that the ship has, in the order given. It takes one query for each kind."""
    parts = (reference.partition("/") for reference in references)
    wanted = [
        (kind, int(pk))
        for kind, _, pk in parts
        if kind in MODELS and pk.isdecimal() and len(pk) <= LONGEST_ID
    ]
    found = {
        kind: _records_of(MODELS[kind], ship).in_bulk([pk for own, pk in wanted if own == kind])
        for kind in {kind for kind, _ in wanted}
    }
    return [found[kind][pk] for kind, pk in wanted if pk in found[kind]]


def find_record(reference: str, ship: Ship) -> Any:
    """None if the ship has no such record."""
    return next(iter(find_records([reference], ship)), None)


def _records_of(model: Any, ship: Ship) -> Any:
    if issubclass(model, Part):
        of_ship = model.objects.filter(**{f"{model.whole_field}__ship": ship})
        return of_ship.select_related(model.whole_field)
    return model.objects.filter(ship=ship)


def described(record: Any) -> str:
    return f"{record._meta.verbose_name} {record}"
