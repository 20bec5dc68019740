"""Writes and deletes records. Forms, the API, the admin and imports all use these functions."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import ProtectedError, RestrictedError
from django.dispatch import Signal

from fueleu.rules.records import EARLIEST
from fueleu.web.characters import character_faults
from fueleu.web.records import Part, Record, raise_faults

AnyRecord = TypeVar("AnyRecord", bound=Record)
Snapshot = dict[str, Any]
BOOKKEEPING = ("id", "version", "source_file_id", "source_row")

record_written = Signal()
"""For the audit trail. Arguments: record, by, before, after."""

records_changing = Signal()
"""Sent before records of one model are written or deleted. A ValidationError vetoes that.

Arguments: records, both as they are stored and as they will be.
"""

records_changed = Signal()
"""Sent in the transaction, once a change is whole. A receiver vetoes it with a ValidationError.

Arguments: under, the ship, company or legal decision whose records changed; and optionally since,
a time before which none of the changed records says anything.
"""


class EditedMeanwhile(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            "Someone else changed this record after you opened it, so nothing was saved. "
            "Open it again to see their change."
        )


def snapshot(instance: models.Model, parts: Sequence[Part] = ()) -> Snapshot:
    values: Snapshot = {}
    for field in instance._meta.concrete_fields:
        value = field.value_from_object(instance)
        if field.name not in BOOKKEEPING and value not in (None, "", []):
            values[field.name] = value.name if isinstance(field, models.FileField) else value
    if parts:
        values[str(parts[0]._meta.verbose_name_plural)] = [snapshot(part) for part in parts]
    return {name: value for name, value in values.items() if value is not None}


@transaction.atomic
def save_record(record: AnyRecord, *, by: Any, parts: Sequence[Part] | None = None) -> AnyRecord:
    """Checks and stores a record. `parts`, if given, replace the ones that it has."""
    since = write_record(record, by=by, parts=parts)
    announce(record, since)
    return record


def write_record(
    record: Record, *, by: Any, parts: Sequence[Part] | None = None, checked: bool = False
) -> datetime:
    """One step of a larger change. The caller owns the transaction and announces the change.

    `checked` says that the caller has checked the change as a whole, because its steps overlap
    each other until the last is made. Returns the time from which the step matters.
    """
    stored = _locked_original(record, by)
    old_parts = record.stored_parts()
    before = snapshot(stored, old_parts) if stored else None
    new_parts = old_parts if parts is None else parts

    if not checked:
        # Only what changes, so that text which an earlier release stored blocks no other edit.
        values = snapshot(record, new_parts).items()
        changes = ((name, new) for name, new in values if new != (before or {}).get(name))
        raise_faults(character_faults(changes))
        record.clean_fields()
        record.clean()
        record.validate_unique()
        _check_parts(record, new_parts)
    records_changing.send(type(record), records=[stored, record] if stored else [record])
    since = min(one.matters_from() for one in (stored, record) if one)
    record.before_save(stored)
    record.version = stored.version + 1 if stored else 1
    record.save()
    if parts is not None:
        _replace_parts(record, old_parts, parts)
    after = snapshot(record, new_parts)
    if after != before:
        record_written.send(type(record), record=record, by=by, before=before, after=after)
    if stored is None:
        record.after_create(by)
    return since


@transaction.atomic
def delete_record(record: Record, *, by: Any) -> None:
    since = erase_record(record, by=by)
    if hasattr(record, "ship"):
        announce(record, since)


def erase_record(record: Record, *, by: Any) -> datetime:
    """Deletes as one step of a larger change, like `write_record`."""
    stored = _locked_original(record, by)
    raise_faults(record.deletion_faults())
    records_changing.send(type(record), records=[stored or record])
    before, since = snapshot(record, record.stored_parts()), (stored or record).matters_from()
    record_written.send(type(record), record=record, by=by, before=before, after=None)
    try:
        record.delete()
    except ProtectedError as error:
        raise _still_used(record, error.protected_objects) from error
    except RestrictedError as error:
        raise _still_used(record, error.restricted_objects) from error
    return since


def announce(record: Record, since: datetime = EARLIEST) -> None:
    records_changed.send(type(record), under=getattr(record, "ship", record), since=since)


def _locked_original(record: Record, by: Any) -> Record | None:
    record.check_write(by)
    record.lock()
    if record.pk is None:
        return None
    stored = type(record)._default_manager.filter(pk=record.pk).first()
    if stored is None or stored.version != record.version:
        raise EditedMeanwhile
    if stored.parent != record.parent:
        raise_faults([(str(record.parent_field), "This cannot be changed.")])
    return stored


def _check_parts(record: Record, parts: Sequence[Part]) -> None:
    messages = []
    for number, part in enumerate(parts, start=1):
        setattr(part, part.whole_field, record)
        try:
            part.clean_fields(exclude=[part.whole_field])
            part.clean()
        except ValidationError as error:
            name = str(part._meta.verbose_name).capitalize()
            messages += [f"{name} {number}, {text}" for text in described(error)]
    if messages:
        raise ValidationError(messages)
    raise_faults(record.part_faults(parts))


def _replace_parts(record: Record, old: Sequence[Part], new: Sequence[Part]) -> None:
    remaining_ids = {part.pk for part in new}
    for part in old:
        if part.pk not in remaining_ids:
            part.delete()
    stored_by_id = {part.pk: part for part in old}
    for part in new:
        setattr(part, part.whole_field, record)
        part.before_save(stored_by_id.get(part.pk))
        part.save()


def described(error: ValidationError) -> list[str]:
    """Each message, led by its field's name if it has one."""
    if not hasattr(error, "error_dict"):
        return error.messages
    return [
        message if field == "__all__" else f"{field}: {message}"
        for field, messages in error.message_dict.items()
        for message in messages
    ]


def _still_used(record: Record, users: set[models.Model]) -> ValidationError:
    kinds = " and ".join(sorted({str(user._meta.verbose_name_plural) for user in users}))
    return ValidationError(f"{record} cannot be deleted, because it still has {kinds}.")
