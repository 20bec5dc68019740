from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from fueleu.accounts.sso.config import Provider
from fueleu.rules.rulesets import ADOPTED, rule_set_choices
from fueleu.rules.vocabulary import Allocation
from fueleu.web.fields import QuantityField
from fueleu.web.mail import notify
from fueleu.web.records import WHOLE, Fault, Record
from fueleu.web.scoping import Access, Scoped, ScopedQuerySet
from fueleu.web.writing import record_written, snapshot


class Role(models.TextChoices):
    MANAGER = "manager"
    EDITOR = "editor"
    VIEWER = "viewer"


ROLES_WITH = {
    Access.VIEW: [Role.MANAGER, Role.EDITOR, Role.VIEWER],
    Access.EDIT: [Role.MANAGER, Role.EDITOR],
    Access.MANAGE: [Role.MANAGER],
}


class Verifier(Scoped):
    """An accredited body. Its staff review the companies that have chosen it."""

    company_path = "invited_by"

    name = models.CharField(max_length=200, unique=True)
    accreditation_number = models.CharField(max_length=100, blank=True)
    invited_by = models.ForeignKey(
        "Company", models.SET_NULL, null=True, editable=False, related_name="+"
    )
    is_listed = models.BooleanField(
        "confirmed",
        default=True,
        help_text="Any company may choose it. Until then, only the company that invited it may.",
    )
    requires_second_factor = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def scope(cls, user: Any, access: Access) -> Q:
        """A manager can type any name, so others see it only once the administrator confirms it."""
        if user.is_superuser and user.confined_to is None:
            return Q()
        chosen = Q(pk__in=user.companies().values("verifier"))
        return Q(is_listed=True) | chosen | super().scope(user, access)

    def addresses(self) -> list[str]:
        """The e-mail addresses of its active staff."""
        return list(self.staff.filter(is_active=True).values_list("email", flat=True))


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


class User(AbstractBaseUser):
    USERNAME_FIELD = EMAIL_FIELD = "email"

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=200, blank=True)
    is_active = models.BooleanField("active", default=True)
    is_superuser = models.BooleanField(
        "administrator", default=False, help_text="Runs the installation and sees every company."
    )
    verifier = models.ForeignKey(
        Verifier, models.PROTECT, null=True, blank=True, related_name="staff"
    )
    wants_weekly_mail = models.BooleanField("send me the weekly mail", default=True)
    weekly_mail_monday = models.DateField(
        null=True, editable=False, help_text="Of the last week for which it was made."
    )

    objects: ClassVar[UserManager] = UserManager()

    confined_to: int | None = None
    """A company's id, while the request uses an API token that is limited to that company."""
    closed_companies: Sequence["Company"] = ()
    """During a request, those that require a second factor which the user does not have."""

    class Meta:
        ordering = ["email"]

    def __str__(self) -> str:
        return self.email

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.email = self.email.lower()
        super().save(*args, **kwargs)

    def clean(self) -> None:
        self.email = self.email.lower()

    @property
    def is_staff(self) -> bool:
        """Django's name for being allowed into the admin, where verifiers work."""
        return self.is_superuser or self.verifier_id is not None

    @property
    def may_start_company(self) -> bool:
        return self.confined_to is None and (self.is_superuser or self.verifier_id is None)

    @property
    def is_invited(self) -> bool:
        """Has an account, but has never chosen a password."""
        return self.is_active and not self.has_usable_password() and self.last_login is None

    @property
    def providers(self) -> list[Provider]:
        """The OpenID Connect providers that may sign this user in."""
        return [
            provider
            for provider in settings.OIDC_PROVIDERS.values()
            if provider.covers(self.email)
            and (provider.admits_administrators or not self.is_superuser)
        ]

    @property
    def required_provider(self) -> Provider | None:
        """The provider that has turned this user's password off."""
        return next((one for one in self.providers if not one.allows_passwords), None)

    def invitation_path(self) -> str:
        """Where an invited person chooses a password. Doing so ends the link."""
        user_id = urlsafe_base64_encode(str(self.pk).encode())
        return reverse("invitation", args=[user_id, default_token_generator.make_token(self)])

    def welcome(self, subject: str, text: str) -> None:
        path = reverse("home")
        if provider := self.required_provider:
            text = f"{text} Sign in with {provider.name}:"
        elif self.is_invited:
            text, path = f"{text} Choose your password within three days:", self.invitation_path()
        notify([self.email], subject, text, path)

    def require_anywhere(self, access: Access) -> None:
        """Refuses a user who has this access in no company at all."""
        if not self.companies(access).exists():
            raise PermissionDenied("Your role does not allow this.")

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        return self.is_active and self.is_superuser

    def has_module_perms(self, app_label: str) -> bool:
        return self.has_perm(app_label)

    def companies(self, access: Access = Access.VIEW) -> "models.QuerySet[Company]":
        """The companies in which the user has this access. Every permission check ends here."""
        companies = Company.objects.all()
        if not self.is_active:
            return companies.none()
        if self.confined_to is not None:
            companies = companies.filter(pk=self.confined_to)
        if self.closed_companies:
            companies = companies.exclude(pk__in=[one.pk for one in self.closed_companies])
        memberships = Membership.objects.filter(user=self.pk)
        is_client = Q(verifier=self.verifier_id) if self.verifier_id else Q(pk__in=[])
        if access is Access.REVIEW:
            # No one reviews their own company, and being the administrator does not help.
            return companies.filter(is_client).exclude(pk__in=memberships.values("company"))
        if self.is_superuser:
            return companies
        is_member = Q(pk__in=memberships.filter(role__in=ROLES_WITH[access]).values("company"))
        return companies.filter(is_member | is_client if access is Access.VIEW else is_member)


def command_line_user() -> User:
    """An administrator who is never stored. Whoever runs a command has the database anyway."""
    return User(email="command line", is_superuser=True, pk=0)


class Company(Record):
    company_path = "id"
    write_access = Access.MANAGE

    name = models.CharField(max_length=200, unique=True)
    address = models.CharField(max_length=300, blank=True)
    verifier = models.ForeignKey(
        Verifier,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="clients",
        help_text="Its staff can read all of the company's records. "
        "If yours is not listed, use Invite verifier on the company's page.",
    )
    rules = models.CharField(
        "rule set",
        max_length=4,
        choices=rule_set_choices,
        default=ADOPTED,
        help_text="Ships are charged under the regulation. The proposal never became law.",
    )
    allocation = models.CharField(
        "fuel allocation",
        max_length=20,
        choices=Allocation.choices(),
        blank=True,
        help_text="Leave empty for the rule set's own: best first under the regulation.",
    )
    allowance_price_eur = QuantityField(
        "EU ETS allowance price (EUR per tonne)",
        null=True,
        blank=True,
        help_text="Your own estimate. It turns allowances into euros.",
    )
    uk_allowance_price_eur = QuantityField(
        "UK ETS allowance price (EUR per tonne)",
        null=True,
        blank=True,
        help_text="They trade in pounds. Convert your own estimate to euros at your own rate.",
    )
    requires_second_factor = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "companies"

    def __str__(self) -> str:
        return self.name

    def check_write(self, user: User) -> None:
        if self.pk is not None:
            super().check_write(user)
        elif not user.may_start_company:
            raise PermissionDenied("Your role does not allow starting a company.")

    def conflicts(self) -> Iterator[Fault]:
        if self.pk and self.verifier and self.members.filter(user__verifier=self.verifier).exists():
            yield "verifier", "A member of the company works for this verifier."
        if self.verifier and not self._may_choose(self.verifier):
            yield "verifier", "The administrator must confirm this verifier first."

    def _may_choose(self, verifier: Verifier) -> bool:
        if verifier.is_listed or (self.pk and verifier.invited_by_id == self.pk):
            return True
        return verifier.clients.filter(pk=self.pk).exists()

    def after_create(self, by: User) -> None:
        if by.pk:
            founder = Membership.objects.create(company=self, user=by, role=Role.MANAGER)
            after = snapshot(founder)
            record_written.send(Membership, record=founder, by=by, before=None, after=after)

    def addresses(self, access: Access = Access.EDIT) -> list[str]:
        """The e-mail addresses of the active members who have this access."""
        members = self.members.filter(role__in=ROLES_WITH[access], user__is_active=True)
        return list(members.values_list("user__email", flat=True))


class Membership(Record):
    write_access = Access.MANAGE
    parent_field = "company"

    company = models.ForeignKey(Company, models.CASCADE, related_name="members")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(
        max_length=10,
        choices=Role,
        default=Role.EDITOR,
        help_text="A viewer reads, an editor also keeps records, a manager also runs the company.",
    )

    made_account = False
    """Whether adding this member has just made their account."""

    class Meta:
        ordering = ["company", "user"]
        verbose_name = "member"
        constraints = [models.UniqueConstraint("company", "user", name="one_role_per_company")]

    def __str__(self) -> str:
        return f"{self.user} as {self.role}"

    def conflicts(self) -> Iterator[Fault]:
        if self.company.members.filter(user=self.user).exclude(pk=self.pk).exists():
            yield WHOLE, f"{self.user} is a member already."
        if self.user.verifier_id and self.user.verifier_id == self.company.verifier_id:
            yield WHOLE, "The verifier's staff cannot be members of a company that it verifies."
        if self.role != Role.MANAGER:
            yield from self.deletion_faults()

    def deletion_faults(self) -> Iterator[Fault]:
        managers = self.company.members.filter(role=Role.MANAGER).values_list("pk", flat=True)
        if list(managers) == [self.pk]:
            yield WHOLE, "This is the company's only manager. Appoint another first."

    def after_create(self, by: User) -> None:
        self.user.welcome(
            f"You have been added to {self.company}",
            f"{by} has added you to {self.company} as {self.role}.",
        )


class ApiToken(models.Model):
    """Only a digest is stored, so the token itself is shown once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100, help_text="What the token is for.")
    may_write = models.BooleanField("may change records", default=False)
    company = models.ForeignKey(
        Company, models.CASCADE, null=True, blank=True, help_text="Leave empty for all of yours."
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class AppendOnlyQuerySet(ScopedQuerySet):
    def update(self, **kwargs: Any) -> int:
        raise PermissionDenied("The audit trail cannot be changed.")

    def delete(self) -> tuple[int, dict[str, int]]:
        raise PermissionDenied("The audit trail cannot be changed.")


class TrailEntry(Scoped):
    """Who changed what, and when. It outlives the record, the user and the company."""

    company = models.ForeignKey(
        Company, models.DO_NOTHING, db_constraint=False, null=True, related_name="+"
    )
    ship_id = models.BigIntegerField(null=True, db_index=True)
    at = models.DateTimeField("when (UTC)", auto_now_add=True)
    by = models.CharField("who", max_length=254)
    action = models.CharField(max_length=30)
    kind = models.CharField(max_length=60)
    record_id = models.BigIntegerField(null=True)
    label = models.CharField("record", max_length=300)
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    objects: ClassVar[Any] = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "audit trail"
        indexes = [models.Index(fields=["kind", "record_id"])]

    def __str__(self) -> str:
        return f"{self.by} {self.action} {self.label}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.pk is not None:
            raise PermissionDenied("The audit trail cannot be changed.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        raise PermissionDenied("The audit trail cannot be changed.")

    def changes(self) -> list[tuple[str, Any, Any]]:
        """Each changed field's label, old value and new value."""
        before, after = self.before or {}, self.after or {}
        names = dict.fromkeys([*before, *after])
        return [
            (name.replace("_", " "), before.get(name), after.get(name))
            for name in names
            if before.get(name) != after.get(name)
        ]
