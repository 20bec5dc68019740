"""The UK ETS at the level of the operator, who reports, claims and surrenders for all its ships."""

from functools import cached_property

import msgspec
from django.db import models

from bunkering.models import DeliveryNote
from fueleu.accounts.models import Company
from fueleu.rules.figures import plain
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.uk_ets.assessment import UkPeriod
from fueleu.rules.uk_ets.parameters import KEY
from fueleu.web.fields import DayField, QuantityField, positive
from fueleu.web.scoping import Scoped
from reports.models.year import ShipYear, figure


class UkShare(Scoped):
    """A company's own part of a ship's year. It is a stored result."""

    REGIME = KEY

    ship_year = models.ForeignKey(ShipYear, models.CASCADE, related_name="uk_shares")
    company = models.ForeignKey(Company, models.PROTECT, related_name="uk_shares")
    allowances_t = figure("allowances (t)", places=6)
    period_json = models.TextField(editable=False)

    class Meta:
        ordering = ["ship_year", "id"]

    def __str__(self) -> str:
        return f"{self.ship_year} from {self.period.first_day}"

    @cached_property
    def period(self) -> UkPeriod:
        return msgspec.json.decode(self.period_json, type=UkPeriod)


class UkFuelClaim(Scoped):
    """An emissions reduction claim for one fuel of one delivery note."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="uk_fuel_claims")
    year = models.PositiveSmallIntegerField("scheme year")
    note = models.ForeignKey(
        DeliveryNote, models.RESTRICT, related_name="uk_fuel_claims", verbose_name="delivery note"
    )
    fuel = models.CharField(max_length=30, choices=fuel_choices)
    tonnes = QuantityField("mass claimed (t)", validators=[positive])
    purchased_on = DayField("bought on")
    is_declared = models.BooleanField(
        "the fuel is eligible, has not been sold on, and earns nothing in another scheme or year",
        default=False,
    )

    class Meta:
        ordering = ["id"]
        verbose_name = "UK ETS fuel claim"

    def __str__(self) -> str:
        return f"UK ETS claim for {plain(self.tonnes)} t of {self.get_fuel_display()}, {self.year}"


class UkStepTaken(Scoped):
    """The company's own record of what it did in the regulator's service or the registry."""

    class Step(models.TextChoices):
        PLAN = "plan", "Applied for the monitoring plan"
        REPORT = "report", "Submitted the verified annual report"
        SURRENDER = "surrender", "Surrendered all the allowances"

    company = models.ForeignKey(Company, models.CASCADE, related_name="uk_steps")
    year = models.PositiveSmallIntegerField("scheme year")
    step = models.CharField(max_length=10, choices=Step)
    taken_on = DayField("done on")

    class Meta:
        ordering = ["taken_on", "id"]
        verbose_name = "UK ETS step"
        constraints = [
            models.UniqueConstraint(
                "company",
                "year",
                "step",
                name="one_uk_step_a_year",
                violation_error_message="That step is recorded already for the year.",
            )
        ]

    def __str__(self) -> str:
        return f"UK ETS {self.year}: {self.get_step_display()}"
