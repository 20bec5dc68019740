"""Every kind of `ShipRecord`, with how it is frozen, locked, exported and shown.

Each app declares its kinds in its `record_kinds` module. Undoing an import needs no declaration,
because it covers every `ShipRecord`.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps
from django.core.exceptions import ImproperlyConfigured

from ships.holdings import Holdings
from ships.models import Ship, ShipRecord


@dataclass(frozen=True)
class FrozenAs:
    """The kind fills this field of `ShipRecords`, whose `RecordField` says what is locked."""

    field_name: str
    load: Callable[[Holdings], Any]


@dataclass(frozen=True)
class ArchiveFile:
    """The kind's file in the OVD archive."""

    name: str
    rows: Callable[[Ship], Iterable[dict[str, Any]]]


@dataclass(frozen=True)
class Within:
    """The kind travels inside another's data, as a de-bunkering does in its note's."""

    model: type[Ship | ShipRecord]


@dataclass(frozen=True)
class LeftOut:
    reason: str


@dataclass(frozen=True)
class ShipTab:
    """The kind's list is linked as `label` from the pages of the ship's tab named `group`."""

    group: str
    position: int
    label: str


@dataclass(frozen=True, kw_only=True)
class RecordKind:
    model: type[ShipRecord]
    reference: str = ""
    """The "kind" in "kind/id", by which results and queries name a record. It is stored."""
    part_references: dict[str, Any] = field(default_factory=dict)
    """The same for its parts, each with its model."""
    frozen: FrozenAs | Within | LeftOut
    locked_by_date: str = ""
    """A DateTimeField. While its year is submitted, the record cannot be written or deleted."""
    not_locked_because: str = ""
    """Why a record may change in a submitted year. A change to a figure is refused even so."""
    archive: ArchiveFile | Within | LeftOut
    tab: ShipTab
    is_commercial: bool = False
    """Its audit trail stays with the company when the ship is handed over."""


RECORD_KINDS: dict[type[ShipRecord], RecordKind] = {}
MODELS_BY_REFERENCE: dict[str, Any] = {}


def register(kind: RecordKind) -> None:
    name = kind.model.__name__
    references = ({kind.reference: kind.model} if kind.reference else {}) | kind.part_references
    if kind.model in RECORD_KINDS or references.keys() & MODELS_BY_REFERENCE.keys():
        raise ImproperlyConfigured(f"{name}, or its reference, is registered twice.")
    if isinstance(kind.frozen, LeftOut) and not (kind.locked_by_date or kind.not_locked_because):
        raise ImproperlyConfigured(
            f"{name} is not frozen, so nothing locks it. Give locked_by_date or not_locked_because."
        )
    if not isinstance(kind.frozen, LeftOut) and not kind.reference:
        raise ImproperlyConfigured(f"{name} is frozen, so it needs a reference.")
    RECORD_KINDS[kind.model] = kind
    MODELS_BY_REFERENCE.update(references)


def ship_record_models() -> list[type[ShipRecord]]:
    """Declared or not, in an order in which they can be deleted: each before what it refers to."""
    models = [model for model in apps.get_models() if issubclass(model, ShipRecord)]
    order = TopologicalSorter[type[ShipRecord]](dict.fromkeys(models, ()))
    for model in models:
        for source in filter(None, (model, model.part_model())):
            for relation in source._meta.concrete_fields:
                target: Any = relation.related_model
                if target in models and target is not model:
                    order.add(target, model)
    return list(order.static_order())
