"""The verifier's own file on a ship-year. No company ever sees it."""

from typing import Any, ClassVar

from django.db import models

from fueleu.accounts.models import User, Verifier
from fueleu.web.scoping import Access, Scoped
from reports.models.year import ShipYear


class VerifiersOwn(Scoped):
    """Only the verifier's staff reach it, also once the company has chosen another verifier."""

    file_path: ClassVar[str] = "file__"
    """The lookup from the model to its `VerificationFile`."""

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        if access in (Access.EDIT, Access.MANAGE) or not user.verifier_id or user.confined_to:
            return models.Q(pk__in=[])
        company = f"{cls.file_path}ship_year__company"
        return (
            models.Q(**{f"{cls.file_path}verifier": user.verifier_id})
            & ~models.Q(**{f"{company}__members__user": user.pk})
            & ~models.Q(**{f"{company}__in": user.closed_companies})
        )

    def owning_company_id(self) -> int | None:
        return None

    def allows(self, user: Any, access: Access) -> bool:
        return type(self).objects.for_user(user, access).filter(pk=self.pk).exists()


class VerificationFile(VerifiersOwn):
    """One file covers every version that the company submits for the year."""

    file_path = ""

    ship_year = models.ForeignKey(ShipYear, models.PROTECT, related_name="verification_files")
    verifier = models.ForeignKey(Verifier, models.PROTECT, related_name="files")
    lead = models.ForeignKey(
        User, models.SET_NULL, null=True, related_name="+", verbose_name="lead auditor"
    )
    auditors = models.JSONField(
        default=dict, help_text="The name of everyone who has worked on it, by e-mail address."
    )
    opened_at = models.DateTimeField("opened (UTC)", auto_now_add=True)
    changed_at = models.DateTimeField("last worked on (UTC)", auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint("ship_year", "verifier", name="one_file_a_verifier")]

    def __str__(self) -> str:
        return f"Verification of {self.ship_year}"


class FilePart(VerifiersOwn):
    file = models.ForeignKey(VerificationFile, models.CASCADE)

    class Meta:
        abstract = True
