from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models

from fueleu.accounts.models import Company
from fueleu.rules.checks.ranges import Range
from fueleu.rules.vocabulary import CiiType, Exclusion, Review, ShipType
from fueleu.web.fields import OptionalQuantity, QuantityField, positive
from fueleu.web.records import WHOLE, Fault, Record
from fueleu.web.writing import snapshot
from ships.fields import ImoField, flag_choices
from ships.models.particulars import ShipParticulars

TONNAGE: list[Any] = [positive, MaxValueValidator(1_000_000)]
SFOC = Range(Decimal(100), Decimal(500), "g/kWh")
HOW_TO_GET_A_NUMBER = (
    "If the ship is yours, ask its last company to hand it over, or ask the administrator of this "
    "installation to release the number."
)
NUMBER_TAKEN = f"A ship with this IMO number is registered already. {HOW_TO_GET_A_NUMBER}"


def correction(name: str, who: str) -> OptionalQuantity:
    within, help_text = Range(Decimal(1), Decimal(2), ""), f"For {who}, from the Technical File."
    return QuantityField(name, within=within, null=True, blank=True, help_text=help_text)


class Importable(Record):
    source_file_id = models.BigIntegerField(null=True, editable=False)
    source_row = models.PositiveIntegerField(null=True, editable=False)

    class Meta:
        abstract = True


class Ship(ShipParticulars, Importable):
    parent_field = "company"
    page_leads = ("name", "imo", "company", "ship_type", "flag", "gross_tonnage", "deadweight")

    company = models.ForeignKey(Company, models.PROTECT, related_name="ships")
    imo = ImoField("IMO number", db_index=True, error_messages={"unique": NUMBER_TAKEN})
    name = models.CharField(max_length=200)
    ship_type = models.CharField("type", max_length=30, choices=ShipType.choices())
    flag = models.CharField(max_length=2, choices=flag_choices)
    gross_tonnage = models.PositiveIntegerField(validators=TONNAGE)
    deadweight = models.PositiveIntegerField(
        "deadweight (t)", null=True, blank=True, validators=TONNAGE
    )
    call_sign = models.CharField(max_length=10, blank=True)
    mmsi = models.CharField(
        "MMSI",
        max_length=9,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{9}\Z", "An MMSI has nine digits.")],
    )
    port_of_registry = models.CharField(max_length=100, blank=True)
    owner_name = models.CharField("owner", max_length=200, blank=True)
    owner_address = models.CharField("owner's address", max_length=300, blank=True)
    exclusion = models.CharField(
        "excluded as",
        max_length=20,
        choices=Exclusion.choices(),
        blank=True,
        help_text="Leave empty for a ship that carries cargo or passengers commercially. "
        "An offshore ship is outside FuelEU, and inside the EU ETS from 2027.",
    )
    cii_type = models.CharField(
        "CII type",
        max_length=20,
        choices=CiiType.choices(),
        blank=True,
        help_text="Only if it does not follow from the ship's type.",
    )
    is_shuttle_tanker = models.BooleanField(
        "shuttle tanker with dynamic positioning", default=False
    )
    lower_berths = models.PositiveIntegerField(null=True, blank=True, validators=TONNAGE)
    lane_metres = models.PositiveIntegerField(null=True, blank=True, validators=TONNAGE)
    sfoc = QuantityField(
        "generators' SFOC (g/kWh)", within=SFOC, null=True, blank=True, help_text="If empty, 200."
    )
    fi = correction("fi", "ice-classed ships")
    fm = correction("fm", "ice classes IA and IA Super")
    fc = correction("fc", "chemical tankers")
    fivse = correction("fiVSE", "self-unloading bulk carriers")
    released_at = models.DateTimeField(
        "IMO number released (UTC)",
        null=True,
        editable=False,
        help_text="When the administrator freed the number for another company.",
    )

    class Meta:
        ordering = ["name", "imo"]
        constraints = [
            models.UniqueConstraint(
                fields=["imo"], condition=models.Q(released_at=None), name="one_ship_a_number"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def why_released(self) -> str:
        """Empty while the ship holds its number."""
        if self.released_at is None:
            return ""
        return (
            f"The administrator released IMO {self.imo} from {self} on {self.released_at.date()}. "
            "Its records stay, but nothing more is recorded, submitted or settled for it."
        )

    def conflicts(self) -> Iterator[Fault]:
        if self.released_at:
            yield WHOLE, self.why_released
        elif Ship.objects.filter(imo=self.imo, released_at=None).exclude(pk=self.pk).exists():
            yield "imo", NUMBER_TAKEN

    def deletion_faults(self) -> Iterator[Fault]:
        if self.released_at and self.trades.exists():
            yield WHOLE, "Its trades show what surplus of this IMO number is spent, so it is kept."

    def faults(self) -> Iterator[Fault]:
        yield from self.particular_faults()
        for name, types in (
            ("fc", [ShipType.CHEMICAL_TANKER]),
            ("fivse", [ShipType.BULK_CARRIER]),
            ("is_shuttle_tanker", [ShipType.OIL_TANKER, ShipType.CHEMICAL_TANKER]),
        ):
            if getattr(self, name) and self.ship_type not in types:
                yield name, f"G5 allows this only for this type: {types[0].label}."

    def holders(self) -> list[models.Model]:
        return [self if self.pk else self.company]


class ShipRecord(Importable):
    company_path = "ship__company"
    parent_field = "ship"

    ship = models.ForeignKey(Ship, models.CASCADE)

    class Meta:
        abstract = True

    def foreign(self, *names: str) -> Iterator[Fault]:
        """Each named relation must lead to a record of the same ship."""
        for name in names:
            if (related := getattr(self, name)) and related.ship_id != self.ship_id:
                yield name, "It belongs to another ship."

    def others(self) -> models.QuerySet[Any]:
        return type(self).objects.filter(ship=self.ship_id).exclude(pk=self.pk)


class Evidence(models.Model):
    """A paper that the verifier accepts or rejects. A changed one is reviewed afresh."""

    review = models.CharField(
        max_length=10, choices=Review.choices(), default=Review.PENDING.value, editable=False
    )
    review_note = models.CharField("verifier's note", max_length=500, blank=True, editable=False)

    class Meta:
        abstract = True

    @property
    def scan(self) -> Any:
        """The attached paper."""
        field = next(field for field in self._meta.fields if isinstance(field, models.FileField))
        return getattr(self, field.name)

    def before_save(self, stored: Any) -> None:
        if stored is not None:
            self.review, self.review_note = stored.review, stored.review_note
            if snapshot(self) != snapshot(stored):
                self.review, self.review_note = Review.PENDING.value, ""

    def before_restore(self, stored: Any) -> None:
        """An undo is the operator's step, so it never grants an acceptance or lifts a rejection."""
        earlier_verdict = self.review, self.review_note
        if stored is not None:
            self.review, self.review_note = stored.review, stored.review_note
            if stored.review == Review.REJECTED or snapshot(self) == snapshot(stored):
                return
        was_rejected = earlier_verdict[0] == Review.REJECTED
        self.review, self.review_note = (
            earlier_verdict if was_rejected else (Review.PENDING.value, "")
        )
