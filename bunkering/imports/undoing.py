"""Takes an import back, unless someone has built on it since."""

import json
from itertools import pairwise
from typing import Any

from django.core import serializers
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import RestrictedError

from bunkering.models import Import, ReplacedRecord
from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail, trail_entry
from fueleu.web.locking import locked
from fueleu.web.scoping import Access
from fueleu.web.writing import announce, erase_record, records_changing, snapshot
from ships.models import Ship
from ships.registry import ship_record_models


def _changed_since(what: object) -> ValidationError:
    return ValidationError(
        f"This import cannot be undone, because {what} has been changed or used since. "
        "Correct the records by hand, or import a corrected file."
    )


def _described(record: Any) -> str:
    """With its kind and ship, because a log entry's name is only its times."""
    name = f"the {record._meta.verbose_name} {record}"
    return f"{name} of {record.ship}" if hasattr(record, "ship") else name


@transaction.atomic
def undo_import(batch: Import, *, by: User) -> None:
    batch.require(by, Access.EDIT)
    if not Import.objects.filter(pk=batch.pk, state=Import.State.DONE).update(
        state=Import.State.UNDONE
    ):
        raise ValidationError("Only a finished import can be undone.")
    batch = Import.objects.defer("reconciliation").get(pk=batch.pk)
    file_ids = list(batch.files.values_list("pk", flat=True))
    ships = list(locked(Ship.objects.filter(pk__in=batch.ship_ids)))
    if moved := next((ship for ship in ships if ship.company_id != batch.company_id), None):
        raise _changed_since(moved)
    if later := Import.objects.filter(
        company=batch.company, state=Import.State.DONE, pk__gt=batch.pk
    ):
        for other in later.defer(*Import.BULKY):
            if set(other.ship_ids) & set(batch.ship_ids):
                raise ValidationError(f"{other} changed the same ships later. Undo that one first.")
    for earlier in reversed(batch.replaced):
        _restore(earlier["objects"], earlier["version_left"], by)
    for replaced in ReplacedRecord.objects.filter(file__batch=batch).order_by("-pk").iterator():
        _restore(replaced.copies, replaced.version_left, by)
    for model in ship_record_models():
        added = model.objects.filter(source_file_id__in=file_ids)
        holders = added.filter(ship__in=ships).order_by("ship_id").values_list("ship", flat=True)
        for ship_id in holders.distinct():  # Django loads whatever it deletes.
            _delete(added.filter(ship=ship_id))
    for ship in ships:
        ship.refresh_from_db()
        _refuse_overlaps(ship)
        announce(ship)
        note_in_trail(ship, "import undone", by, batch=str(batch))
        if ship.source_file_id in file_ids:
            _delete_ship(ship, by)
    note_in_trail(batch, "undone", by)


def _restore(copies: list[Any], version_left: int | None, by: User) -> None:
    """Brings back a record and its parts from the copy that the journal made."""
    whole, *parts = serializers.deserialize("json", json.dumps(copies), ignorenonexistent=True)
    record: Any = whole.object
    current = type(record).objects.filter(pk=record.pk).first()
    if (current and current.version) != version_left:
        raise _changed_since(_described(record))
    current_parts = current.stored_parts() if current else []
    before = snapshot(current, current_parts) if current else None
    records_changing.send(type(record), records=[current, record] if current else [record])
    record.before_restore(current)
    current_by_id = {part.pk: part for part in current_parts}
    for restored in parts:
        restored_part: Any = restored.object
        restored_part.before_restore(current_by_id.get(restored_part.pk))
    for part in current_parts:
        part.delete()
    for restored in (whole, *parts):
        restored.save()
    after = snapshot(record, record.stored_parts())
    trail_entry(record, by, before, after, action="restored").save()


def _delete(added: Any) -> None:
    if edited := added.filter(version__gt=1).first():
        raise _changed_since(_described(edited))
    records_changing.send(added.model, records=added)
    try:
        added.delete()
    except RestrictedError as error:
        raise _changed_since(f"one of its {added.model._meta.verbose_name_plural}") from error


def _refuse_overlaps(ship: Ship) -> None:
    """A restored entry may be longer than the one it replaces, and its room may be taken."""
    spans = ship.entries.order_by("start").values_list("start", "end")
    if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
        raise _changed_since(f"the log of {ship}")


def _delete_ship(ship: Ship, by: User) -> None:
    has_records = any(model.objects.filter(ship=ship).exists() for model in ship_record_models())
    if ship.version > 1 or has_records:
        raise _changed_since(ship)
    erase_record(ship, by=by)
