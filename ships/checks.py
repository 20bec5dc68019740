"""System checks that no kind of record, and no field of `ShipRecords`, lacks its declaration."""

from collections.abc import Iterator
from typing import Any

from django.core.checks import Error

from fueleu.rules.record_fields import record_fields, undeclared_fields
from ships.registry import RECORD_KINDS, FrozenAs, ship_record_models


def check_record_kinds(**options: Any) -> list[Error]:
    return list(_errors())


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
