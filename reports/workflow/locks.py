"""Keeps the records of a submitted year as they were.

Forms, the API, the admin and imports all end in one signal, so the lock is checked there, on the
outcome: a change stands only if the year's own records and its figures are what they were.
"""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError

from bunkering.rules_input import records_of
from fueleu.rules.differences import differences
from fueleu.rules.records import ShipRecords
from fueleu.rules.year_records import own_records, trimmed, unreviewed
from reports.models import Submission
from reports.models.review import FROZEN
from ships.models import Ship


def refuse_changes_to_frozen_years(under: object, **signal: Any) -> None:
    if not isinstance(under, Ship):
        return
    frozen = list(Submission.objects.filter(ship_year__ship=under, state__in=FROZEN))
    if not frozen:
        return
    ship = Ship.objects.get(pk=under.pk)
    records = unreviewed(records_of(ship))
    for submission in frozen:
        if ship.imo != submission.identity.imo or _would_change(submission, records):
            raise ValidationError(
                f"This would change {submission.ship_year}, which is "
                f"{submission.get_state_display().lower()} and therefore locked. To correct it, "
                "reopen the year on its Review page."
            )


def _would_change(submission: Submission, records: ShipRecords) -> bool:
    inputs = submission.inputs
    then = unreviewed(inputs.records)
    # The company's and the administrator's settings hold for open years only.
    now = trimmed(records, inputs.year)
    now = replace(now, allocation=then.allocation, decisions=then.decisions)
    if now == then:
        return False
    if own_records(now, inputs.year) != own_records(then, inputs.year):
        return True
    before, after = (replace(inputs, records=one).assessed() for one in (then, now))
    return any(differences(before.headline(), after.headline()))
