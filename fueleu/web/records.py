"""The base of everything that people record."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, ClassVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.dispatch import Signal
from django.urls import reverse

from fueleu.rules.records import EARLIEST
from fueleu.web.locking import lock
from fueleu.web.scoping import Access, Scoped

Fault = tuple[str, str]
"""A field's name, or WHOLE, and what is wrong with it."""
WHOLE = NON_FIELD_ERRORS

records_locked = Signal()
"""Sent before records of one model are written. A receiver locks what else the change will reach.

Arguments: records.
"""


def lock_for_writing(records: "Sequence[Record]", *others: models.Model) -> None:
    """Takes every lock that writing these records of one model needs, and those of `others`."""
    lock(*others, *(holder for record in records for holder in record.holders()))
    if records:
        records_locked.send(type(records[0]), records=records)


def raise_faults(faults: Iterable[Fault]) -> None:
    errors = defaultdict(list)
    for field, message in faults:
        errors[field].append(message)
    if errors:
        raise ValidationError(errors)


class Checked(models.Model):
    """Validation lives on the model, so forms, the API, the admin and imports all share it."""

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self._is_complete():
            raise_faults(self.faults())
            raise_faults(self.conflicts())

    def validate_constraints(self, exclude: Any = None) -> None:
        """The database's constraints are a last guard. `clean` says the same more clearly."""

    def faults(self) -> Iterator[Fault]:
        """What is wrong with the record itself."""
        return iter(())

    def conflicts(self) -> Iterator[Fault]:
        """What clashes with other stored records."""
        return iter(())

    def before_save(self, stored: Any) -> None:
        """Adjusts the record, given what is stored or None."""

    def before_restore(self, stored: Any) -> None:
        """Adjusts an earlier copy that an undo brings back, given what is stored now or None."""

    def _is_complete(self) -> bool:
        """A missing required field has its own error, and the other checks would trip on it."""
        required = (field for field in self._meta.fields if field.editable and not field.blank)
        return all(getattr(self, field.name, None) not in (None, "") for field in required)


class Record(Checked, Scoped):
    write_access: ClassVar[Access] = Access.EDIT
    parent_field: ClassVar[str | None] = None
    """The relation that the record belongs under. It never changes."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.model_name}-detail", args=[self.pk])

    @property
    def parent(self) -> Any:
        return getattr(self, self.parent_field) if self.parent_field else None

    @classmethod
    def part_model(cls) -> "type[Part] | None":
        related = (relation.related_model for relation in cls._meta.related_objects)
        return next(
            (
                model
                for model in related
                if isinstance(model, type)
                and issubclass(model, Part)
                and model.whole_model() is cls
            ),
            None,
        )

    def stored_parts(self) -> "list[Part]":
        model = self.part_model()
        if model is None or self.pk is None:
            return []
        return list(model._default_manager.filter(**{model.whole_field: self}))

    def part_faults(self, parts: Sequence[Any]) -> Iterator[Fault]:
        """What is wrong with the record and its parts taken together."""
        return iter(())

    def deletion_faults(self) -> Iterator[Fault]:
        return iter(())

    def matters_from(self) -> datetime:
        """It says nothing of any time before this, so a change to it spares the earlier years."""
        return EARLIEST

    def check_write(self, user: Any) -> None:
        self.require(user, self.write_access)

    def holders(self) -> list[models.Model]:
        """Writers with a holder in common take turns, so that `conflicts` sees every record."""
        return [self.parent or self]

    def lock(self) -> None:
        lock_for_writing([self])

    def after_create(self, by: Any) -> None:
        """Adds whatever a new record brings with it."""


class Part(Checked, Scoped):
    """A line that is written only with its record, as a blend component is with its note."""

    whole_field: ClassVar[str]

    class Meta:
        abstract = True

    @classmethod
    def whole_model(cls) -> Any:
        return cls._meta.get_field(cls.whole_field).related_model
