"""Writes an import's records, counting them and keeping what is needed to undo them."""

import json
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from typing import Any

from django.core import serializers
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import capfirst

from bunkering.imports.problems import Origin
from bunkering.imports.reconciliation import ShipAccount
from bunkering.models import ReplacedRecord
from fueleu.accounts.models import User
from fueleu.web.records import Part
from fueleu.web.writing import Snapshot, erase_record, snapshot, write_record

MOST_CHANGES_DESCRIBED = 200


class Journal:
    def __init__(self, by: User, file_ids: Container[int]) -> None:
        self.by, self.file_ids = by, file_ids
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.changes: list[str] = []
        self.writes = 0
        self.ship_ids: list[int] = []
        self.accounts: list[ShipAccount] = []

    def count(self, model: Any, outcome: str, number: int = 1) -> None:
        if number:
            self.counts[capfirst(str(model._meta.verbose_name_plural))][outcome] += number
            self.writes += number * (outcome != "unchanged")

    def write(
        self,
        record: Any,
        origin: Origin,
        parts: Sequence[Part] | None = None,
        *,
        checked: bool = False,
    ) -> bool:
        """Stores the record if it is new or differs. Returns False if it was refused."""
        stored: Any = type(record).objects.filter(pk=record.pk).first() if record.pk else None
        old_parts = stored.stored_parts() if stored else []
        before = snapshot(stored, old_parts) if stored else None
        after = snapshot(record, old_parts if parts is None else parts)
        if before == after:
            self.count(record, "unchanged")
            return True
        record.source_file_id, record.source_row = origin.source.file_id, origin.row
        try:
            write_record(record, by=self.by, parts=parts, checked=checked)
        except ValidationError as error:
            report(error, origin)
            return False
        self.count(record, "changed" if stored else "new")
        if before is not None and stored.source_file_id not in self.file_ids:
            self._remember_for_undo([stored, *old_parts], record.version, origin)
            self._describe(origin, record, before, after)
        return True

    def erase(self, record: Any, origin: Origin) -> None:
        stored = type(record).objects.get(pk=record.pk)
        stored_parts = stored.stored_parts()
        try:
            with transaction.atomic():
                erase_record(record, by=self.by)
        except ValidationError as error:
            report(error, origin)
        else:
            self._remember_for_undo([stored, *stored_parts], None, origin)

    def _remember_for_undo(
        self, instances: list[Any], version_left: int | None, origin: Origin
    ) -> None:
        if file_id := origin.source.file_id:
            copies = json.loads(serializers.serialize("json", instances))
            ReplacedRecord.objects.create(file_id=file_id, copies=copies, version_left=version_left)

    def _describe(self, origin: Origin, record: Any, before: Snapshot, after: Snapshot) -> None:
        if len(self.changes) < MOST_CHANGES_DESCRIBED:
            names = [name for name in before | after if before.get(name) != after.get(name)]
            what = f"{record._meta.verbose_name} {record}"
            self.changes.append(f"{origin} changes the {what}: {', '.join(names)}.")


def report(error: ValidationError, origin: Origin) -> None:
    """Reports each fault at its row, under the file's own column name."""
    by_field = error.error_dict if hasattr(error, "error_dict") else {"": error.error_list}
    for name, faults in by_field.items():
        for fault in faults:
            if fault.code not in ("blank", "null"):
                origin.error(name, " ".join(fault.messages))
            elif name in origin.source.absent:
                origin.source.lacks(name)
            else:
                origin.error(name, "This is needed.")
