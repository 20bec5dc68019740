"""Particulars that only the filings need. No stored result rests on them, so no year locks them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.rules.checks.ranges import Range
from fueleu.web.fields import QuantityField, positive
from fueleu.web.records import Fault, Record
from fueleu.web.scoping import Access
from ships.fields import flag_choices

EFFICIENCY = Range(Decimal("0.1"), Decimal(5000), "g CO2 per tonne-mile")
INNOVATIVE_CATEGORIES = RegexValidator(
    # Without (?i), which the API's schema could not state.
    r"^([Nn][Oo][Nn][Ee]|(([Aa]|[BCbc]-[12])([,; ]+|\Z))+)\Z",
    "Give None, or one or more of A, B-1, B-2, C-1 and C-2, with commas between them.",
)
OF_THE_VERIFIER = (
    "verifier_address",
    "verifier_accreditation_number",
    "verifier_accreditation_body",
)
WHOLE_ADDRESS = "With city, region, postcode and country."


def company_number(label: str) -> "models.CharField[str, str]":
    digits = RegexValidator(r"^[0-9]{7}\Z", "An IMO company or owner number has seven digits.")
    return models.CharField(label, max_length=7, blank=True, validators=[digits])


def country(label: str) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=2, choices=flag_choices, blank=True)


class ShipParticulars(models.Model):
    """They are columns of `Ship`, so the ship list and the API take them like any other."""

    class EfficiencyIndex(models.TextChoices):
        EEDI = "eedi", "EEDI"
        EEXI = "eexi", "EEXI"
        EIV = "eiv", "EIV"
        NOT_APPLICABLE = "not-applicable", "Not applicable"

    home_port = models.CharField(
        max_length=100, blank=True, help_text="Only if it is not the port of registry."
    )
    bareboat_registry = models.CharField(
        max_length=100, blank=True, help_text="Only if the ship is on one. The UK ETS asks for it."
    )
    net_tonnage = models.PositiveIntegerField(
        null=True, blank=True, validators=[positive, MaxValueValidator(1_000_000)]
    )
    class_society = models.CharField("classification society", max_length=100, blank=True)
    efficiency_index = models.CharField(
        "technical efficiency index", max_length=15, choices=EfficiencyIndex, blank=True
    )
    efficiency_value = QuantityField(
        "technical efficiency (g CO2 per tonne-mile)", within=EFFICIENCY, null=True, blank=True
    )
    innovative_technology = models.CharField(
        max_length=30,
        blank=True,
        validators=[INNOVATIVE_CATEGORIES],
        help_text="For the IMO DCS: None, or the categories on board, of A, B-1, B-2, C-1 and C-2.",
    )
    owner_imo = company_number("owner's IMO number")
    owner_country = country("owner's country of registration")
    owner_contact = models.CharField("owner's contact person", max_length=200, blank=True)
    owner_phone = models.CharField("owner's telephone", max_length=40, blank=True)
    owner_email = models.EmailField("owner's e-mail address", blank=True)
    mrv_plan = models.CharField(
        "MRV monitoring plan",
        max_length=300,
        blank=True,
        help_text="Its reference, version and first day, and any other plan used in the year.",
    )
    lightweight_t = QuantityField(
        "lightweight (t)",
        null=True,
        blank=True,
        validators=[positive],
        help_text="To work out the deadweight carried from the log's displacement.",
    )
    passenger_fuel_percent = QuantityField(
        "fuel assigned to passengers (%)",
        within=Range(Decimal(0), Decimal(100), "%"),
        null=True,
        blank=True,
        help_text="Ro-pax ships: by the mass or area method of the MRV monitoring plan.",
    )

    class Meta:
        abstract = True

    def particulars(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SHIP_PARTICULARS}

    def particular_faults(self) -> Iterator[Fault]:
        if self.efficiency_value and self.efficiency_index == self.EfficiencyIndex.NOT_APPLICABLE:
            yield "efficiency_value", "Leave this empty where no index applies."


SHIP_PARTICULARS = (
    *("port_of_registry", "call_sign"),
    *(field.name for field in ShipParticulars._meta.fields if "owner" not in field.name),
    *("owner_name", "owner_address"),
    *(field.name for field in ShipParticulars._meta.fields if "owner" in field.name),
)
"""With the four that are on the ship's own form."""


class CompanyParticulars(Record):
    class Nature(models.TextChoices):
        OWNER = "owner", "Shipowner and ISM Company"
        MANAGER = "ism-company", "ISM Company distinct from the shipowner"

    write_access = Access.MANAGE
    parent_field = "company"

    company = models.OneToOneField(Company, models.CASCADE, related_name="particulars")
    nature = models.CharField("company's nature", max_length=15, choices=Nature, blank=True)
    imo_number = company_number("company's IMO number")
    country = country("company's country of registration")
    contact_name = models.CharField(
        "contact person", max_length=200, blank=True, help_text="Title, first name and surname."
    )
    contact_job_title = models.CharField("contact's job title", max_length=100, blank=True)
    contact_address = models.CharField(
        "contact's address", max_length=300, blank=True, help_text="Only if not the company's."
    )
    contact_phone = models.CharField("contact's telephone", max_length=40, blank=True)
    contact_email = models.EmailField("contact's e-mail address", blank=True)
    administering_authority = models.CharField(
        max_length=200, blank=True, help_text="The one to which the company reports for the EU ETS."
    )
    verifier_name = models.CharField("verifier's name", max_length=200, blank=True)
    verifier_address = models.CharField(
        "verifier's address", max_length=300, blank=True, help_text=WHOLE_ADDRESS
    )
    verifier_accreditation_number = models.CharField(
        "verifier's accreditation number", max_length=100, blank=True
    )
    verifier_accreditation_body = models.CharField(
        "verifier's accreditation body", max_length=200, blank=True
    )

    class Meta:
        ordering = ["company_id"]
        verbose_name = verbose_name_plural = "company particulars"

    def __str__(self) -> str:
        return f"Particulars of {self.company}"

    def get_absolute_url(self) -> str:
        return reverse("company-detail", args=[self.company_id])

    @classmethod
    def of(cls, company: Company) -> "CompanyParticulars":
        """Unsaved if there are none. What was given of an earlier verifier is left out."""
        held = getattr(company, "particulars", None) or cls(company=company)
        if verifier := company.verifier:
            if held.verifier_name != verifier.name:
                for name in OF_THE_VERIFIER:
                    setattr(held, name, "")
            held.verifier_name = verifier.name
            if verifier.accreditation_number:
                held.verifier_accreditation_number = verifier.accreditation_number
        return held

    def before_save(self, stored: Any) -> None:
        """What was given of an earlier verifier must not pass to the one that is chosen now."""
        verifier = self.company.verifier
        if verifier is None or self.verifier_name == verifier.name:
            return
        self.verifier_name = verifier.name
        for name in OF_THE_VERIFIER:
            if stored and getattr(self, name) == getattr(stored, name):
                setattr(self, name, "")
