"""The monitoring plan: what is written for it, its frozen versions, and their assessments."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import msgspec
from django.core.exceptions import PermissionDenied
from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, plausible_year
from fueleu.web.records import Fault, Record
from fueleu.web.scoping import Scoped
from reports.monitoring.contents import Contents
from reports.monitoring.tables import Table, plan_tables, written_table_choices
from ships.models import Ship


class PlanTable(Record):
    """The answers to one table, for all of a company's ships or for one.

    It belongs to the company, not to the ship, so that a buyer never sees the seller's procedures.
    """

    parent_field = "company"

    company = models.ForeignKey(Company, models.PROTECT)
    ship = models.ForeignKey(
        Ship, models.PROTECT, null=True, blank=True, help_text="Empty for all the company's ships."
    )
    number = models.CharField(max_length=10, choices=written_table_choices)
    rows = models.JSONField(default=list, blank=True, help_text="Each has its answers by key.")
    not_applicable = models.CharField("why it does not apply", max_length=300, blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = "monitoring plan table"
        default_related_name = "plan_tables"
        constraints = [
            models.UniqueConstraint("company", "ship", "number", name="one_plan_table_a_ship"),
            models.UniqueConstraint(
                "company", "number", condition=models.Q(ship=None), name="one_plan_table_a_company"
            ),
        ]

    def __str__(self) -> str:
        return f"Table {self.number} of the monitoring plan"

    def get_absolute_url(self) -> str:
        if self.ship_id is None:
            return self.company.get_absolute_url()
        return reverse("monitoring-plan-table", args=[self.ship_id, self.number])

    def holders(self) -> list[models.Model]:
        return [self.company, self.ship] if self.ship else [self.company]

    @property
    def table(self) -> Table:
        return plan_tables()[self.number]

    def faults(self) -> Iterator[Fault]:
        if self.number not in plan_tables():
            return
        if self.ship and self.ship.company_id != self.company_id:
            yield "ship", "It belongs to another company."
        if self.table.of_the_ship and not self.ship:
            yield "ship", f"Table {self.number} describes one ship. Name it."
        if self.not_applicable and self.rows:
            yield "not_applicable", "Fill in the table or say why it does not apply, not both."
        if self.not_applicable and not self.table.condition:
            yield "not_applicable", f"Table {self.number} applies to every ship."
        for fault in self.table.row_faults(self.rows):
            yield "rows", fault

    def conflicts(self) -> Iterator[Fault]:
        same = PlanTable.objects.filter(company=self.company, ship=self.ship, number=self.number)
        if same.exclude(pk=self.pk).exists():
            yield "number", "This table has been written already. Open it again, and change it."

    def before_save(self, stored: Any) -> None:
        rows = [
            {key: text.strip() for key, text in row.items() if text.strip()} for row in self.rows
        ]
        self.rows = [row for row in rows if row]


class WrittenOnce(Scoped):
    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise PermissionDenied(f"A {self._meta.verbose_name} cannot be changed.")
        super().save(*args, **kwargs)


class PlanVersion(WrittenOnce):
    """A ship's plan as its company submitted it. Each company numbers its own."""

    class Ground(models.TextChoices):
        """Article 9(2) of Regulation (EU) 2023/1805."""

        COMPANY = "a", "(a) A change of company"
        EQUIPMENT = "b", "(b) New energy converters, types of energy, shore power or technologies"
        MEASUREMENT = "c", "(c) New measuring equipment, or new sampling or analysis methods"
        WRONG_DATA = "d", "(d) The monitoring method was found to give wrong data"
        NON_CONFORMITY = "e", "(e) The verifier found a non-conformity"
        GAP_METHODS = "f", "(f) The methods against data gaps and errors were found inadequate"

    company = models.ForeignKey(Company, models.PROTECT)
    ship = models.ForeignKey(Ship, models.PROTECT)
    number = models.PositiveSmallIntegerField("version")
    applies_from = DayField(
        validators=[plausible_year],
        help_text="The ship's equipment and technical facts are taken as they stand on this day.",
    )
    reason = models.TextField("what changed, and why", max_length=5000, blank=True)
    grounds = models.JSONField(default=list, blank=True, help_text="Letters of Article 9(2).")
    changed_tables = models.JSONField(default=list, blank=True)
    language = models.CharField(max_length=50, default="English")
    translation = DocumentField(
        "English translation", blank=True, help_text="Needed for a plan in another language."
    )
    submitted_by = models.CharField(max_length=254)
    submitted_at = models.DateTimeField("submitted (UTC)", auto_now_add=True)
    contents_json = models.TextField(editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = "monitoring plan version"
        default_related_name = "plan_versions"
        constraints = [
            models.UniqueConstraint("company", "ship", "number", name="one_plan_version_a_number")
        ]

    def __str__(self) -> str:
        return f"Monitoring plan of {self.ship}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("monitoring-plan-version", args=[self.pk])

    @cached_property
    def contents(self) -> Contents:
        return msgspec.json.decode(self.contents_json, type=Contents)

    @property
    def verdict(self) -> "PlanAssessment | None":
        return getattr(self, "assessment", None)

    @property
    def is_in_compliance(self) -> bool:
        return bool(self.verdict and self.verdict.conclusion == PlanAssessment.Conclusion.COMPLIANT)

    @property
    def status(self) -> str:
        """In the words of table A."""
        if self.verdict is None:
            return "Final draft submitted to the verifier"
        return f"Assessed by verifier: {self.verdict.summary}"

    def get_grounds_display(self) -> str:
        return "; ".join(self.Ground(letter).label for letter in self.grounds)


class PlanAssessment(WrittenOnce):
    """The conclusion on one version: Regulation (EU) 2024/2027, Articles 6 and 9."""

    class Conclusion(models.TextChoices):
        COMPLIANT = "in-compliance", "In compliance"
        NON_CONFORMITIES = "non-conformities", "Contains non-conformities"

    class SiteVisit(models.TextChoices):
        PHYSICAL = "physical", "On site"
        VIRTUAL = "virtual"
        WAIVED = "waived"

    company_path = "plan_version__company"

    plan_version = models.OneToOneField(PlanVersion, models.PROTECT, related_name="assessment")
    conclusion = models.CharField(max_length=20, choices=Conclusion)
    remarks = models.TextField(
        max_length=5000, blank=True, help_text="Needed if there are non-conformities."
    )
    site_visit = models.CharField(max_length=10, choices=SiteVisit)
    visited_on = DayField("day of the visit", null=True, blank=True, validators=[plausible_year])
    visit_place = models.CharField("place of the visit", max_length=200, blank=True)
    visit_reason = models.TextField(
        "why the visit was virtual or waived", max_length=5000, blank=True
    )
    assessed_before = models.BooleanField(
        "this verifier assessed an earlier version, which is not recorded here", default=False
    )
    verifier_name = models.CharField("verifier", max_length=200)
    accreditation_number = models.CharField(max_length=100, blank=True)
    assessed_on = DayField(validators=[plausible_year])
    document = DocumentField("the verifier's conclusion", blank=True)
    is_outside = models.BooleanField("recorded by the operator", editable=False)
    recorded_by = models.CharField(max_length=254, editable=False)

    class Meta:
        ordering = ["-id"]
        verbose_name = "monitoring plan assessment"

    def __str__(self) -> str:
        return f"Assessment of version {self.plan_version.number} of the monitoring plan"

    @property
    def ship_id(self) -> int:
        """Puts it in the ship's audit trail."""
        return self.plan_version.ship_id

    @property
    def summary(self) -> str:
        text = f"{self.get_conclusion_display().lower()} ({self.verifier_name}, {self.assessed_on})"
        return f"{text}, as recorded by the operator" if self.is_outside else text
