from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company, User
from fueleu.web.documents import StoredFileField
from fueleu.web.scoping import Scoped
from ships.fields import ImoField


class Import(Scoped):
    class State(models.TextChoices):
        CHECKING = "checking"
        REFUSED = "refused"
        PREVIEWED = "previewed", "Waiting for you to confirm"
        WRITING = "writing"
        DONE = "done", "Imported"
        UNDONE = "undone"

    company = models.ForeignKey(Company, models.CASCADE, related_name="imports")
    by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField("started (UTC)", auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    date_order = models.CharField(
        "dates such as 01/02/2025",
        max_length=3,
        blank=True,
        choices=[("dmy", "Day first"), ("mdy", "Month first")],
    )
    decimal_mark = models.CharField(
        "numbers such as 1,234",
        max_length=5,
        blank=True,
        choices=[("point", "Decimal point"), ("comma", "Decimal comma")],
    )
    encoding = models.CharField("code page", max_length=20, blank=True)
    imo = ImoField("ship, for a mapped file that names none", blank=True)
    ship_ids = models.JSONField(
        default=list, editable=False, help_text="The ships that it changed."
    )
    counts = models.JSONField(default=dict, help_text="New, changed and unchanged, by kind.")
    changes = models.JSONField(default=list, help_text="The first few changes, in words.")
    errors = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    replaced = models.JSONField(default=list, editable=False, help_text="What undoing restores.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import-detail", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.WRITING)


class ImportFile(Scoped):
    company_path = "batch__company"

    batch = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    file = StoredFileField()
    mapping = models.JSONField(null=True, blank=True, help_text="For a layout of its own.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class ColumnMapping(Scoped):
    """How a company's own spreadsheet is read, remembered by its headings."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=64)
    mapping = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint("company", "signature", name="one_mapping_a_layout")]

    def __str__(self) -> str:
        return self.signature
