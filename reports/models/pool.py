from typing import Any

from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company, Verifier
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import rule_set, rule_set_choices
from fueleu.web.scoping import Access, Scoped
from reports.models.year import ShipYear


class Pool(Scoped):
    """Its company organises it. Its parties and its verifier see the pooled balances, no more."""

    class State(models.TextChoices):
        DRAFT = "draft"
        CONFIRMED = "confirmed", "With the verifier"
        VERIFIED = "verified"

    company = models.ForeignKey(Company, models.PROTECT, verbose_name="organiser")
    name = models.CharField(max_length=200)
    year = models.PositiveSmallIntegerField()
    rules = models.CharField("rule set", max_length=4, choices=rule_set_choices)
    verifier = models.ForeignKey(
        Verifier,
        models.PROTECT,
        null=True,
        blank=True,
        help_text="Leave it empty if the verifier does not sign in here.",
    )
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    version = models.PositiveIntegerField(default=1, help_text="A confirmation is of one version.")
    decided_by = models.CharField(max_length=254, blank=True)
    decided_at = models.DateTimeField("decided (UTC)", null=True, blank=True)
    remarks = models.TextField("verifier's remarks", blank=True)
    outside_verifier = models.CharField(
        max_length=200, blank=True, help_text="Who approved it, if the operator recorded that."
    )

    class Meta:
        ordering = ["-year", "name"]
        default_related_name = "pools"

    def __str__(self) -> str:
        return f"{self.name} {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("pool", args=[self.pk])

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        if access in (Access.EDIT, Access.MANAGE):
            return super().scope(user, access)
        chosen = models.Q(pk__in=[])
        if user.verifier_id and user.confined_to is None:
            chosen = models.Q(verifier=user.verifier_id)
        if access is Access.REVIEW:
            own = PoolParty.objects.filter(company__members__user=user.pk)
            return chosen & ~models.Q(pk__in=own.values("pool"))
        parties = PoolParty.objects.filter(company__in=user.companies())
        return chosen | models.Q(pk__in=parties.values("pool"))

    def allows(self, user: Any, access: Access) -> bool:
        return Pool.objects.for_user(user, access).filter(pk=self.pk).exists()

    @property
    def rule_set(self) -> RuleSet:
        return rule_set(self.rules, self.year)


class PoolParty(models.Model):
    pool = models.ForeignKey(Pool, models.CASCADE, related_name="parties")
    company = models.ForeignKey(Company, models.PROTECT, related_name="pool_parties")
    confirmed_by = models.CharField(max_length=254, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "pool parties"
        constraints = [models.UniqueConstraint("pool", "company", name="one_party_a_company")]

    def __str__(self) -> str:
        return str(self.company)


class PoolMember(models.Model):
    pool = models.ForeignKey(Pool, models.CASCADE, related_name="members")
    # One pool a year for a ship, Article 21(1), and the database holds to that too.
    ship_year = models.OneToOneField(ShipYear, models.PROTECT, related_name="pooled")
    entering_g = models.BigIntegerField()
    leaving_g = models.BigIntegerField()

    class Meta:
        ordering = ["entering_g", "id"]

    def __str__(self) -> str:
        return str(self.ship_year)

    @property
    def received_g(self) -> int:
        return self.leaving_g - self.entering_g
