from datetime import date
from functools import cached_property
from hashlib import sha256
from typing import Any

import msgspec
from django.db import models
from django.urls import reverse
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.rules.assessment import Assessment
from fueleu.rules.inputs import Inputs
from fueleu.web.documents import DocumentField
from reports.models.year import ShipYear, YearRecord
from reports.results.identity import Identity


class Version(models.Model):
    """A report, frozen for the verifier. Only the decision on it is ever written afterwards."""

    class State(models.TextChoices):
        SUBMITTED = "submitted", "Under review"
        VERIFIED = "verified"
        RETURNED = "returned"
        REOPENED = "reopened", "Reopened for correction"

    number = models.PositiveSmallIntegerField("version")
    state = models.CharField(max_length=10, choices=State, default=State.SUBMITTED)
    reason = models.TextField("reason for this version", blank=True)
    submitted_by = models.CharField(max_length=254)
    submitted_at = models.DateTimeField("submitted (UTC)", auto_now_add=True)
    decided_by = models.CharField(max_length=254, blank=True)
    verifier_name = models.CharField(max_length=200, blank=True)
    accreditation_number = models.CharField(max_length=100, blank=True, editable=False)
    signatory = models.CharField(max_length=460, blank=True, editable=False)
    decided_at = models.DateTimeField("decided (UTC)", null=True, blank=True)
    remarks = models.TextField("verifier's remarks", blank=True)
    identity_json = models.TextField(editable=False)
    inputs_json = models.TextField(editable=False)
    result_json = models.TextField(editable=False)
    document_json = models.TextField(
        default="", editable=False, help_text="The FuelEU report, unless an early release froze it."
    )

    class Meta:
        abstract = True

    @staticmethod
    def frozen(identity: Identity, inputs: Inputs, assessment: Assessment) -> dict[str, str]:
        """The values of the three JSON fields."""
        parts = {"identity_json": identity, "inputs_json": inputs, "result_json": assessment}
        return {name: msgspec.json.encode(part).decode() for name, part in parts.items()}

    @staticmethod
    def signed_by(user: User) -> dict[str, Any]:
        """The fields that say who decided. They are copied, since names and numbers can change."""
        assert user.verifier
        return {
            "decided_by": str(user),
            "decided_at": timezone.now(),
            "verifier_name": user.verifier.name,
            "accreditation_number": user.verifier.accreditation_number,
            "signatory": f"{user.name} ({user})" if user.name else str(user),
        }

    @cached_property
    def frozen_digest(self) -> str:
        return sha256(f"{self.inputs_json}{self.result_json}".encode()).hexdigest()

    @cached_property
    def identity(self) -> Identity:
        return msgspec.json.decode(self.identity_json, type=Identity)

    @cached_property
    def inputs(self) -> Inputs:
        return msgspec.json.decode(self.inputs_json, type=Inputs)

    @cached_property
    def assessment(self) -> Assessment:
        return msgspec.json.decode(self.result_json, type=Assessment)


class Submission(Version, YearRecord):
    """A version of a ship-year."""

    report_reference = models.CharField("verification report", max_length=100, blank=True)

    class Meta:
        ordering = ["-id"]
        default_related_name = "submissions"
        constraints = [models.UniqueConstraint("ship_year", "number", name="one_version_a_number")]

    def __str__(self) -> str:
        return f"{self.ship_year}, version {self.number}"

    @property
    def report_path(self) -> str:
        return reverse("submitted-report", args=[self.pk])

    @property
    def due(self) -> date:
        if transferred_on := self.ship_year.transferred_on:
            return self.ship_year.rule_set.transfer.report_due(transferred_on)
        return self.ship_year.rule_set.deadlines["verification"].of(self.ship_year.year)


FROZEN = (Submission.State.SUBMITTED, Submission.State.VERIFIED)
BULKY = ("identity_json", "inputs_json", "result_json", "document_json")


class Query(YearRecord):
    record = models.CharField(max_length=40, blank=True, help_text='As "kind/id".')
    subject = models.CharField(max_length=300)
    question = models.TextField()
    asked_by = models.CharField(max_length=254)
    asked_at = models.DateTimeField("asked (UTC)", auto_now_add=True)
    answer = models.TextField(blank=True)
    answered_by = models.CharField(max_length=254, blank=True)
    answered_at = models.DateTimeField("answered (UTC)", null=True, blank=True)
    document = DocumentField("document with the answer", blank=True)
    closed_by = models.CharField(max_length=254, blank=True)
    closed_at = models.DateTimeField("closed (UTC)", null=True, blank=True)

    class Meta:
        ordering = ["id"]
        default_related_name = "queries"
        verbose_name_plural = "queries"

    def __str__(self) -> str:
        return f"Query on {self.subject}"


class Explanation(YearRecord):
    """The operator's reason why a warning needs no correction."""

    ship_year = models.ForeignKey(ShipYear, models.CASCADE, related_name="explanations")
    finding = models.CharField(max_length=24)
    reason = models.TextField()
    given_by = models.CharField(max_length=254)

    class Meta:
        constraints = [models.UniqueConstraint("ship_year", "finding", name="one_reason_a_finding")]

    def __str__(self) -> str:
        return f"Reason for a finding of {self.ship_year}"
