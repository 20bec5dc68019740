"""Keeps the records of a submitted year as they were.

Forms, the API, the admin and imports all end in one signal, so the lock is checked there, on the
outcome: a change stands only if the year's locked records and its figures are what they were.
Kinds that declare `locked_by_date` are also refused by their dates, before they are written.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime
from typing import Any

from django.core.exceptions import ValidationError

from fueleu.rules.company_part import until_handover
from fueleu.rules.differences import differences
from fueleu.rules.records import EARLIEST, ShipRecords
from fueleu.rules.year_records import locked_records, trimmed, unreviewed, with_settings_of
from reports.models import Handover, Submission
from reports.models.review import BULKY, FROZEN
from reports.results.reach import first_year_reached, records_from
from ships.models import Ship, ShipRecord
from ships.registry import RECORD_KINDS


def refuse_changes_to_frozen_years(
    under: object, since: datetime = EARLIEST, **signal: Any
) -> None:
    if not isinstance(under, Ship):
        return
    first_year = first_year_reached(under, since)
    frozen = Submission.objects.filter(ship_year__ship=under, state__in=FROZEN)
    submissions = list(frozen.filter(ship_year__year__gte=first_year))
    if not submissions:
        return
    ship = Ship.objects.get(pk=under.pk)
    records = unreviewed(records_from(ship, first_year))
    handovers = ship.handovers.filter(state=Handover.State.DONE).order_by("day")
    days = list(handovers.values_list("day", flat=True))
    for submission in submissions:
        given_on = next((day for day in days if day.year > submission.inputs.year), None)
        if ship.imo != submission.identity.imo or _would_change(submission, records, given_on):
            raise _locked(submission)


def refuse_writes_dated_in_frozen_years(sender: Any, records: Iterable[Any], **signal: Any) -> None:
    """An undeclared kind has no date to go by, so any frozen year of its ship locks it."""
    kind = RECORD_KINDS.get(sender)
    if not issubclass(sender, ShipRecord) or (kind and not kind.locked_by_date):
        return
    ships_and_years = {
        (record.ship_id, kind and getattr(record, kind.locked_by_date).astimezone(UTC).year)
        for record in records
    }
    for ship_id, year in ships_and_years:
        frozen = Submission.objects.filter(ship_year__ship=ship_id, state__in=FROZEN)
        if year:
            frozen = frozen.filter(ship_year__year=year)
        if submission := frozen.defer(*BULKY).first():
            raise _locked(submission)


def refuse_writes_to_released_ships(sender: Any, records: Iterable[Any], **signal: Any) -> None:
    if issubclass(sender, ShipRecord):
        ship_ids = {record.ship_id for record in records}
        if ship := Ship.objects.filter(pk__in=ship_ids, released_at__isnull=False).first():
            raise ValidationError(ship.why_released)


def _would_change(submission: Submission, records: ShipRecords, given_on: date | None) -> bool:
    """A year may have been submitted before a handover or after it, so both sides end there."""
    inputs = submission.inputs
    submitted = until_handover(unreviewed(inputs.records), given_on, inputs.rules.scope)
    records = until_handover(records, given_on, inputs.rules.scope)
    current = with_settings_of(submitted, trimmed(records, inputs.year))
    if current == submitted:
        return False
    if locked_records(current, inputs.year) != locked_records(submitted, inputs.year):
        return True
    before, after = (replace(inputs, records=one).assessed() for one in (submitted, current))
    return any(differences(before.headline(), after.headline()))


def _locked(submission: Submission) -> ValidationError:
    return ValidationError(
        f"This would change {submission.ship_year}, which is "
        f"{submission.get_state_display().lower()} and therefore locked. To correct it, "
        "reopen the year under Submit and settle."
    )
