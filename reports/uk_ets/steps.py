"""Records what the operator has done outside the product, which takes it off the home page."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.trail import trail_entry
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.uk_ets.parameters import uk_ets_rules
from fueleu.web.scoping import Access
from fueleu.web.writing import snapshot
from reports.models import UkStepTaken


def scheme_years() -> range:
    return range(uk_ets_rules().in_force_from.year, LAST_YEAR + 1)


def check_scheme_year(year: int) -> None:
    if year not in (years := scheme_years()):
        raise ValidationError({"year": [f"Give a scheme year from {years[0]} to {years[-1]}."]})


@transaction.atomic
def record_step(taken: UkStepTaken, *, by: User) -> UkStepTaken:
    taken.require(by, Access.EDIT)
    taken.full_clean()
    check_scheme_year(taken.year)
    if taken.taken_on > timezone.now().date():
        raise ValidationError({"taken_on": ["Record a step once it has been taken."]})
    if taken.step != UkStepTaken.Step.PLAN and taken.taken_on.year <= taken.year:
        raise ValidationError({"taken_on": [f"That is done after {taken.year} has ended."]})
    taken.save()
    trail_entry(taken, by, after=snapshot(taken)).save()
    return taken


@transaction.atomic
def remove_step(taken: UkStepTaken, *, by: User) -> None:
    """For one that was recorded by mistake. The audit trail keeps it."""
    taken.require(by, Access.EDIT)
    trail_entry(taken, by, before=snapshot(taken)).save()
    taken.delete()
