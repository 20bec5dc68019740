"""Bunker delivery notes, as Annex I of either text describes them."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import Min, Sum

from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.figures import ZERO, grouped, moment, plain, total
from fueleu.rules.fuels.batches import (
    Batch,
    class_of_grade,
    fossil_override,
    implausible_values,
    is_fossil,
    row_for,
)
from fueleu.rules.rulesets import fuel_choices, rule_set
from fueleu.rules.vocabulary import Feedstock, FuelClass
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, MomentField, OptionalQuantity, QuantityField, positive
from fueleu.web.records import WHOLE, Fault, Part
from ships.fields import PortField
from ships.models import ShipRecord
from ships.models.ship import Evidence

# Volume is read at the temperature of the day and density at 15 °C.
MASS_TOLERANCE = Decimal("0.05")
DENSITY = Range(Decimal(20), Decimal(1200), "kg/m3")
PERCENTAGE = Range(ZERO, Decimal(100), "%")
WELL_TO_TANK_FIELDS = ("e", "wtt", "wtt_per_g")


def certified(label: str, name: str, help_text: str = "") -> OptionalQuantity:
    return QuantityField(label, within=RANGES[name], null=True, blank=True, help_text=help_text)


class DeliveryNote(ShipRecord):
    number = models.CharField("note number", max_length=50)
    delivered_at = MomentField("delivered (UTC)")
    port = PortField(blank=True)
    supplier = models.CharField(max_length=200, blank=True)
    product = models.CharField("product name", max_length=200, blank=True)
    volume_m3 = QuantityField("volume (m³)", null=True, blank=True, validators=[positive])
    density_kg_m3 = QuantityField("density (kg/m³)", within=DENSITY, null=True, blank=True)
    sulphur_percent = QuantityField("sulphur (% m/m)", within=PERCENTAGE, null=True, blank=True)
    document = DocumentField("scanned note", blank=True)

    class Meta:
        ordering = ["ship_id", "-delivered_at", "number"]
        default_related_name = "notes"
        constraints = [models.UniqueConstraint("ship", "number", name="one_note_per_number")]

    def __str__(self) -> str:
        return self.number

    @property
    def debunkered_t(self) -> Decimal:
        return total(self.debunkerings.values_list("mass_t", flat=True)) if self.pk else ZERO

    def matters_from(self) -> datetime:
        """A log may burn its fuel before it was delivered."""
        burnt = self.pk and self.fuel_lines.aggregate(first=Min("entry__start"))["first"]
        return min(self.delivered_at, burnt or self.delivered_at)

    def conflicts(self) -> Iterator[Fault]:
        if self.others().filter(number__iexact=self.number).exists():
            yield "number", "The ship has a delivery note with this number already."

    def part_faults(self, parts: Sequence["Component"]) -> Iterator[Fault]:
        mass_t = total(part.mass_t for part in parts)
        if not parts:
            yield WHOLE, "A delivery note needs at least one fuel."
        elif mass_t < self.debunkered_t:
            yield WHOLE, f"{plain(self.debunkered_t)} t of it was de-bunkered, more than its mass."
        elif self.volume_m3 and self.density_kg_m3:
            expected_t = self.volume_m3 * self.density_kg_m3 / 1000
            if abs(mass_t - expected_t) > MASS_TOLERANCE * expected_t:
                yield (
                    "volume_m3",
                    f"The volume and density make {grouped(expected_t, 3)} t, but the fuels add "
                    f"up to {grouped(mass_t, 3)} t.",
                )


class Component(Evidence, Part):
    """One fuel of a note. A blend has several, each with its own papers."""

    company_path = "note__ship__company"
    whole_field = "note"
    page_labels = {"lcv": "Lower calorific value (MJ/kg)", "imo_lcv": "IMO LCV (MJ/kg)"}

    note = models.ForeignKey(DeliveryNote, models.CASCADE, related_name="components")
    fuel = models.CharField(max_length=30, choices=fuel_choices)
    mass_t = QuantityField("mass (t)", validators=[positive])
    grade = models.CharField(
        "ISO 8217 grade", max_length=20, blank=True, help_text="As in RMG 380."
    )
    lcv = certified("LCV (MJ/g)", "lcv", "Fossil fuels always count at the default.")
    e = certified("E value (gCO2eq/MJ)", "e", "From the proof of sustainability.")
    eu = certified("eu (gCO2eq/MJ)", "eu", "Combustion, for fuels that are not biofuels.")
    wtt = certified("or well-to-tank (gCO2eq/MJ)", "wtt")
    wtt_per_g = certified("or well-to-tank (gCO2eq/g)", "wtt_per_g")
    wtt_co2_per_g = certified("of which CO2 (g/g)", "wtt_per_g", "Recorded, not used.")
    imo_intensity = certified(
        "IMO well-to-wake (gCO2eq/MJ)", "e", "For CII. If empty, the E value."
    )
    imo_lcv = certified("IMO LCV (MJ/g)", "lcv")
    imo_cf = certified("or supplier's Cf (t/t)", "co2", "For CII, with its certificate.")
    certificate = models.CharField("certificate reference", max_length=200, blank=True)
    pathway = models.CharField("production pathway", max_length=200, blank=True)
    feedstock = models.CharField(max_length=20, choices=Feedstock.choices(), blank=True)
    plant_started = DayField(
        "plant started", null=True, blank=True, help_text="Needed for an E value above 32.9."
    )
    proof = DocumentField("proof of sustainability", blank=True)

    class Meta:
        ordering = ["note", "id"]
        verbose_name = "fuel"

    def __str__(self) -> str:
        return f"{self.get_fuel_display()}, {plain(self.mass_t)} t"

    def get_lcv_display(self) -> str:
        return plain((self.lcv or ZERO) * 1000)

    def get_imo_lcv_display(self) -> str:
        return plain((self.imo_lcv or ZERO) * 1000)

    def faults(self) -> Iterator[Fault]:
        rules = rule_set()
        given = [name for name in WELL_TO_TANK_FIELDS if getattr(self, name) is not None]
        if is_fossil(self.fuel, rules):
            for name in (*WELL_TO_TANK_FIELDS, "eu", "wtt_co2_per_g"):
                if getattr(self, name) is not None:
                    yield name, fossil_override("well-to-tank factor", rules)
            for name in ("imo_intensity", "imo_cf"):
                if getattr(self, name) is not None:
                    yield name, "A fossil fuel takes its Cf from IMO's table."
        elif len(given) > 1:
            yield given[1], "Give only one of the E value and the well-to-tank factors."
        elif self.eu is not None and row_for(self.fuel, rules).fuel_class is FuelClass.BIO:
            yield "eu", "A biofuel has no eu: Annex II takes its combustion from the CO2 factor."
        yield from implausible_values(Batch(self.fuel, self.grade, self.lcv, eu=self.eu), rules)
        needs_grade = self.fuel in rules.factors.classed_by_grade
        if needs_grade and self.grade and not class_of_grade(self.grade):
            yield "grade", "Give an ISO 8217 grade, such as RMG 380, RMD 80 or DMA."


class Debunkering(ShipRecord):
    note = models.ForeignKey(
        DeliveryNote, models.RESTRICT, related_name="debunkerings", verbose_name="delivery note"
    )
    at = MomentField("taken off (UTC)")
    mass_t = QuantityField("mass (t)", validators=[positive])
    port = PortField(blank=True)
    blended_into = models.CharField(
        max_length=50, blank=True, help_text="If it stayed on board: the blend's note number."
    )
    document = DocumentField("receipt", blank=True)

    class Meta:
        ordering = ["ship_id", "-at"]
        verbose_name = "de-bunkering"
        default_related_name = "debunkerings"

    def __str__(self) -> str:
        return f"{plain(self.mass_t)} t off on {moment(self.at)}"

    def faults(self) -> Iterator[Fault]:
        yield from self.foreign("note")
        if self.at < self.note.delivered_at:
            yield "at", f"The fuel was delivered later, on {moment(self.note.delivered_at)}."

    def conflicts(self) -> Iterator[Fault]:
        delivered = self.note.components.aggregate(t=Sum("mass_t", default=ZERO))["t"]
        taken = self.others().filter(note=self.note).aggregate(t=Sum("mass_t", default=ZERO))["t"]
        if self.mass_t > delivered - taken:
            yield "mass_t", f"Only {plain(delivered - taken)} t of this note can be taken off."
