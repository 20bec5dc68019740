"""A ship's pages come from three apps, and this is the one that may know them all."""

from dataclasses import dataclass

from django import template
from django.urls import reverse

from reports.models import ShipYear
from ships.models import Ship
from ships.registry import RECORD_KINDS

register = template.Library()

# The groups in order, each with its pages that list no kind of record.
GROUPS: dict[str, dict[str, str]] = {
    "Compliance": {"years": "Compliance"},
    "Voyages": {},
    "Fuel": {},
    "Shore power": {},
    "Particulars": {"ship": "Ship"},
    "Audit trail": {"trail": "Audit trail"},
}
ROUTES = {"years": "ship-years", "ship": "ship-detail", "trail": "ship-trail"}


@dataclass(frozen=True)
class Tab:
    label: str
    url: str
    is_current: bool
    tabs: tuple["Tab", ...] = ()


def _sections_by_group() -> dict[str, dict[str, str]]:
    groups = {title: dict(sections) for title, sections in GROUPS.items()}
    for kind in sorted(RECORD_KINDS.values(), key=lambda kind: kind.tab.position):
        groups.setdefault(kind.tab.group, {})[str(kind.model._meta.model_name)] = kind.tab.label
    return groups


@register.simple_tag
def ship_tabs(ship: Ship, section: str) -> list[Tab]:
    groups = []
    for title, sections in _sections_by_group().items():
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
