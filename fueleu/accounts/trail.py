"""Writes the audit trail."""

from collections.abc import Iterable
from typing import Any

from django.db import models

from fueleu.accounts.models import Company, TrailEntry, User
from fueleu.web.scoping import Access, Scoped
from fueleu.web.writing import Snapshot


def trail_entry(
    record: models.Model,
    by: User | str,
    before: Snapshot | None = None,
    after: Snapshot | None = None,
    action: str = "",
) -> TrailEntry:
    """Builds an entry without saving it."""
    is_ship = record._meta.model_name == "ship"
    return TrailEntry(
        company_id=record.owning_company_id() if isinstance(record, Scoped) else None,
        ship_id=record.pk if is_ship else getattr(record, "ship_id", None),
        by=str(by),
        action=action or ("added" if before is None else "deleted" if after is None else "changed"),
        kind=record._meta.label_lower,
        record_id=record.pk,
        label=str(record)[:300],
        before=before,
        after=after,
    )


def add_to_trail(
    record: models.Model, by: User, before: Snapshot | None, after: Snapshot | None, **signal: Any
) -> None:
    """Receives the `record_written` signal, so every edit reaches the trail."""
    trail_entry(record, by, before, after).save()


def note_in_trail(record: models.Model, action: str, by: User | str, **details: Any) -> None:
    """For a step that is more than an edit, such as a submission."""
    trail_entry(record, by, after=details or None, action=action).save()


def note_among(
    parties: Iterable[Company], record: Scoped, action: str, by: User, **details: Any
) -> None:
    """For a step that any party may take. The record's company learns which one, and not who."""
    entry = trail_entry(record, by, after=details or None, action=action)
    own = by.companies(Access.EDIT).filter(pk__in=[party.pk for party in parties])
    if own and entry.company_id not in {company.pk for company in own}:
        note_in_trail(record, action, own[0].name, **details)
        entry.company = own[0]
    entry.save()
