import secrets
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.web.documents import StoredFileField
from fueleu.web.scoping import Access, Scoped
from reports.models.pool import Pool
from reports.models.year import ShipYear


def unguessable() -> str:
    return secrets.token_urlsafe(18)


class Statement(Scoped):
    """Rendered once. When its subject changes it is superseded, never replaced."""

    class Kind(models.TextChoices):
        SHIP = "ship", "Ship statement"
        FLEET = "fleet", "Fleet statement"
        POOL = "pool", "Pool statement"
        BUNDLE = "bundle", "All ships' statements"

    also_seen_by = "ship_year__ship__company"

    kind = models.CharField(max_length=10, choices=Kind)
    company = models.ForeignKey(Company, models.CASCADE)
    year = models.PositiveSmallIntegerField()
    ship_year = models.ForeignKey(ShipYear, models.SET_NULL, null=True, blank=True)
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True, blank=True)
    subject = models.CharField(max_length=300)
    token = models.CharField(max_length=32, unique=True, default=unguessable, editable=False)
    requested_at = models.DateTimeField("requested (UTC)", auto_now_add=True)
    is_issued = models.BooleanField("verified when rendered", default=False)
    shows_prices = models.BooleanField(default=False, editable=False)
    digest = models.CharField(max_length=64, blank=True, help_text="Of its subject as it was.")
    file = StoredFileField(blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)

    class Meta:
        ordering = ["-id"]
        default_related_name = "statements"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.year}: {self.subject}"

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        """A ship's next company does not see a draft that has the last one's prices."""
        may_see = models.Q(shows_prices=False) | models.Q(company__in=user.companies(access))
        of_pool = models.Q(pool__in=Pool.objects.for_user(user, access))
        return (super().scope(user, access) & may_see) | of_pool

    @property
    def check_url(self) -> str:
        return settings.BASE_URL + reverse("statement-check", args=[self.token])
