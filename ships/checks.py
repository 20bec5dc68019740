"""System checks that no kind of record, and no field of `ShipRecords`, lacks its declaration."""

from collections.abc import Iterator
from typing import Any

from django.core.checks import Error
from django.db.models import DateTimeField

from fueleu.rules.record_fields import record_fields, undeclared_fields
from ships.registry import RECORD_KINDS, FrozenAs, RecordKind, Within, ship_record_models


def check_record_kinds(**options: Any) -> list[Error]:
    return [*_errors(), *_lock_errors()]


def _errors() -> Iterator[Error]:
    for model in ship_record_models():
        if model not in RECORD_KINDS:
            yield Error(
                "This kind of record does not say how it is frozen, locked and exported.",
                hint=f"Register a RecordKind in {model._meta.app_label}/record_kinds.py.",
                obj=model,
                id="ships.E001",
            )
    for name in undeclared_fields():
        yield Error(
            f"ShipRecords.{name} does not say how it is frozen and locked.",
            hint="Add a RecordField in fueleu/rules/record_fields.py.",
            id="ships.E002",
        )
    unfilled = {field.name for field in record_fields()}
    for kind in RECORD_KINDS.values():
        if isinstance(kind.frozen, FrozenAs):
            name = kind.frozen.field_name
            if name not in unfilled:
                yield Error(
                    f"It is frozen as {name}, which ShipRecords lacks or another kind fills.",
                    obj=kind.model,
                    id="ships.E003",
                )
            unfilled.discard(name)


def _lock_errors() -> Iterator[Error]:
    for kind in RECORD_KINDS.values():
        if isinstance(kind.frozen, Within) and not _can_travel_within(kind, kind.frozen.model):
            yield Error(
                f"It is frozen within {kind.frozen.model.__name__}, which cannot carry it.",
                hint="Name a kind that is FrozenAs a field, and that this model has a key to.",
                obj=kind.model,
                id="ships.E004",
            )
        times = [field.name for field in kind.model._meta.fields if _is_required_time(field)]
        if kind.locked_by_date and kind.locked_by_date not in times:
            yield Error(
                f"It is locked by {kind.locked_by_date}, which is not a required DateTimeField.",
                obj=kind.model,
                id="ships.E005",
            )


def _can_travel_within(kind: RecordKind, host: Any) -> bool:
    is_frozen = host in RECORD_KINDS and isinstance(RECORD_KINDS[host].frozen, FrozenAs)
    return is_frozen and any(field.related_model is host for field in kind.model._meta.fields)


def _is_required_time(field: Any) -> bool:
    return isinstance(field, DateTimeField) and not field.null
