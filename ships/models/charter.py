from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from django.db import models

from fueleu.rules.figures import moment
from fueleu.web.fields import MomentField
from fueleu.web.records import WHOLE, Fault, Part
from ships.models.ship import ShipRecord


class Charter(ShipRecord):
    charterer = models.CharField(max_length=200)
    reference = models.CharField("charter party reference", max_length=100, blank=True)
    start = MomentField("delivery (UTC)")
    end = MomentField("redelivery (UTC)")

    class Meta:
        ordering = ["ship_id", "-start"]
        default_related_name = "charters"

    def __str__(self) -> str:
        return f"{self.charterer} from {moment(self.start)}"

    def faults(self) -> Iterator[Fault]:
        if self.end <= self.start:
            yield "end", "The redelivery is not after the delivery."

    def conflicts(self) -> Iterator[Fault]:
        if other := self.others().filter(start__lt=self.end, end__gt=self.start).first():
            yield "start", f"This overlaps the charter to {other}."

    def part_faults(self, parts: Sequence[Any]) -> Iterator[Fault]:
        if self.start and self.end and any(p.start < self.start or p.end > self.end for p in parts):
            yield WHOLE, "An off-hire period lies outside the charter."
        spans = sorted((part.start, part.end) for part in parts)
        if any(later[0] < earlier[1] for earlier, later in pairwise(spans)):
            yield WHOLE, "Two off-hire periods overlap."


class OffHire(Part):
    company_path = "charter__ship__company"
    whole_field = "charter"

    charter = models.ForeignKey(Charter, models.CASCADE, related_name="off_hires")
    start = MomentField("from (UTC)")
    end = MomentField("to (UTC)")
    reason = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["start"]
        verbose_name = "off-hire period"

    def __str__(self) -> str:
        return f"Off-hire from {moment(self.start)}"

    def faults(self) -> Iterator[Fault]:
        if self.end <= self.start:
            yield "end", "The end is not after the start."
