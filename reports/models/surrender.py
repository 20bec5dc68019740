from django.core.validators import MinValueValidator
from django.db import models

from fueleu.accounts.models import Company
from fueleu.web.fields import DayField
from fueleu.web.scoping import Scoped


class Surrender(Scoped):
    """The company's own record of EU ETS allowances that it surrendered in the Union Registry."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="surrenders")
    year = models.PositiveSmallIntegerField("year of the emissions")
    allowances_t = models.PositiveIntegerField("allowances", validators=[MinValueValidator(1)])
    surrendered_on = DayField()

    class Meta:
        ordering = ["surrendered_on", "id"]

    def __str__(self) -> str:
        return f"Surrender of {self.allowances_t:,} allowances for {self.year}"
