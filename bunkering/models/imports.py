from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from bunkering.imports.dates import read_offset
from fueleu.accounts.models import Company, User
from fueleu.rules.rulesets import fuel_choices
from fueleu.web.documents import StoredFileField
from fueleu.web.scoping import Scoped
from ships.fields import ImoField

validate_time_of_day = RegexValidator(
    r"^(([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)\Z", "Give a time of day, such as 12:00."
)


def validate_offset(text: str) -> None:
    try:
        read_offset(text)
    except ValueError as error:
        raise ValidationError(str(error)) from error


class Import(Scoped):
    BULKY = ("replaced", "reconciliation")
    """The fields that a list of imports does not load."""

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
    suggest = models.BooleanField(
        default=False,
        help_text="Read a layout that is neither known nor saved as its values suggest.",
    )
    utc_offset = models.CharField(
        "hours ahead of UTC, for times that name no zone",
        max_length=12,
        blank=True,
        validators=[validate_offset],
    )
    time_of_day = models.CharField(
        "time of reports that have only a date",
        max_length=5,
        blank=True,
        validators=[validate_time_of_day],
    )
    fuel = models.CharField(
        "fuel of columns that name none", max_length=30, choices=fuel_choices, blank=True
    )
    confirmed_stops = models.JSONField(default=list, blank=True, editable=False)
    ship_ids = models.JSONField(
        default=list, editable=False, help_text="The ships that it changed."
    )
    counts = models.JSONField(default=dict, help_text="New, changed and unchanged, by kind.")
    changes = models.JSONField(default=list, help_text="The first few changes, in words.")
    errors = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    questions = models.JSONField(
        default=list, editable=False, help_text="The errors that an answer settles."
    )
    unknown_words = models.JSONField(
        default=list, editable=False, help_text="Values that can be given a meaning."
    )
    reconciliation = models.JSONField(
        null=True, editable=False, help_text="The files' sums beside those stored."
    )
    # Only older imports have these. A newer one has a ReplacedRecord for each.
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
    other_mappings = models.JSONField(
        default=list, editable=False, help_text="For its other sheets."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class ReplacedRecord(Scoped):
    """A record as it was before an import changed or deleted it, which undoing restores."""

    company_path = "file__batch__company"

    file = models.ForeignKey(ImportFile, models.CASCADE, related_name="+")
    copies = models.JSONField(help_text="The record and then its parts, serialized.")
    version_left = models.PositiveIntegerField(
        null=True, help_text="The version that the import left. Empty if it deleted the record."
    )

    def __str__(self) -> str:
        return f"Replaced record {self.pk}"


class ColumnMapping(Scoped):
    """How a company's own spreadsheet is read, remembered by its headings."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=64)
    mapping = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint("company", "signature", name="one_mapping_a_layout")]

    def __str__(self) -> str:
        return self.signature


class WordMeaning(Scoped):
    """What a company's own word for a port, a fuel, an event or the like stands for."""

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    group = models.CharField(max_length=20)
    key = models.CharField(max_length=200, help_text="Without case, spaces or punctuation.")
    word = models.CharField(max_length=200)
    meaning = models.CharField(max_length=100)

    class Meta:
        ordering = ["company_id", "group", "key"]
        constraints = [
            models.UniqueConstraint("company", "group", "key", name="one_meaning_a_word")
        ]

    def __str__(self) -> str:
        return self.word
