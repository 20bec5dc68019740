from datetime import date

from django.db import models
from django.urls import reverse

from fueleu.web.scoping import Scoped
from reports.models.handover import Handover
from reports.models.review import Version


class PartialReport(Version, Scoped):
    """A version of the outgoing company's report on its part of the year of a handover."""

    company_path = "handover__giver"

    handover = models.ForeignKey(Handover, models.PROTECT, related_name="partial_reports")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint("handover", "number", name="one_partial_report_a_number")
        ]

    def __str__(self) -> str:
        handover = self.handover
        return f"Partial report of {handover.ship} until {handover.day}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("partial-report", args=[self.handover_id])

    @property
    def report_path(self) -> str:
        return reverse("submitted-partial-report", args=[self.pk])

    @property
    def due(self) -> date:
        return self.handover.rule_set.transfer.report_due(self.handover.day)
