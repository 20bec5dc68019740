from typing import Any

import django_tables2 as tables

from fueleu.web.tables import NumberColumn


class ShipTable(tables.Table):
    name = tables.Column(linkify=("ship-overview", [tables.A("pk")]))
    imo = tables.Column()
    ship_type = tables.Column()
    flag = tables.Column()
    gross_tonnage = NumberColumn()
    deadweight = NumberColumn()
    company = tables.Column()


class ConsumerTable(tables.Table):
    name = tables.Column(linkify=True)
    role = tables.Column()
    kind = tables.Column(verbose_name="Annex II class")
    power_kw = NumberColumn()
    monitoring_methods = tables.Column(
        accessor="get_monitoring_methods_display", verbose_name="Monitoring", orderable=False
    )
    valid_from = tables.DateColumn()
    valid_until = tables.DateColumn()


class EmissionTestTable(tables.Table):
    reference = tables.Column(linkify=True)
    consumer = tables.Column()
    fuel = tables.Column()
    slip_percent = NumberColumn(places=2)
    valid_from = tables.DateColumn()
    valid_until = tables.DateColumn()
    review = tables.Column()


class PlanTable(tables.Table):
    valid_from = tables.DateColumn(linkify=True)
    berth_demand_kw = NumberColumn()
    wind_power_kw = NumberColumn()
    ice_class = tables.Column()
    revision_note = tables.Column()


class TechnologyTable(tables.Table):
    name = tables.Column(linkify=True)
    kind = tables.Column()
    power_kw = NumberColumn()
    capacity_kwh = NumberColumn()
    valid_from = tables.DateColumn()
    valid_until = tables.DateColumn()
    document = tables.BooleanColumn(yesno="Attached,Missing", empty_values=())
    review = tables.Column()


class StopTable(tables.Table):
    port_name = tables.Column("Port", linkify=True, order_by="port", empty_values=())
    arrival = tables.DateTimeColumn()
    departure = tables.DateTimeColumn()
    get_purposes_display = tables.Column("Purposes", orderable=False)

    def render_port_name(self, record: Any) -> str:
        return f"{record.port_name} ({record.port})" if record.port_name else record.port


class CertificateTable(tables.Table):
    port = tables.Column("Port call", accessor="get_port_display", order_by="port", linkify=True)
    arrival = tables.DateTimeColumn()
    ground = tables.Column()
    issued_on = tables.DateColumn()
    document = tables.BooleanColumn(yesno="Attached,Missing", empty_values=())
    review = tables.Column()


class CharterTable(tables.Table):
    charterer = tables.Column(linkify=True)
    reference = tables.Column()
    start = tables.DateTimeColumn()
    end = tables.DateTimeColumn()


class AbsenceTable(tables.Table):
    reason = tables.Column(linkify=True)
    start = tables.DateTimeColumn()
    end = tables.DateTimeColumn()
    remarks = tables.Column()
    document = tables.BooleanColumn(yesno="Attached,None", empty_values=())
