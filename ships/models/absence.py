from collections.abc import Iterator

from django.db import models

from fueleu.rules.figures import moment
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.web.documents import DocumentField
from fueleu.web.fields import MomentField
from fueleu.web.records import Fault
from ships.models.ship import ShipRecord

MAY_LACK_A_START = (AbsenceReason.NOT_YET_DELIVERED, AbsenceReason.OTHER_COMPANY)
MAY_LACK_AN_END = (AbsenceReason.SCRAPPED, AbsenceReason.OTHER_COMPANY, AbsenceReason.LAID_UP)


class Absence(ShipRecord):
    """A period that rightly has no log."""

    reason = models.CharField(max_length=20, choices=AbsenceReason.choices())
    start = MomentField(
        "from (UTC)",
        null=True,
        blank=True,
        help_text="Not used for a new ship. Leave it empty for the time before you bought a ship.",
    )
    end = MomentField(
        "to (UTC)",
        null=True,
        blank=True,
        help_text="Not used for a scrapped ship. Leave it empty if it is sold, or still laid up.",
    )
    remarks = models.CharField(max_length=500, blank=True)
    document = DocumentField(
        "evidence", blank=True, help_text="Such as a lay-up declaration or a protocol of delivery."
    )

    class Meta:
        ordering = ["ship_id", models.F("start").desc(nulls_last=True)]
        verbose_name = "period without a log"
        verbose_name_plural = "periods without a log"
        default_related_name = "absences"

    def __str__(self) -> str:
        since = f" from {moment(self.start)}" if self.start else ""
        until = f" until {moment(self.end)}" if self.end else ""
        return f"{self.get_reason_display()}{since}{until}"

    def faults(self) -> Iterator[Fault]:
        if self.start and self.reason == AbsenceReason.NOT_YET_DELIVERED:
            yield "start", "The time before a ship's delivery has no start. Leave it empty."
        elif self.end and self.reason == AbsenceReason.SCRAPPED:
            yield "end", "The time after a ship is scrapped has no end. Leave it empty."
        elif not self.start and self.reason not in MAY_LACK_A_START:
            yield "start", "Say when the period began."
        elif not self.end and self.reason not in MAY_LACK_AN_END:
            yield "end", "Say when the period ended."
        elif not self.start and not self.end:
            yield "start", "Say when the other company took the ship over, or when you did."
        elif self.start and self.end and self.end <= self.start:
            yield "end", "The end is not after the start."

    def conflicts(self) -> Iterator[Fault]:
        overlapping = self.others()
        if self.start:
            overlapping = overlapping.exclude(end__lte=self.start)
        if self.end:
            overlapping = overlapping.exclude(start__gte=self.end)
        if other := overlapping.first():
            yield "start" if self.start else "end", f"This overlaps another period: {other}."
