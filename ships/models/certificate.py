from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db import models

from fueleu.rules.figures import moment
from fueleu.rules.vocabulary import Ground, ShipType
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, MomentField
from fueleu.web.records import Fault
from ships.fields import ImoField, PortField, flag_choices
from ships.models.log import Stop
from ships.models.ship import Evidence, Ship, ShipRecord

# The port and the ship each keep their own clock.
CLOCK_TOLERANCE = timedelta(minutes=30)
CERTIFIED_GROUNDS = [
    (ground.value, ground.label)
    for ground in Ground
    if ground not in (Ground.SHORT_STAY, Ground.ZERO_EMISSION)
]


class ExemptionCertificate(Evidence, ShipRecord):
    """Annex IV of the proposal. Under the regulation it records the port State's decision."""

    page_labels = {"port": "Port on the certificate"}

    stop = models.OneToOneField(
        Stop,
        models.RESTRICT,
        related_name="certificate",
        verbose_name="port call",
        error_messages={"unique": "This port call has a certificate already."},
    )
    imo = ImoField("IMO number")
    ship_name = models.CharField(max_length=200)
    call_sign = models.CharField(max_length=10)
    ship_type = models.CharField(max_length=30, choices=ShipType.choices())
    flag = models.CharField(max_length=2, choices=flag_choices)
    port = PortField("port of call")
    terminal = models.CharField("location or terminal", max_length=200)
    arrival = MomentField("arrival, ATA (UTC)")
    departure = MomentField("departure, ATD (UTC)")
    authority_name = models.CharField("managing body of the port", max_length=200)
    authority_phone = models.CharField("its telephone", max_length=40)
    authority_email = models.EmailField("its e-mail address")
    issued_on = DayField("date of issue")
    ground = models.CharField(max_length=20, choices=CERTIFIED_GROUNDS)
    unforeseeable = models.BooleanField(
        "the company could not reasonably have known",
        default=False,
        help_text="Keeps the call out of the yearly cap from 2035.",
    )
    document = DocumentField("signed copy", blank=True)

    class Meta:
        ordering = ["ship_id", "-arrival"]
        verbose_name = "Annex IV certificate"
        default_related_name = "certificates"

    def __str__(self) -> str:
        return f"Certificate for {self.port} on {moment(self.arrival)}"

    def get_stop_display(self) -> str:
        return self.stop.title

    @staticmethod
    def facts_of_ship(ship: Ship) -> dict[str, Any]:
        same_name = {
            name: getattr(ship, name) for name in ("imo", "call_sign", "ship_type", "flag")
        }
        return same_name | {"ship_name": ship.name}

    @classmethod
    def facts_of(cls, stop: Stop) -> dict[str, Any]:
        """The elements that the records already hold."""
        call = {name: getattr(stop, name) for name in ("port", "arrival", "departure")}
        return cls.facts_of_ship(stop.ship) | call

    def faults(self) -> Iterator[Fault]:
        yield from self.foreign("stop")
        if self.imo != self.ship.imo:
            yield "imo", f"The ship's IMO number is {self.ship.imo}."
        if self.departure <= self.arrival:
            yield "departure", "The departure is not after the arrival."
        if self.issued_on < self.arrival.date():
            yield "issued_on", "A certificate cannot be issued before the ship arrives."

    def conflicts(self) -> Iterator[Fault]:
        return self.differences(self.stop)

    def differences(self, stop: Stop) -> Iterator[Fault]:
        if self.port != stop.port:
            yield "port", f"The port call was at {stop.port}."
        for name in ("arrival", "departure"):
            logged = getattr(stop, name)
            if logged is None:
                yield name, f"The port call has no {name} to check this against."
            elif abs(getattr(self, name) - logged) > CLOCK_TOLERANCE:
                yield name, f"The port call's {name} is {moment(logged)}."
