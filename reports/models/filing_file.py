from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.web.documents import StoredFileField
from fueleu.web.scoping import Scoped
from ships.models import Ship


class FilingFile(Scoped):
    """A filing that the worker renders. It is a download and no record, so it is kept briefly."""

    company = models.ForeignKey(Company, models.CASCADE)
    year = models.PositiveSmallIntegerField()
    document = models.CharField(max_length=40, help_text='Its name, such as "fueleu-report".')
    format = models.CharField(max_length=40, help_text='"pdf", "xlsx" or one of its own.')
    ship = models.ForeignKey(
        Ship, models.CASCADE, null=True, blank=True, help_text="Leave it out for the whole fleet."
    )
    label = models.CharField(max_length=300, editable=False)
    document_json = models.TextField(
        blank=True, editable=False, help_text="If it was built already, and only its PDF is slow."
    )
    requested_at = models.DateTimeField("requested (UTC)", auto_now_add=True)
    file = StoredFileField(blank=True)

    class Meta:
        ordering = ["-id"]
        default_related_name = "filing_files"

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("filing-file", args=[self.pk])
