from django.db import models

from fueleu.web.fields import DayField
from reports.models.review import Submission
from reports.models.year import YearRecord
from ships.models.outside import VerifiersFigures


class OutsideVerification(YearRecord, VerifiersFigures):
    """The operator's record that a version was verified by someone who does not sign in here."""

    submission = models.OneToOneField(
        Submission, models.PROTECT, related_name="outside_verification", editable=False
    )
    verifier = models.CharField(max_length=200)
    verified_on = DayField()
    recorded_by = models.CharField(max_length=254, editable=False)

    class Meta:
        ordering = ["-id"]
        default_related_name = "outside_verifications"

    def __str__(self) -> str:
        return f"Outside verification of {self.ship_year}"
