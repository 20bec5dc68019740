from collections.abc import Iterator
from typing import Any, Protocol

from django.db import models

from bunkering.models.delivery import DeliveryNote
from fueleu.rules.figures import plain
from fueleu.rules.rulesets import fuel_choices
from fueleu.web.fields import QuantityField
from fueleu.web.records import Fault, Part
from ships.models import FuelConsumer, LogEntry
from ships.models.log import Span


class Line(Protocol):
    """A fuel line, whether it is a model or a cell on its way in from a file."""

    fuel: Any
    note_id: Any
    mass_t: Any
    ice_mass_t: Any


def line_faults(line: Line, entry: Span) -> Iterator[Fault]:
    if bool(line.fuel) == bool(line.note_id):
        yield "fuel", "Choose either a fuel or the delivery note that it came from."
    if line.ice_mass_t and line.ice_mass_t > line.mass_t:
        yield "ice_mass_t", "The fuel burnt in ice is part of the mass and cannot exceed it."
    if line.ice_mass_t and entry.ice_distance_nm is None:
        yield "ice_mass_t", "Fuel burnt in ice needs the distance sailed in ice."


class FuelLine(Part):
    company_path = "entry__ship__company"
    whole_field = "entry"

    entry = models.ForeignKey(LogEntry, models.CASCADE, related_name="fuel_lines")
    consumer = models.ForeignKey(FuelConsumer, models.RESTRICT, null=True, blank=True)
    fuel = models.CharField(max_length=30, choices=fuel_choices, blank=True)
    note = models.ForeignKey(
        DeliveryNote, models.RESTRICT, null=True, blank=True, verbose_name="or delivery note"
    )
    mass_t = QuantityField("mass (t)")
    ice_mass_t = QuantityField("of which in ice (t)", null=True, blank=True)

    class Meta:
        ordering = ["id"]
        default_related_name = "fuel_lines"

    def __str__(self) -> str:
        return f"{plain(self.mass_t)} t of {self.note or self.get_fuel_display()}"

    def faults(self) -> Iterator[Fault]:
        yield from line_faults(self, self.entry)
        for name in ("consumer", "note"):
            if (related := getattr(self, name)) and related.ship_id != self.entry.ship_id:
                yield name, "It belongs to another ship."
        if self.consumer and self.entry.start and self.entry.end:
            period = self.consumer.period
            if self.entry.start.date() not in period and self.entry.end.date() not in period:
                yield "consumer", f"{self.consumer} was not in service then."
