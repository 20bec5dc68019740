"""How a verification ends: Regulation (EU) 2024/2027, Articles 19, 21, 23, 24 and 26."""

from django.db import models

from fueleu.web.documents import StoredFileField
from fueleu.web.fields import DayField
from reports.models.review import Submission
from reports.models.verification import FilePart, VerificationFile
from reports.models.year import YearRecord


class SiteVisit(FilePart):
    class Kind(models.TextChoices):
        PHYSICAL = "physical", "On site"
        VIRTUAL = "virtual", "Virtual"
        WAIVED = "waived", "Waived"

    file = models.OneToOneField(VerificationFile, models.CASCADE, related_name="site_visit")
    kind = models.CharField("visit", max_length=10, choices=Kind)
    day = DayField("day of the visit", null=True, blank=True)
    place = models.CharField(max_length=200, blank=True)
    is_understood = models.BooleanField(
        "(a) We understand the ship's monitoring and reporting well enough", default=False
    )
    is_simple = models.BooleanField("(b) They are simple enough to need no visit", default=False)
    is_remote = models.BooleanField("(c) We can assess all we need remotely", default=False)
    is_prevented = models.BooleanField(
        "(d) Extraordinary circumstances prevent a visit on site", default=False
    )
    justification = models.TextField(
        blank=True, max_length=5000, help_text="For a virtual visit or a waiver. The report has it."
    )
    last_visit_year = models.PositiveSmallIntegerField(
        "last year verified with a visit, for this ship",
        null=True,
        blank=True,
        help_text="Only if that file is not in this installation.",
    )
    last_physical_year = models.PositiveSmallIntegerField(
        "last year verified with a visit on site, for this company",
        null=True,
        blank=True,
        help_text="Only if that file is not in this installation.",
    )

    def __str__(self) -> str:
        if self.kind == self.Kind.WAIVED:
            return "The site visit was waived"
        return f"{self.get_kind_display()} visit on {self.day}: {self.place}"


class Conclusion(FilePart):
    """The draft of the verification report, for one version of the company's report."""

    file = models.OneToOneField(VerificationFile, models.CASCADE, related_name="conclusion")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    reference = models.CharField("report's reference", max_length=100)
    objectives = models.TextField("scope and objectives", max_length=5000)
    plan_reference = models.CharField("monitoring plan", max_length=300)
    changes = models.TextField("changes to the plan and to activity data", max_length=5000)
    is_satisfactory = models.BooleanField(
        "statement", choices=[(True, "Satisfactory"), (False, "Not satisfactory")], default=True
    )

    def __str__(self) -> str:
        return f"Draft report {self.reference}"


class IndependentReview(FilePart):
    file = models.ForeignKey(VerificationFile, models.CASCADE, related_name="reviews")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="+")
    reviewer = models.CharField(max_length=460)
    at = models.DateTimeField("reviewed (UTC)", auto_now_add=True)
    file_changed_at = models.DateTimeField(help_text="Later work on the file outdates the review.")
    is_approved = models.BooleanField()
    remarks = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Review by {self.reviewer}"


class VerificationReport(YearRecord):
    """What the verifier issues to the company. Its contents are fixed when it is issued."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="report")
    reference = models.CharField(max_length=100)
    is_satisfactory = models.BooleanField()
    issued_at = models.DateTimeField("issued (UTC)", auto_now_add=True)
    documents_json = models.TextField(editable=False)
    report_pdf = StoredFileField(blank=True)
    balance_pdf = StoredFileField(blank=True)

    class Meta:
        ordering = ["-id"]
        default_related_name = "verification_reports"

    def __str__(self) -> str:
        return f"Verification report {self.reference}"
