from collections import defaultdict
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from fueleu.rules.checks.shore_power import in_brief
from fueleu.rules.figures import grouped, plain, rounded
from fueleu.web.tables import NumberColumn


class LinesColumn(tables.Column):
    def __init__(self, label: str) -> None:
        super().__init__(label, orderable=False)

    def render(self, value: Any) -> str:
        return "; ".join(map(str, value.all()))


def fuel_in_brief(entry: Any) -> str:
    """A log entry's tonnes of each fuel or delivery note, whatever burnt them."""
    tonnes: dict[str, Decimal] = defaultdict(Decimal)
    for line in entry.fuel_lines.all():
        tonnes[f"note {line.note}" if line.note else line.get_fuel_display()] += line.mass_t
    return "; ".join(f"{plain(rounded(t, 3))} t of {name}" for name, t in tonnes.items())


def on_a_card(width: str, label: str | None = None) -> dict[str, Any]:
    """A column's place on the card that a row becomes on a phone."""
    return {"td": {"class": width, "data-label": label}}


class LogTable(tables.Table):
    start = tables.DateTimeColumn(linkify=True, attrs=on_a_card("half", "Start"))
    end = tables.DateTimeColumn(attrs=on_a_card("half", "End"))
    fuel_lines = tables.Column("Fuel", orderable=False, attrs=on_a_card("whole"))
    distance_nm = tables.Column("Distance", default="", attrs=on_a_card("half"))
    shore_power_kwh = tables.Column("Shore power", default="", attrs=on_a_card("half"))
    estimate_method = tables.Column("Estimated by", default="", attrs=on_a_card("whole"))

    class Meta:
        attrs = {"class": "table table-hover align-middle cards"}

    def render_fuel_lines(self, record: Any) -> str:
        return fuel_in_brief(record) or "No fuel given"

    def render_distance_nm(self, value: Decimal) -> str:
        return f"{grouped(value, 1)} nm"

    def render_shore_power_kwh(self, value: Decimal) -> str:
        return f"{grouped(value)} kWh"

    def render_estimate_method(self, value: str) -> str:
        return format_html('<span class="tag warning">{}</span>', value)


class NoteTable(tables.Table):
    number = tables.Column(linkify=True)
    delivered_at = tables.DateTimeColumn()
    port = tables.Column()
    components = LinesColumn("Fuels")
    supplier = tables.Column()
    document = tables.BooleanColumn(yesno="Attached,Missing", empty_values=())


class DebunkeringTable(tables.Table):
    at = tables.DateTimeColumn(linkify=True)
    note = tables.Column()
    mass_t = NumberColumn(places=3)
    port = tables.Column()


class ConnectionTable(tables.Table):
    start = tables.DateTimeColumn(linkify=True)
    end = tables.DateTimeColumn()
    port = tables.Column()
    energy_kwh = NumberColumn()
    number = tables.Column()
    supplier = tables.Column()
    lacks = tables.Column("Delivery note", orderable=False, empty_values=())
    review = tables.Column()

    def render_lacks(self, value: list[str]) -> str:
        return f"Lacks {in_brief(value)}" if value else "Complete"
