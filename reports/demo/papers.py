"""The demo's records that no log file holds."""

import io
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from django.core.files.base import ContentFile
from django.db.models import QuerySet
from PIL import Image, ImageDraw

from bunkering.models import DeliveryNote, ShoreConnection
from fueleu.accounts.models import Company, User
from fueleu.rules.vocabulary import Feedstock, Ground, OpsEquipment
from fueleu.web.writing import save_record
from ships.models import (
    Charter,
    CompanyParticulars,
    ExemptionCertificate,
    MonitoringPlan,
    OffHire,
    Ship,
    Stop,
)

ADDRESS = "1 Demo Quay, Valletta, Malta (invented)"


def add_particulars(company: Company, by: User) -> None:
    """What the FuelEU report asks for. The other filings are left with something to fill in."""
    particulars = CompanyParticulars(
        company=company,
        imo_number="1234565",
        contact_name="Compliance desk (invented)",
        contact_job_title="Compliance",
        contact_phone="+00 000 0000",
        contact_email="compliance@demo.example",
        verifier_address="2 Demo Street, Hamburg, Germany (invented)",
    )
    save_record(particulars, by=by)
    for ship in company.ships.all():
        ship.port_of_registry, ship.efficiency_index = "Valletta", Ship.EfficiencyIndex.EEXI
        ship.efficiency_value, ship.owner_imo = Decimal("6.5"), "1234565"
        ship.owner_name, ship.owner_address = company.name, ADDRESS
        save_record(ship, by=by)
        for consumer in ship.consumers.all():
            consumer.monitoring_methods = ["C"]
            save_record(consumer, by=by)


def add_charter(ship: Ship, year: int, by: User) -> None:
    def day(month: int, number: int = 1) -> datetime:
        return datetime(year, month, number, tzinfo=UTC)

    charter = Charter(ship=ship, charterer="Demo Lines (invented)", start=day(3), end=day(9))
    save_record(charter, by=by, parts=[OffHire(start=day(6, 10), end=day(6, 14), reason="Repairs")])


def attach_proofs(notes: Iterable[DeliveryNote], by: User) -> None:
    for note in notes:
        components = list(note.components.all())
        for component in (one for one in components if one.certificate):
            component.feedstock = Feedstock.ANNEX_IX_B.value
            component.proof = _scan("proof of sustainability", component.certificate)
        save_record(note, by=by, parts=components)


def add_plan(ship: Ship, year: int, berth_demand_kw: int, by: User) -> None:
    plan = MonitoringPlan(ship=ship, valid_from=date(year, 1, 1), berth_demand_kw=berth_demand_kw)
    plan.ops_equipment = OpsEquipment.CERTIFIED.value
    save_record(plan, by=by)


def _stays_since(ship: Ship, year: int) -> QuerySet[Stop]:
    return ship.stops.filter(arrival__year__gte=year, departure__isnull=False).order_by("arrival")


def add_electricity_notes(ship: Ship, first_year: int, by: User) -> None:
    """One for each stay at which the log has shore power."""
    for stop in _stays_since(ship, first_year):
        logged = ship.entries.filter(start__gte=stop.start, end__lte=stop.end)
        if kwh := sum(entry.shore_power_kwh or Decimal(0) for entry in logged):
            connection = ShoreConnection(
                ship=ship,
                number=f"EDN-{stop.start:%y%m%d}",
                port=stop.port,
                start=stop.start + timedelta(minutes=25),
                end=stop.end - timedelta(minutes=20),
                energy_kwh=kwh,
                terminal="Demo terminal (invented)",
                connection_point="Point 1",
                meter="Meter 1",
                supplier="Demo Port Power (invented)",
                supplier_address="1 Demo Quay (invented)",
                supplier_phone="+00 000 0000",
                supplier_email="power@demo.example",
                supplier_representative="Duty engineer",
                ship_representative="Chief engineer",
                document=_scan("electricity delivery note", f"EDN-{stop.start:%y%m%d}"),
            )
            save_record(connection, by=by)


def add_berth_records(container_ship: Ship, ferry: Ship, year: int, by: User) -> None:
    add_plan(container_ship, year, 800, by)
    add_plan(ferry, year, 1100, by)
    add_electricity_notes(container_ship, year, by)
    stop = _stays_since(container_ship, year).filter(port="NLRTM")[0]
    certificate = ExemptionCertificate(
        **ExemptionCertificate.facts_of(stop) | {"call_sign": "9HA0000"},
        ship=container_ship,
        stop=stop,
        terminal="Demo terminal (invented)",
        authority_name="Demo Port Authority (invented)",
        authority_phone="+00 000 0000",
        authority_email="port@demo.example",
        issued_on=stop.end.date(),
        ground=Ground.NO_CONNECTION.value,
        document=_scan("exemption certificate", "certificate"),
    )
    save_record(certificate, by=by)


def _scan(paper: str, name: str) -> ContentFile:
    page = Image.new("RGB", (480, 120), "white")
    ImageDraw.Draw(page).text((20, 50), f"Invented {paper}, for the demo.", "black")
    page.save(image := io.BytesIO(), "PNG")
    return ContentFile(image.getvalue(), f"{name}.png")
