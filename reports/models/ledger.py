from datetime import date

from django.db import models

from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, positive
from reports.models.year import YearRecord

ACTIVE = ("requested", "approved")


class FlexibilityRequest(YearRecord):
    class Kind(models.TextChoices):
        BANK = "bank", "Banking"
        BORROW = "borrow", "Borrowing"

    class State(models.TextChoices):
        REQUESTED = "requested"
        APPROVED = "approved"
        REFUSED = "refused"
        WITHDRAWN = "withdrawn"

    kind = models.CharField(max_length=10, choices=Kind)
    amount_g = models.PositiveBigIntegerField("amount (g CO2eq)")
    state = models.CharField(max_length=10, choices=State, default=State.REQUESTED)
    requested_by = models.CharField(max_length=254)
    requested_at = models.DateTimeField("requested (UTC)", auto_now_add=True)
    decided_by = models.CharField(max_length=254, blank=True)
    remarks = models.TextField("verifier's remarks", blank=True)
    outside_verifier = models.CharField(
        max_length=200, blank=True, help_text="Who approved it, if the operator recorded that."
    )

    class Meta:
        ordering = ["-id"]
        verbose_name = "banking or borrowing request"
        default_related_name = "requests"
        constraints = [
            models.UniqueConstraint(
                fields=["ship_year"],
                condition=models.Q(state__in=ACTIVE),
                name="one_active_request_a_year",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.ship_year}"

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE


class Payment(YearRecord):
    amount_eur = models.DecimalField(
        "amount (EUR)", max_digits=14, decimal_places=2, validators=[positive]
    )
    paid_on = DayField()
    reference = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["paid_on", "id"]
        default_related_name = "payments"

    def __str__(self) -> str:
        return f"Payment for {self.ship_year}"


class ComplianceDocument(YearRecord):
    """A record of the document that the EU's FuelEU database issued."""

    reference = models.CharField("document number", max_length=100)
    issued_on = DayField()
    issued_by = models.CharField(max_length=200, help_text="The verifier or the State.")
    document = DocumentField("copy", blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = "Document of Compliance"
        verbose_name_plural = "Documents of Compliance"
        default_related_name = "documents"
        constraints = [models.UniqueConstraint("ship_year", name="one_document_a_year")]

    def __str__(self) -> str:
        return f"Document of Compliance for {self.ship_year}"

    @property
    def valid_until(self) -> date:
        """Article 22(4): 18 months after the reporting period, unless a new one comes first."""
        return date(self.ship_year.year + 2, 6, 30)
