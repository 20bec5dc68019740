"""A ship's pages come from three apps, and this is the one that may know them all."""

from dataclasses import dataclass

from django import template
from django.urls import reverse

from reports.models import ShipYear
from ships.models import Ship

register = template.Library()

GROUPS = {
    "Compliance": {"years": "Compliance"},
    "Voyages": {"logentry": "Log", "stop": "Stops", "charter": "Charters"},
    "Fuel": {"deliverynote": "Delivery notes", "debunkering": "De-bunkering"},
    "Shore power": {
        "shoreconnection": "Connections",
        "exemptioncertificate": "Annex IV certificates",
        "zeroemissiontechnology": "Zero-emission technologies",
    },
    "Particulars": {
        "ship": "Ship",
        "fuelconsumer": "Fuel consumers",
        "monitoringplan": "Monitoring plan",
        "emissiontest": "Certified factors",
    },
    "Audit trail": {"trail": "Audit trail"},
}
ROUTES = {"years": "ship-years", "ship": "ship-detail", "trail": "ship-trail"}


@dataclass(frozen=True)
class Tab:
    label: str
    url: str
    is_current: bool
    tabs: tuple["Tab", ...] = ()


@register.simple_tag
def ship_tabs(ship: Ship, section: str) -> list[Tab]:
    groups = []
    for title, sections in GROUPS.items():
        tabs = tuple(
            Tab(label, reverse(ROUTES.get(name, f"{name}-list"), args=[ship.pk]), name == section)
            for name, label in sections.items()
        )
        groups.append(Tab(title, tabs[0].url, section in sections, tabs))
    return groups


@register.simple_tag
def locked_years(ship: Ship) -> list[int]:
    frozen = ship.years.filter(stage__in=ShipYear.FROZEN_STAGES).order_by("year")
    return list(frozen.values_list("year", flat=True))
