"""A ship's fuel consumers, for the reports that say how each is monitored."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from reports.filings.document import Lack
from reports.filings.subjects import ShipSubject
from ships.models import FuelConsumer

NO_METHOD = "Each fuel consumer's monitoring method and uncertainty"


def consumers_in_service(subject: ShipSubject) -> list[FuelConsumer]:
    last_day = subject.transferred_on or date.max
    return [
        one
        for one in subject.ship.consumers.all()
        if one.period.touches(subject.year) and (one.valid_from or date.min) < last_day
    ]


def consumers_path(subject: ShipSubject) -> str:
    return reverse("fuelconsumer-list", args=[subject.ship.pk]) if subject.has_ship else ""


def method_lacks(subject: ShipSubject) -> Iterator[Lack]:
    consumers = consumers_in_service(subject)
    if not consumers or not all(one.monitoring_methods and one.uncertainty for one in consumers):
        yield Lack(NO_METHOD, consumers_path(subject))
