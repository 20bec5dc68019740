"""Makes and withdraws fuel claims, and reads them for the rules."""

from collections.abc import Sequence
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from bunkering.rules_input import records_of
from fueleu.accounts.models import User
from fueleu.accounts.trail import trail_entry
from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.figures import ZERO, total
from fueleu.rules.uk_ets.claims import Claim, claim_faults, credited_in_eu_t
from fueleu.rules.uk_ets.parameters import uk_ets_rules
from fueleu.web.records import raise_faults
from fueleu.web.scoping import Access
from fueleu.web.writing import snapshot
from reports.models import UkFuelClaim, UkStepTaken
from reports.uk_ets.steps import check_scheme_year


def with_batches(claims: QuerySet[UkFuelClaim]) -> QuerySet[UkFuelClaim]:
    """With all that `as_claim` reads."""
    related = "note__components", "note__debunkerings", "note__uk_fuel_claims"
    return claims.select_related("note__ship").prefetch_related(*related)


def as_claim(row: UkFuelClaim) -> Claim:
    note = row.note
    components = list(note.components.all())
    batch = [one for one in components if one.fuel == row.fuel]
    delivered_t = total(one.mass_t for one in components)
    kept_t = delivered_t - total(one.mass_t for one in note.debunkerings.all())
    earlier = (one for one in note.uk_fuel_claims.all() if row.pk is None or one.pk < row.pk)
    return Claim(
        row.pk or 0,
        row.year,
        row.fuel,
        row.tonnes,
        row.purchased_on,
        note.delivered_at.date(),
        total(one.mass_t for one in batch) * kept_t / delivered_t if batch else ZERO,
        total(one.tonnes for one in earlier if one.fuel == row.fuel),
        all(one.certificate for one in batch),
    )


def with_eu_credit(rows: Sequence[UkFuelClaim]) -> list[Claim]:
    """This reads each ship's log, for every year since the delivery."""
    records = {ship: records_of(ship) for ship in {row.note.ship for row in rows}}
    claims = []
    for row in rows:
        held, since = records[row.note.ship], row.note.delivered_at.year
        credited_t = total(
            credited_in_eu_t(held, year, ets_rules(year), row.note_id, row.fuel)
            for year in held.years()
            if year >= since
        )
        claims.append(replace(as_claim(row), credited_in_eu_t=credited_t))
    return claims


@transaction.atomic
def make_claim(claim: UkFuelClaim, *, by: User) -> UkFuelClaim:
    claim.require(by, Access.EDIT)
    claim.full_clean()
    check_scheme_year(claim.year)
    _check_not_reported(claim)
    claim.note.ship.lock()  # So that two claims at once cannot both take the same tonnes.
    if not claim.company.ships.filter(pk=claim.note.ship_id).exists():
        raise ValidationError({"note": ["The delivery note is not of this company's ships."]})
    faults = list(claim_faults(as_claim(claim), uk_ets_rules(claim.year), ets_rules(claim.year)))
    if claim.purchased_on > timezone.now().date():
        faults.append(("purchased_on", "Claim fuel once it has been bought."))
    if not claim.is_declared:
        faults.append(("is_declared", "Paragraph 37(1) allows a claim only if this is true."))
    raise_faults(faults)
    claim.save()
    trail_entry(claim, by, after=snapshot(claim)).save()
    return claim


@transaction.atomic
def withdraw_claim(claim: UkFuelClaim, *, by: User) -> None:
    claim.require(by, Access.EDIT)
    _check_not_reported(claim)
    trail_entry(claim, by, before=snapshot(claim)).save()
    claim.delete()


def _check_not_reported(claim: UkFuelClaim) -> None:
    if claim.company.uk_steps.filter(year=claim.year, step=UkStepTaken.Step.REPORT).exists():
        raise ValidationError(
            f"The report for {claim.year} is recorded as submitted, so its claims cannot change. "
            "If you are correcting the report, remove that record first."
        )
