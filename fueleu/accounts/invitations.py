"""A company's manager brings its verifier into the installation."""

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Q

from fueleu.accounts.models import Company, User, Verifier
from fueleu.accounts.trail import note_in_trail
from fueleu.web.scoping import Access
from fueleu.web.writing import save_record


def invite_verifier(
    company: Company, name: str, accreditation_number: str, email: str, *, by: User
) -> User:
    """Makes a new verifier the company's own, and returns the new account of its first person.

    Nothing that exists is joined or changed, except the company's own unanswered invitation,
    which this one replaces.
    """
    company.require(by, Access.MANAGE)
    name, number = " ".join(name.split()), " ".join(accreditation_number.split())
    try:
        with transaction.atomic():
            return _invite(company, name, number, email, by)
    except IntegrityError as error:
        raise ValidationError("Someone has just added this verifier or this address.") from error


def unanswered_invitation(company: Company) -> User | None:
    """The person whom the company invited, while no one else relies on them or their verifier."""
    verifier = company.verifier
    if verifier is None or verifier.is_listed or verifier.invited_by_id != company.pk:
        return None
    if verifier.staff.count() != 1 or verifier.clients.exclude(pk=company.pk).exists():
        return None
    person = verifier.staff.get()
    return person if person.is_invited and not person.memberships.exists() else None


def _invite(company: Company, name: str, number: str, email: str, by: User) -> User:
    company.lock()
    company = Company.objects.get(pk=company.pk)
    verifier = Verifier(invited_by=company, is_listed=False)
    if replaced := unanswered_invitation(company):
        verifier = replaced.verifier or verifier
        replaced.delete()
    _refuse_what_exists(verifier, name, number, email)
    verifier.name, verifier.accreditation_number = name, number
    verifier.save()
    person = User.objects.create_user(email, verifier=verifier)
    company.verifier = verifier
    save_record(company, by=by)
    note_in_trail(verifier, "invited", by, email=person.email, accreditation_number=number)
    person.welcome(
        f"{company} invites you as its verifier",
        f"{by} invites you, for {verifier}, to verify the ships of {company}.",
    )
    return person


def _refuse_what_exists(verifier: Verifier, name: str, number: str, email: str) -> None:
    errors = {}
    same = Q(name__iexact=name) | Q(accreditation_number__iexact=number)
    if existing := Verifier.objects.filter(same).exclude(pk=verifier.pk).first():
        field = "name" if existing.name.lower() == name.lower() else "accreditation_number"
        errors[field] = (
            f"{existing} is here already. Choose it with Edit on the company's page. "
            "Only the administrator adds to its staff."
            if existing.is_listed
            else "This verifier has been invited already. Ask the administrator to confirm it, "
            "and then choose it with Edit on the company's page."
        )
    if User.objects.filter(email__iexact=email).exists():
        errors["email"] = (
            "This address has an account already. Only the administrator can make it a verifier's."
        )
    if errors:
        raise ValidationError(errors)
