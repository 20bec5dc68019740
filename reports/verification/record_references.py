"""Converts between a record and its reference, "kind/id", as results and queries name it."""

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


def find_record(reference: str, ship: Ship) -> Any:
    """None if the ship has no such record."""
    kind, _, pk = reference.partition("/")
    if kind not in MODELS or not (pk.isdecimal() and len(pk) <= LONGEST_ID):
        return None
    model: Any = MODELS[kind]
    ship_path = f"{model.whole_field}__ship" if issubclass(model, Part) else "ship"
    return model.objects.filter(pk=pk, **{ship_path: ship}).first()


def described(record: Any) -> str:
    return f"{record._meta.verbose_name} {record}"
