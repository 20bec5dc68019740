"""Non-conformities in a monitoring plan: Regulation (EU) 2024/2027, Article 7."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from fueleu.accounts.models import User
from fueleu.web.scoping import Access
from reports.models import PlanVersion, RegisterEntry
from reports.verification import register
from reports.verification.register import Kind, State
from reports.workflow.notifications import required_text


def entries_on(version: PlanVersion) -> QuerySet[RegisterEntry]:
    """Those found in this version of the company's plan, or in an earlier one."""
    return RegisterEntry.objects.filter(
        company=version.company_id, ship=version.ship_id, plan_version__number__lte=version.number
    )


def why_not_in_compliance(version: PlanVersion, verifier_id: int | None) -> str:
    count = entries_on(version).filter(verifier=verifier_id, state=State.OPEN).count()
    return f"Non-conformities still open in the register: {count}." if count else ""


@transaction.atomic
def raise_entry(version: PlanVersion, entry: RegisterEntry, *, by: User) -> RegisterEntry:
    version.require(by, Access.REVIEW)
    version.ship.lock()
    if PlanVersion.objects.get(pk=version.pk).is_in_compliance:
        raise ValidationError("This version is assessed as in compliance.")
    entry.company, entry.ship, entry.plan_version = version.company, version.ship, version
    entry.kind, entry.version = Kind.NON_CONFORMITY, version.number
    return register.store(entry, by)


@transaction.atomic
def close(version: PlanVersion, entry: RegisterEntry, state: str, note: str, *, by: User) -> None:
    """None can be left: the company must correct them all."""
    entry = _open_entry(version, entry, by)
    if state not in (State.CORRECTED, State.WITHDRAWN):
        raise ValidationError("Close it as corrected or withdrawn.")
    if state == State.CORRECTED and entry.version >= version.number:
        raise ValidationError("Close it on the revised version, once the company has submitted it.")
    if note or state == State.WITHDRAWN:
        note = required_text(note, "the reason")
    register.set_state(entry, state, note, by)


@transaction.atomic
def ask_again(
    version: PlanVersion, entry: RegisterEntry, due_on: date, note: str, *, by: User
) -> None:
    register.set_deadline(_open_entry(version, entry, by), due_on, note, by)


def _open_entry(version: PlanVersion, entry: RegisterEntry, by: User) -> RegisterEntry:
    version.require(by, Access.REVIEW)
    version.ship.lock()
    own = entries_on(version).filter(verifier=by.verifier_id, state=State.OPEN)
    if (current := own.filter(pk=entry.pk).first()) is None:
        raise ValidationError("That entry is closed, or another verifier's.")
    return current
