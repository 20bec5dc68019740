"""Who must have a second factor, who has one, and how that is changed."""

from enum import Enum

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from fueleu.accounts.models import Company, User, Verifier
from fueleu.accounts.trail import note_in_trail
from fueleu.web.mail import notify
from fueleu.web.writing import write_record


class Factor(Enum):
    APP = "Authenticator app"
    PROVIDER = "At their sign-in provider"


def required_by(user: User) -> str | None:
    """The name of a company or verifier whose data the user reaches, and that requires one."""
    verifiers = Verifier.objects.filter(requires_second_factor=True, staff=user.pk)
    companies = user.companies().filter(requires_second_factor=True)
    names = companies.order_by().values_list("name", flat=True)
    return names.union(verifiers.order_by().values_list("name")).order_by("name").first()


def carry_on_without_factor(user: User) -> bool:
    """Closes the companies that require one, and returns whether others are left to work in.

    Anyone can start a company and add people to it, so its requirement must reach no further.
    """
    if user.verifier and user.verifier.requires_second_factor:
        return False
    user.closed_companies = list(user.companies().filter(requires_second_factor=True))
    return user.companies().exists()


def apps_of(user: User) -> QuerySet[Authenticator]:
    """Recovery codes only stand in for the app, and go when it goes."""
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP)


def providers_accepted_for(user: User) -> list[str]:
    """The keys of the user's providers whose own second factor counts here."""
    return [provider.key for provider in user.providers if provider.second_factor]


def factor_of(user: User) -> Factor | None:
    if apps_of(user).exists():
        return Factor.APP
    links = SocialAccount.objects.filter(user=user, provider__in=providers_accepted_for(user))
    return Factor.PROVIDER if links.filter(extra_data__second_factor=True).exists() else None


@transaction.atomic
def set_for_company(company: Company, is_required: bool, *, by: User) -> None:
    company.check_write(by)
    if is_required:
        _refuse_without_own_factor(by)
    company.requires_second_factor = is_required
    write_record(company, by=by)  # Not announced, because no figure depends on it.


@transaction.atomic
def set_for_verifier(verifier: Verifier, is_required: bool, *, by: User) -> None:
    """Its staff have no ranks, so any of them may require it, and none may lift it."""
    if not (by.is_superuser or (is_required and by.verifier_id == verifier.pk)):
        raise PermissionDenied("Only the administrator can do this.")
    if is_required:
        _refuse_without_own_factor(by)
    verifier.requires_second_factor = is_required
    verifier.save(update_fields=["requires_second_factor"])
    note_in_trail(verifier, f"second factor {'required' if is_required else 'optional'}", by)


def _refuse_without_own_factor(user: User) -> None:
    if factor_of(user) is None:
        raise ValidationError("Set up your own second factor first, under Two-factor sign-in.")


@transaction.atomic
def reset(user: User, *, by: User) -> bool:
    """Removes a lost app and its recovery codes. Returns whether there was one."""
    removed, _ = Authenticator.objects.filter(user=user).delete()
    if not removed:
        return False
    # An entry about the membership is one that its company can read.
    for record in (user, *user.memberships.all()):
        note_in_trail(record, "second factor removed", by)
    notify(
        [user.email],
        "Your second factor was removed",
        "The administrator has removed your authenticator app and recovery codes. "
        "If you did not ask for that, tell them at once. Set up a new one here:",
        reverse("mfa_index"),
    )
    return True


class MFAAdapter(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "cannot_delete_authenticator": "A company or verifier that you work with requires a "
        "second factor. To change your app, ask the administrator to reset it."
    }

    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return required_by(authenticator.user) is None
