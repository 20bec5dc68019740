from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import ClassVar

from django.db import models

from fueleu.rules.figures import ONE, grouped, hours, moment
from fueleu.web.documents import DocumentField
from fueleu.web.fields import MomentField, QuantityField, positive
from fueleu.web.records import Fault
from ships.fields import PortField
from ships.models import ShipRecord
from ships.models.log import stay_fault
from ships.models.ship import Evidence

METER_TOLERANCE = Decimal("0.005")


def text(label: str, length: int = 200) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=length, blank=True)


class ShoreConnection(Evidence, ShipRecord):
    """An OPS connection, with the fields of its electricity delivery note (Annex I)."""

    ANNEX_I: ClassVar[dict[str, tuple[str, ...]]] = {
        "supplier": ("supplier",),
        "supplier's address": ("supplier_address",),
        "supplier's telephone": ("supplier_phone",),
        "supplier's e-mail address": ("supplier_email",),
        "supplier's representative": ("supplier_representative",),
        "ship's representative": ("ship_representative",),
        "terminal or berth": ("terminal",),
        "connection point": ("connection_point", "connection_details"),
        "time of disconnection": ("end",),
        "meter or its readings": ("meter", "meter_end_kwh"),
        "scanned note": ("document",),
    }
    """What a note must have beyond the required fields and the ship's own particulars, each with
    the fields of which one gives it."""

    number = text("note number", 50)
    port = PortField()
    terminal = text("terminal or berth")
    connection_point = text("connection point")
    connection_details = text("connection point's details")
    start = MomentField("connected (UTC)")
    end = MomentField(
        "disconnected (UTC)",
        null=True,
        blank=True,
        help_text="Until it is given, the log gives the hours.",
    )
    energy_kwh = QuantityField("energy (kWh)", validators=[positive])
    allocated_power_kw = QuantityField("allocated power (kW)", null=True, blank=True)
    peak_power_kw = QuantityField("peak power (kW)", null=True, blank=True)
    meter = text("meter")
    meter_start_kwh = QuantityField("first reading (kWh)", null=True, blank=True)
    meter_end_kwh = QuantityField("last reading (kWh)", null=True, blank=True)
    supplier = text("supplier")
    supplier_address = text("supplier's address", 300)
    supplier_phone = text("supplier's telephone", 40)
    supplier_email = models.EmailField("supplier's e-mail address", blank=True)
    supplier_representative = text("supplier's representative")
    ship_representative = text("ship's representative")
    document = DocumentField("scanned note", blank=True)

    class Meta:
        ordering = ["ship_id", "-start"]
        verbose_name = "shore power connection"
        default_related_name = "connections"

    def __str__(self) -> str:
        return f"Shore power at {self.port} from {moment(self.start)}"

    @property
    def lacks(self) -> list[str]:
        """What its note needs before the year can be submitted."""
        return [
            content
            for content, names in self.ANNEX_I.items()
            if not any(getattr(self, name) for name in names)
        ]

    def matters_from(self) -> datetime:
        return self.start

    def faults(self) -> Iterator[Fault]:
        if self.end and self.end <= self.start:
            yield "end", "The disconnection is not after the connection."
        elif self.end and (fault := stay_fault(self.start, self.end)):
            yield "end", fault
        elif self.end and self.peak_power_kw:
            most_kwh = self.peak_power_kw * hours(self.end - self.start)
            if self.energy_kwh > most_kwh * (1 + METER_TOLERANCE):
                yield "energy_kwh", f"At its peak power it could draw only {grouped(most_kwh)} kWh."
        first, last = self.meter_start_kwh, self.meter_end_kwh
        if (first is None) != (last is None):
            yield "meter_end_kwh", "Give both meter readings or neither."
        metered_kwh = self.energy_kwh if first is None or last is None else last - first
        if abs(metered_kwh - self.energy_kwh) > max(ONE, METER_TOLERANCE * self.energy_kwh):
            yield "energy_kwh", f"The meter readings differ by {grouped(metered_kwh)} kWh."

    def conflicts(self) -> Iterator[Fault]:
        during = models.Q(start__lt=self.end or self.start, end__gt=self.start)
        if other := self.others().filter(during | models.Q(start=self.start)).first():
            yield "start", f"This overlaps the connection from {moment(other.start)}."
