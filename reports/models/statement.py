from django.db import models

from fueleu.web.documents import StoredFileField
from fueleu.web.scoping import Scoped
from reports.models.year import ShipYear


class Statement(Scoped):
    company_path = "ship_year__ship__company"

    ship_year = models.ForeignKey(ShipYear, models.CASCADE, related_name="statements")
    requested_at = models.DateTimeField("requested (UTC)", auto_now_add=True)
    file = StoredFileField(blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    revision = models.PositiveBigIntegerField(null=True, help_text="Of the records that it shows.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Statement for {self.ship_year}"
