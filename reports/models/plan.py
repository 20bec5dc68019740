from functools import cached_property
from typing import Any

import msgspec
from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.web.scoping import Access, Scoped
from reports.models.pool import Pool
from reports.planning.prices import Prices
from reports.planning.settlement import Settlement


class Plan(Scoped):
    """It holds the company's prices, so only its editors and managers see it."""

    company = models.ForeignKey(Company, models.CASCADE)
    year = models.PositiveSmallIntegerField()
    requested_by = models.CharField(max_length=254)
    requested_at = models.DateTimeField("requested (UTC)", auto_now_add=True)
    prices_json = models.JSONField()
    settlement_json = models.JSONField(null=True)
    basis = models.CharField(
        max_length=64, blank=True, help_text="Of the figures that it rests on."
    )
    drafted_at = models.DateTimeField("drafted (UTC)", null=True)
    pool = models.ForeignKey(Pool, models.SET_NULL, null=True)

    class Meta:
        ordering = ["-id"]
        default_related_name = "fleet_plans"

    def __str__(self) -> str:
        return f"Plan {self.pk} for {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        return super().scope(user, Access.EDIT)

    @cached_property
    def prices(self) -> Prices:
        return msgspec.convert(self.prices_json, Prices)

    @cached_property
    def settlement(self) -> Settlement | None:
        return msgspec.convert(self.settlement_json, Settlement | None)
