"""The fuels that a ship's log shows, and that its plan gives to no consumer."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from bunkering.models import DeliveryNote, FuelLine
from fueleu.rules.figures import grouped, total
from fueleu.rules.records import new_year
from fueleu.rules.rulesets import fuel_choices
from reports.models import PlanVersion
from reports.monitoring.contents import MISSING, Contents
from reports.monitoring.facts import POSSIBLE_FUELS
from ships.models import Ship


def fuel_warning(ship: Ship, contents: Contents, day: date) -> str:
    """The log is read from the year before `day`, since a new plan has little log of its own."""
    cells = {cell for table in contents for cell in table.column(POSSIBLE_FUELS)} - {MISSING}
    if not cells:
        return ""
    names, year = dict(fuel_choices()), day.year - 1
    unlisted = [
        f"{grouped(tonnes, 1)} t of {names[fuel]}"
        for fuel, tonnes in sorted(_burnt_since(ship, year).items())
        if tonnes and not any(f"; {names[fuel]}; " in f"; {cell}; " for cell in cells)
    ]
    if not unlisted:
        return ""
    return (
        f"Since 1 January {year} the log shows fuel that table B.3 lists for no consumer: "
        f"{'; '.join(unlisted)}. If the ship still burns it, the plan must list it."
    )


def version_fuel_warning(version: PlanVersion) -> str:
    """Only of the latest version, and only while the ship's log is still that company's."""
    later = version.ship.plan_versions.filter(pk__gt=version.pk)
    if version.ship.company_id != version.company_id or later.exists():
        return ""
    return fuel_warning(version.ship, version.contents, version.applies_from)


def _burnt_since(ship: Ship, year: int) -> dict[str, Decimal]:
    lines = FuelLine.objects.filter(entry__ship=ship, entry__end__gt=new_year(year)).order_by()
    notes = DeliveryNote.objects.filter(ship=ship).prefetch_related("components").in_bulk()
    burnt: dict[str, Decimal] = defaultdict(Decimal)
    for fuel, note_id, tonnes in lines.values_list("fuel", "note").annotate(Sum("mass_t")):
        if note_id is None:
            burnt[fuel] += tonnes
            continue
        components = notes[note_id].components.all()
        for one in components:
            burnt[one.fuel] += tonnes * one.mass_t / total(each.mass_t for each in components)
    return burnt
