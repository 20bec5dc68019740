from django.core import signing
from django.db import transaction
from django.urls import reverse

from fueleu.accounts.models import Company, Membership, User
from fueleu.web.writing import save_record

FIRST_ACCOUNT_LINK_HOURS = 24
FIRST_ACCOUNT_SALT = "first-account"


@transaction.atomic
def add_member(membership: Membership, email: str, *, by: User) -> Membership:
    """Someone new gets an account without a password, and a link with which to choose one."""
    membership.check_write(by)
    membership.lock()
    existing_user = User.objects.filter(email__iexact=email).first()
    membership.user = existing_user or User.objects.create_user(email)
    membership.made_account = existing_user is None
    return save_record(membership, by=by)


def needs_first_account() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def first_account_path() -> str:
    return reverse("first-account", args=[signing.dumps("", salt=FIRST_ACCOUNT_SALT)])


def opens_first_account(token: str) -> bool:
    """Whether the link is genuine and recent. It stops working once there is an administrator."""
    try:
        signing.loads(token, salt=FIRST_ACCOUNT_SALT, max_age=FIRST_ACCOUNT_LINK_HOURS * 3600)
    except signing.BadSignature:
        return False
    return needs_first_account()


@transaction.atomic
def create_first_account(email: str, password: str, company_name: str) -> User:
    user = User.objects.create_superuser(email, password)
    if company_name and not Company.objects.filter(name=company_name).exists():
        save_record(Company(name=company_name), by=user)
    return user
