from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from fueleu.rules.checks.shore_power import in_brief
from fueleu.web.tables import NumberColumn


class LinesColumn(tables.Column):
    def __init__(self, label: str) -> None:
        super().__init__(label, orderable=False)

    def render(self, value: Any) -> str:
        return "; ".join(map(str, value.all()))


class LogTable(tables.Table):
    start = tables.DateTimeColumn(linkify=True)
    end = tables.DateTimeColumn()
    distance_nm = NumberColumn(places=1)
    fuel_lines = LinesColumn("Fuel")
    shore_power_kwh = NumberColumn()
    estimate_method = tables.Column("Estimated by")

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
