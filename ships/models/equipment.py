"""What the monitoring plan says of a ship, dated where it can change."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.fuels.batches import fossil_override, is_fossil, row_for
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.records import Period
from fueleu.rules.rulesets import fuel_choices, rule_set
from fueleu.rules.vocabulary import Consumer, IceClass, MonitoringMethod, OpsEquipment, Technology
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, OptionalQuantity, QuantityField, positive
from fueleu.web.records import WHOLE, Fault
from ships.models.ship import TONNAGE, Evidence, ShipRecord

# The Commission's guidance gives this default for methods A, B and C. It gives none for D.
DEFAULT_UNCERTAINTY_PERCENT = Decimal("7.5")


def power(label: str, help_text: str = "") -> OptionalQuantity:
    return QuantityField(label, null=True, blank=True, validators=[positive], help_text=help_text)


def known_methods(value: Any) -> None:
    if not isinstance(value, list) or not all(item in list(MonitoringMethod) for item in value):
        raise ValidationError(f"Give a list of: {', '.join(MonitoringMethod)}.")


def known_fuels(value: Any) -> None:
    codes = [code for code, _ in fuel_choices()]
    if not isinstance(value, list) or not all(item in codes for item in value):
        raise ValidationError("Give a list of fuel codes, such as hfo or mdo.")


class Dated(models.Model):
    valid_from = DayField("from", null=True, blank=True, help_text="Empty for all along.")
    valid_until = DayField("until", null=True, blank=True, help_text="The last day, if it has one.")

    class Meta:
        abstract = True

    @property
    def period(self) -> Period:
        return Period(self.valid_from, self.valid_until)

    def period_faults(self) -> Iterator[Fault]:
        if (self.valid_until or date.max) < (self.valid_from or date.min):
            yield "valid_until", "The last day is before the first."


class FuelConsumer(Dated, ShipRecord):
    class Role(models.TextChoices):
        MAIN_ENGINE = "main-engine"
        AUXILIARY_ENGINE = "auxiliary-engine"
        BOILER = "boiler"
        INERT_GAS = "inert-gas", "Inert gas generator"
        GAS_COMBUSTION = "gas-combustion", "Gas combustion unit"
        CARGO_PUMP = "cargo-pump", "Cargo pump engine"
        INCINERATOR = "incinerator"
        FUEL_CELL = "fuel-cell"
        OTHER = "other"

    name = models.CharField(max_length=100)
    role = models.CharField(max_length=20, choices=Role)
    kind = models.CharField(
        "class",
        max_length=20,
        choices=Consumer.choices(),
        default=Consumer.ENGINE.value,
        help_text="Sets the methane slip when it burns LNG.",
    )
    power_kw = power("rated power (kW)", "The sum, if this stands for several engines.")
    # The filings print the rest. No figure rests on it, so a submitted year does not lock it.
    monitoring_methods = models.JSONField(default=list, blank=True, validators=[known_methods])
    uncertainty_percent = QuantityField(
        "ship-specific uncertainty (%)",
        within=Range(Decimal(0), Decimal(100), "%"),
        validators=[positive],
        null=True,
        blank=True,
        help_text=f"If empty, the default of {DEFAULT_UNCERTAINTY_PERCENT} % for methods A to C.",
    )
    sfoc = QuantityField(
        "SFOC (g/kWh)", within=Range(Decimal(50), Decimal(1000), "g/kWh"), null=True, blank=True
    )
    year_installed = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MinValueValidator(1900), MaxValueValidator(LAST_YEAR)]
    )
    serial_number = models.CharField(
        max_length=100, blank=True, help_text="Or whatever else tells it from others of its kind."
    )
    possible_fuels = models.JSONField(default=list, blank=True, validators=[known_fuels])

    class Meta:
        ordering = ["ship_id", "id"]
        default_related_name = "consumers"

    def __str__(self) -> str:
        return self.name

    @property
    def uncertainty(self) -> Decimal | None:
        """In percent: the ship's own estimate, or else the default. Method D has no default."""
        if self.uncertainty_percent is not None:
            return self.uncertainty_percent
        has_default = MonitoringMethod.DIRECT not in self.monitoring_methods
        return DEFAULT_UNCERTAINTY_PERCENT if has_default else None

    def get_monitoring_methods_display(self) -> str:
        return "; ".join(MonitoringMethod(method).label for method in self.monitoring_methods)

    def get_possible_fuels_display(self) -> str:
        return "; ".join(name for code, name in fuel_choices() if code in self.possible_fuels)

    def before_save(self, stored: Any) -> None:
        self.monitoring_methods = sorted(set(self.monitoring_methods or []))
        self.possible_fuels = list(dict.fromkeys(self.possible_fuels or []))

    def faults(self) -> Iterator[Fault]:
        return self.period_faults()

    def conflicts(self) -> Iterator[Fault]:
        if self.others().filter(name__iexact=self.name).exists():
            yield "name", "The ship has a consumer of this name already."


class EmissionTest(Evidence, Dated, ShipRecord):
    consumer = models.ForeignKey(FuelConsumer, models.RESTRICT, related_name="tests")
    fuel = models.CharField(max_length=30, choices=fuel_choices)
    co2 = QuantityField("CO2 (g/g)", within=RANGES["co2"], null=True, blank=True)
    ch4 = QuantityField("CH4 (g/g)", within=RANGES["ch4"], decimal_places=9, null=True, blank=True)
    n2o = QuantityField("N2O (g/g)", within=RANGES["n2o"], decimal_places=9, null=True, blank=True)
    slip_percent = QuantityField("slip (%)", within=RANGES["slip_percent"], null=True, blank=True)
    reference = models.CharField(
        "certificate", max_length=200, help_text="Of the laboratory test or direct measurement."
    )
    document = DocumentField("evidence", blank=True)

    class Meta:
        ordering = ["ship_id", "id"]
        verbose_name = "certified emission factor"
        default_related_name = "emission_tests"

    def __str__(self) -> str:
        return f"{self.reference} for {self.get_fuel_display()}"

    def faults(self) -> Iterator[Fault]:
        yield from self.period_faults()
        yield from self.foreign("consumer")
        rules = rule_set()
        if all(value is None for value in (self.co2, self.ch4, self.n2o, self.slip_percent)):
            yield WHOLE, "Give at least one certified value."
        if self.co2 is not None and is_fossil(self.fuel, rules):
            yield "co2", fossil_override("CO2 factor", rules)
        if self.slip_percent and not row_for(self.fuel, rules).slips:
            yield "slip_percent", "Annex I counts slip as methane, so it applies only to LNG."

    def conflicts(self) -> Iterator[Fault]:
        for other in self.others().filter(consumer=self.consumer, fuel=self.fuel):
            if (other.valid_from or date.min) <= (self.valid_until or date.max) and (
                self.valid_from or date.min
            ) <= (other.valid_until or date.max):
                yield "valid_from", f"Its dates overlap those of {other}."


class MonitoringPlan(ShipRecord):
    valid_from = DayField("valid from", help_text="It holds until the next revision.")
    berth_demand_kw = power(
        "electrical demand at berth (kW)",
        "From the approved load balance. If empty, 25 % of the main engines' power.",
    )
    installed_power_kw = power(
        "total installed power (kW)", "For the 2021 proposal. If empty, the engines' sum."
    )
    ops_equipment = models.CharField(
        "shore power equipment",
        max_length=10,
        choices=OpsEquipment.choices(),
        default=OpsEquipment.NONE.value,
    )
    wind_power_kw = power("wind power, PWind (kW)", "As in MEPC.1/Circ.896.")
    propulsion_power_kw = power("propulsion power, PProp (kW)", "As for the EEDI or EEXI.")
    ice_class = models.CharField(max_length=10, choices=IceClass.choices(), blank=True)
    claims_ice = models.BooleanField("claims the ice deductions", default=False)
    public_service = models.BooleanField(
        "sails under a public service obligation or contract", default=False
    )
    deadweight = models.PositiveIntegerField(
        "changed deadweight (t)",
        null=True,
        blank=True,
        validators=TONNAGE,
        help_text="For the attained CII, while SEEMP Part III states a changed deadweight.",
    )
    revision_note = models.CharField("what changed", max_length=300, blank=True)

    class Meta:
        ordering = ["ship_id", "-valid_from"]
        verbose_name = "monitoring plan revision"
        default_related_name = "plans"

    def __str__(self) -> str:
        return f"Monitoring plan from {self.valid_from}"

    def faults(self) -> Iterator[Fault]:
        if self.wind_power_kw and not self.propulsion_power_kw:
            yield "propulsion_power_kw", "The wind reward needs the propulsion power."
        if self.claims_ice and not self.ice_class:
            yield "ice_class", "The ice deductions need the ice class."

    def conflicts(self) -> Iterator[Fault]:
        if self.others().filter(valid_from=self.valid_from).exists():
            yield "valid_from", "Another revision starts on this day."


class ZeroEmissionTechnology(Evidence, Dated, ShipRecord):
    name = models.CharField(max_length=100)
    kind = models.CharField("technology", max_length=20, choices=Technology.choices())
    power_kw = QuantityField("continuous power (kW)", validators=[positive])
    capacity_kwh = power("usable capacity (kWh)", "For storage.")
    emission_free = models.BooleanField(
        "fuel cells release no CO2, CH4, N2O, SOx, NOx or particulates", default=False
    )
    renewable_fuel = models.BooleanField(
        "fuel cells run wholly on renewable and low-carbon fuel", default=False
    )
    document = DocumentField(
        "evidence", blank=True, help_text="It counts only with a document that proves the criteria."
    )

    class Meta:
        ordering = ["ship_id", "id"]
        verbose_name = "zero-emission technology"
        verbose_name_plural = "zero-emission technologies"
        default_related_name = "technologies"

    def __str__(self) -> str:
        return self.name

    def faults(self) -> Iterator[Fault]:
        yield from self.period_faults()
        if self.kind == Technology.STORAGE and not self.capacity_kwh:
            yield "capacity_kwh", "Storage needs its capacity."
