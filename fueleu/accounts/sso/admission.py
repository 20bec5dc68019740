"""Decides which account, if any, a provider's answer opens."""

from allauth.socialaccount.models import SocialAccount
from django.db import transaction

from fueleu.accounts.models import User
from fueleu.accounts.sso.config import Provider
from fueleu.accounts.sso.protocol import Identity
from fueleu.accounts.trail import note_in_trail
from fueleu.web.locking import locked


class NotAdmitted(Exception):
    """Its message is for the person who tried to sign in."""


def admit(link: SocialAccount, provider: Provider) -> User:
    """Returns the account. A first sign-in finds it by address, and stores the link to it."""
    identity: Identity = link.extra_data
    if not identity["meets_requirement"]:
        raise NotAdmitted(f"Your account at {provider.name} is not one that may sign in here.")
    if link.pk is None:
        return _link_by_address(link, provider)
    # Asked every time, because the domains and who is an administrator can change.
    if provider not in link.user.providers:
        raise NotAdmitted(f"{provider.name} may no longer sign in your account.")
    return link.user


@transaction.atomic
def _link_by_address(link: SocialAccount, provider: Provider) -> User:
    identity: Identity = link.extra_data
    address = identity["address"]
    if not address:
        raise NotAdmitted(f"{provider.name} gave no usable e-mail address for you.")
    if not identity["is_verified"]:
        raise NotAdmitted(f"{provider.name} does not say that {address} is verified.")
    user = locked(User.objects.filter(email=address)).first()
    # One answer for all of these, so that a provider cannot find out who has an account.
    if user is None or not user.is_active or provider not in user.providers:
        raise NotAdmitted(
            f"There is no account for {address} that {provider.name} may sign in. "
            "Ask your company's manager to add you."
        )
    earlier = SocialAccount.objects.filter(user=user, provider=provider.key)
    if earlier.filter(extra_data__issuer=provider.issuer).exclude(uid=link.uid).exists():
        # An address can pass to a new colleague, who must not inherit the account.
        raise NotAdmitted(
            f"{address} is linked to another account at {provider.name}. "
            "The administrator can remove that link."
        )
    earlier.delete()
    link.user = user
    link.save()
    note_in_trail(user, "single sign-on linked", user, provider=provider.name)
    return user


@transaction.atomic
def unlink(user: User, *, by: User) -> None:
    """The next sign-in through a provider is matched by address again."""
    removed, _ = SocialAccount.objects.filter(user=user).delete()
    if removed:
        note_in_trail(user, "single sign-on unlinked", by)
