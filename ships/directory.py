"""The port list. It stands outside `models` because their fields depend on it."""

from django.db import models


class Port(models.Model):
    locode = models.CharField("UN/LOCODE", max_length=5, primary_key=True)
    name = models.CharField(max_length=100)
    names = models.CharField(max_length=400, editable=False, help_text="|Each name|to search by|")

    class Meta:
        ordering = ["locode"]

    def __str__(self) -> str:
        return f"{self.name} ({self.locode})"
