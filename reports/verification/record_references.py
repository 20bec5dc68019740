"""Converts between a record and its reference, "kind/id", as results and queries name it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fueleu.rules.vocabulary import Review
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
    wanted = _parsed(references)
    found = {kind: rows.in_bulk() for kind, rows in _rows_by_kind(wanted, ship).items()}
    return [found[kind][pk] for kind, pk in wanted if pk in found[kind]]


def reviews_of(references: Iterable[str], ship: Ship) -> dict[str, Review]:
    """Today's verdict on each of these papers that the ship has, in the order given."""
    wanted = _parsed(references)
    found = {
        kind: dict(rows.values_list("pk", "review"))
        for kind, rows in _rows_by_kind(wanted, ship).items()
    }
    return {f"{kind}/{pk}": Review(found[kind][pk]) for kind, pk in wanted if pk in found[kind]}


def _parsed(references: Iterable[str]) -> list[tuple[str, int]]:
    parts = (reference.partition("/") for reference in references)
    return [
        (kind, int(pk))
        for kind, _, pk in parts
        if kind in MODELS and pk.isdecimal() and len(pk) <= LONGEST_ID
    ]


def _rows_by_kind(wanted: list[tuple[str, int]], ship: Ship) -> dict[str, Any]:
    ids = defaultdict(list)
    for kind, pk in wanted:
        ids[kind].append(pk)
    return {kind: _records_of(MODELS[kind], ship).filter(pk__in=ids[kind]) for kind in ids}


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
