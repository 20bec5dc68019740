"""What happened: stops and spans of time. Voyages and shares are derived from these."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Protocol

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Coalesce

from fueleu.rules.figures import hours, moment, total
from fueleu.rules.records import FOR_MRV
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.vocabulary import Adjustment, EstimateMethod, Purpose, SeaPassage, Zone
from fueleu.rules.voyages.territories import doubt_about
from fueleu.web.fields import MomentField, OptionalQuantity, QuantityField
from fueleu.web.records import Fault
from ships.directory import Port
from ships.fields import PortField
from ships.models.equipment import ZeroEmissionTechnology
from ships.models.ship import SFOC, ShipRecord
from ships.ports import port_label

LONGEST_ENTRY = timedelta(days=366)
LONGEST_STAY_YEARS = 10  # Long enough for a lay-up.
LONGEST_REASON = 500
STOP_START = Coalesce("arrival", "departure")
STOP_END = Coalesce("departure", "arrival")


def known_purposes(value: Any) -> None:
    if not isinstance(value, list) or not all(item in list(Purpose) for item in value):
        raise ValidationError(f"Give a list of: {', '.join(Purpose)}.")


def fuels_with_tonnes(value: Any) -> None:
    fuels = dict(fuel_choices())
    if not isinstance(value, dict) or not all(
        (name in fuels or name.startswith("note "))
        and re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", str(tonnes))
        for name, tonnes in value.items()
    ):
        raise ValidationError(
            "Give each fuel's code, or a note, with its tonnes: hfo 812.5; note B1 40"
        )


def stay_fault(start: datetime, end: datetime) -> str:
    """Empty unless a stay is so long that one of its years must be mistyped."""
    if end - start <= timedelta(days=366 * LONGEST_STAY_YEARS):
        return ""
    return (
        f"A stay from {moment(start)} to {moment(end)} is longer than {LONGEST_STAY_YEARS} years. "
        "Check the year of each."
    )


class Stop(ShipRecord):
    port = PortField()
    arrival = MomentField("arrival (UTC)", null=True, blank=True, help_text="At the first berth.")
    departure = MomentField(
        "departure (UTC)", null=True, blank=True, help_text="From the last berth."
    )
    purposes = models.JSONField(
        default=list,
        blank=True,
        validators=[known_purposes],
        help_text="Only cargo or passengers make a stop a port of call.",
    )
    previous_port = PortField(
        "came from", blank=True, help_text="Used while no earlier port of call is recorded."
    )
    next_port = PortField(
        "bound for", blank=True, help_text="Used while no later port of call is recorded."
    )
    jurisdiction = models.CharField(
        max_length=20,
        choices=Zone.choices(),
        blank=True,
        help_text="Only where a finding says that the port's code leaves it open.",
    )
    at_anchorage = models.BooleanField("at anchorage, not at the quay", default=False)
    technology = models.ForeignKey(
        ZeroEmissionTechnology,
        models.RESTRICT,
        null=True,
        blank=True,
        verbose_name="zero-emission technology used",
        help_text="If it met all electrical demand for the whole stay.",
    )

    class Meta:
        ordering = ["ship_id", STOP_START.desc()]
        default_related_name = "stops"
        indexes = [models.Index(fields=["ship", "arrival"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(arrival__lte=F("departure")),
                name="stop_arrives_before_it_departs",
            )
        ]

    def __str__(self) -> str:
        at = self.arrival or self.departure  # A refused form may have left it neither.
        return f"{self.port} on {moment(at)}" if at else self.port

    @property
    def title(self) -> str:
        """With the port's name."""
        return f"{port_label(self.port)} on {moment(self.start)}"

    @property
    def start(self) -> datetime:
        start = self.arrival or self.departure
        assert start is not None
        return start

    @property
    def end(self) -> datetime:
        return self.departure or self.start

    def matters_from(self) -> datetime:
        return self.start

    def get_purposes_display(self) -> str:
        return ", ".join(Purpose(purpose).label for purpose in self.purposes)

    def before_save(self, stored: Any) -> None:
        self.purposes = [purpose.value for purpose in Purpose if purpose in (self.purposes or [])]

    def faults(self) -> Iterator[Fault]:
        yield from self.foreign("technology")
        if not (self.arrival or self.departure):
            yield "arrival", "Give the arrival, the departure or both."
        elif self.end < self.start:
            yield "departure", "The departure is before the arrival."
        elif fault := stay_fault(self.start, self.end):
            yield "departure", fault

    def conflicts(self) -> Iterator[Fault]:
        others = self.others().annotate(starts=STOP_START, ends=STOP_END)
        clash = Q(starts__lt=self.end, ends__gt=self.start) | Q(starts=self.start)
        if other := others.filter(clash).first():
            yield "arrival", f"This overlaps the stop at {other}."
        moment = self.arrival or self.departure
        if self.jurisdiction and not jurisdiction_is_open(
            self.port, moment.year if moment else None
        ):
            yield "jurisdiction", "The port's code settles this. Leave it empty."


def jurisdiction_is_open(locode: str, year: int | None = None) -> bool:
    listed = Port.objects.filter(locode=locode).exists()
    return not listed or doubt_about(locode, listed=listed, year=year) is not None


class Span(Protocol):
    """A log entry, whether it is a model or a row on its way in from a file."""

    start: Any
    end: Any
    distance_nm: Any
    ice_distance_nm: Any
    shore_power_kwh: Any
    shore_power_hours: Any


def span_faults(entry: Span) -> Iterator[Fault]:
    if entry.end <= entry.start:
        yield "end", f"{moment(entry.end)} is not after the start, {moment(entry.start)}."
    elif entry.end - entry.start > LONGEST_ENTRY:
        yield "end", "One entry cannot be longer than a year."
    elif entry.shore_power_hours and entry.shore_power_hours > hours(entry.end - entry.start) + 1:
        yield "shore_power_hours", "This is longer than the entry."
    if entry.ice_distance_nm and entry.ice_distance_nm > (entry.distance_nm or Decimal(0)):
        yield "ice_distance_nm", "The distance in ice is part of the distance and cannot exceed it."


def estimate_faults(method: str, reason: str, working: str) -> Iterator[Fault]:
    if method and not reason.strip():
        yield "estimate_reason", "Say why the data is missing. The verifier is told the reason."
    elif not method and (reason or working):
        yield "estimate_method", "Choose the method. For measured data, empty the whole estimate."
    if len(reason) > LONGEST_REASON:
        yield "estimate_reason", f"Keep it to {LONGEST_REASON} characters."


def overlap_message(other: Span) -> str:
    return f"This overlaps the log entry from {moment(other.start)} to {moment(other.end)}."


QUANTITIES = ("distance_nm", "ice_distance_nm", "cargo_t", "shore_power_kwh", "shore_power_hours")
OPERATIONS = (
    "hours_under_way",
    "passengers",
    "teu",
    "adjustment",
    "is_sts",
    "reefers",
    "reefer_kwh",
    "cooling_kwh",
    "pump_kwh",
    "sfoc",
    "heating_t",
    "pump_t",
    *FOR_MRV,
)
"""The fields that only CII, EU MRV and the IMO DCS read."""
ESTIMATE = ("estimate_method", "estimate_reason", "estimate_working")


def optional(label: str, help_text: str = "") -> OptionalQuantity:
    return QuantityField(label, null=True, blank=True, help_text=help_text)


class LogEntry(ShipRecord):
    start = MomentField("start (UTC)")
    end = MomentField("end (UTC)")
    distance_nm = QuantityField("distance (nm)", null=True, blank=True)
    ice_distance_nm = QuantityField("of which in ice (nm)", null=True, blank=True)
    cargo_t = QuantityField("cargo (t)", null=True, blank=True)
    shore_power_kwh = QuantityField(
        "shore power (kWh)",
        null=True,
        blank=True,
        help_text="Counts only where the stop has no electricity delivery note.",
    )
    shore_power_hours = QuantityField("hours on shore power", null=True, blank=True)
    hours_under_way = optional("hours under way", "If empty, all of an entry that has distance.")
    passengers = optional("passengers")
    teu = optional("containers (TEU)")
    adjustment = models.CharField(
        "voyage adjustment", max_length=10, choices=Adjustment.choices(), blank=True
    )
    is_sts = models.BooleanField("part of a ship-to-ship voyage", default=False)
    reefers = optional("reefer containers", "Their mean number, if they are not metered.")
    reefer_kwh = optional("reefer containers (kWh)")
    cooling_kwh = optional("cargo cooling (kWh)")
    pump_kwh = optional("electric cargo pumps (kWh)")
    sfoc = QuantityField("SFOC (g/kWh)", within=SFOC, null=True, blank=True)
    heating_t = optional("cargo heating and steam pumps (t)", "Part of the boiler's fuel.")
    pump_t = optional("engine-driven cargo pumps (t)", "Part of the fuel lines.")
    hours_at_anchor = optional("hours at anchor", "On a voyage. They are not time at sea.")
    full_teu = optional("full containers (TEU)", "Part of the containers. The rest are empty.")
    deadweight_carried_t = optional("deadweight carried (t)", "General cargo ships. 0 in ballast.")
    displacement_t = optional(
        "displacement (t)", "At departure. It gives the deadweight carried, if that is empty."
    )
    cargo_m3 = optional("cargo (m³)", "On board an LNG carrier or a container/ro-ro ship.")
    ro_ro_m3 = optional(
        "ro-ro cargo (m³)", "Container/ro-ro ships: deck area in use times the deck's height."
    )
    discharged_m3 = optional(
        "LNG discharged (m³)", "In this stay, or where this voyage ends. 0 at a loading port."
    )
    remaining_t = models.JSONField(
        "remaining on board at its end (t)",
        null=True,
        blank=True,
        validators=[fuels_with_tonnes],
        help_text="Checked against deliveries and the fuel burnt.",
    )
    # The database's defaults spare a bulk import from binding these for every row.
    estimate_method = models.CharField(
        "estimated by",
        max_length=20,
        choices=EstimateMethod.choices(),
        blank=True,
        default="",
        db_default="",
        help_text="Empty for measured data.",
    )
    estimate_reason = models.CharField(
        "why the data is missing", max_length=LONGEST_REASON, blank=True, default="", db_default=""
    )
    estimate_working = models.TextField(
        "working of the estimate", blank=True, default="", db_default=""
    )
    sea_passage = models.CharField(
        max_length=10,
        choices=SeaPassage.choices(),
        blank=True,
        default="",
        db_default="",
        help_text="From full ahead on passage (BOSP) to its end (EOSP), the ship is under way.",
    )

    class Meta:
        ordering = ["ship_id", "-start"]
        verbose_name_plural = "log entries"
        default_related_name = "entries"
        indexes = [models.Index(fields=["ship", "start"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(start__lt=F("end")),
                name="entry_starts_before_it_ends",
            )
        ]

    def __str__(self) -> str:
        mark = " (estimate)" if self.estimate_method else ""
        return f"{moment(self.start)} to {moment(self.end)}{mark}"

    def matters_from(self) -> datetime:
        return self.start

    def get_remaining_t_display(self) -> str:
        return "; ".join(f"{name} {tonnes}" for name, tonnes in (self.remaining_t or {}).items())

    def faults(self) -> Iterator[Fault]:
        yield from span_faults(self)
        yield from estimate_faults(*(getattr(self, name) for name in ESTIMATE))

    def conflicts(self) -> Iterator[Fault]:
        if other := self.others().filter(start__lt=self.end, end__gt=self.start).first():
            advice = " That is an estimate: edit it, or delete it first."
            yield "start", overlap_message(other) + (advice if other.estimate_method else "")

    def part_faults(self, parts: Sequence[Any]) -> Iterator[Fault]:
        """A working must not vouch for figures that it did not give."""
        if not (self.pk and self.estimate_working):
            return
        stored = LogEntry.objects.filter(pk=self.pk, estimate_working=self.estimate_working).first()
        if stored and _basis(stored, stored.stored_parts()) != _basis(self, parts):
            yield (
                "estimate_working",
                "The estimate's working no longer gives these times and this fuel. Rewrite it, "
                "or empty the whole estimate if they were measured.",
            )


def _basis(entry: LogEntry, lines: Sequence[Any]) -> tuple[Any, ...]:
    fuels = {(line.fuel, line.note_id) for line in lines}
    return entry.start, entry.end, fuels, total(line.mass_t for line in lines)


def no_operations() -> dict[str, Any]:
    blank = LogEntry()
    return {name: getattr(blank, name) for name in OPERATIONS}
