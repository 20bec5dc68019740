"""A zip of CSV files: OVD, and the product's own lists for what OVD has no place for."""

import io
from collections.abc import Iterable, Iterator
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from bunkering.exports.ovd_log import Cells, fuel_code
from bunkering.imports.readers import ovd_bunkers, ship_list, templates
from bunkering.models import Component, DeliveryNote
from fueleu.rules.figures import total
from fueleu.web.spreadsheets import csv_bytes
from ships.models import Ship
from ships.registry import RECORD_KINDS, ArchiveFile


def ovd_archive(ships: Iterable[Ship]) -> bytes:
    ships, content = list(ships), io.BytesIO()
    declared = (kind.archive for kind in RECORD_KINDS.values())
    files = [ArchiveFile("ships.csv", _particulars)]
    files += [file for file in declared if isinstance(file, ArchiveFile)]
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for file in files:
            rows = [_given(row) for ship in ships for row in file.rows(ship)]
            if columns := list(dict.fromkeys(column for row in rows for column in row)):
                cells = ([row.get(column) for column in columns] for row in rows)
                archive.writestr(file.name, csv_bytes([columns, *cells]))
    return content.getvalue()


def _given(row: Cells) -> Cells:
    return {column: value for column, value in row.items() if value is not None and value != ""}


def _values(record: Any, columns: Any) -> Cells:
    return {field.name: getattr(record, field.name) for field in columns.values()}


def _particulars(ship: Ship) -> Iterator[Cells]:
    row = {"imo": ship.imo} | _values(ship, ship_list.SHIP)
    for role in ship_list.ENGINES:
        if engine := ship.consumers.filter(role=role, valid_until=None).first():
            name = role.replace("-", "_")
            row |= {name: engine.kind, f"{name}_power_kw": engine.power_kw}
    plan = ship.plans.first()
    yield row | (_values(plan, ship_list.PLAN) if plan else {})


def connection_rows(ship: Ship) -> Iterator[Cells]:
    for connection in ship.connections.reverse():
        yield {"imo": ship.imo} | _values(connection, templates.CONNECTION)


def _delivery(ship: Ship, number: str, at: Any, port: str) -> Cells:
    times = {"Bunker_Delivery_Date": at.date(), "Bunker_Delivery_Time": f"{at:%H:%M}"}
    return {"IMO": ship.imo, "BDN_Number": number} | times | {"Bunker_Port": port}


def bunker_rows(ship: Ship) -> Iterator[Cells]:
    for note in ship.notes.reverse().prefetch_related("components", "debunkerings"):
        yield from _note_rows(ship, note)


def _note_rows(ship: Ship, note: DeliveryNote) -> Iterator[Cells]:
    parts, head = (
        list(note.components.all()),
        _delivery(ship, note.number, note.delivered_at, note.port),
    )
    measured = {
        "Density_At_15dg": note.density_kg_m3 and note.density_kg_m3 / 1000,
        "Sulphur_Content": note.sulphur_percent,
    }
    kind = "Blend" if len(parts) > 1 else fuel_code(parts[0].fuel)
    if len(parts) == 1:
        yield head | _component(parts[0]) | measured
    else:
        yield head | {"Fuel_Type": kind, "Mass": total(part.mass_t for part in parts)} | measured
        for number, part in enumerate(parts, start=1):
            yield (
                head
                | _component(part)
                | {"BDN_Number": f"{note.number}/{number}", "Used_By_BDN": note.number}
            )
    for taken in note.debunkerings.all():
        yield _delivery(ship, note.number, taken.at, taken.port) | {
            "Fuel_Type": kind,
            "Mass": -taken.mass_t,
        }


def _component(part: Component) -> Cells:
    return {
        "Fuel_Type": fuel_code(part.fuel),
        "Mass": part.mass_t,
        "Grade": part.grade,
        "EU_Lower_Calorific_Value": part.lcv and part.lcv * 1000,
        "EU_GHG_Intensity": part.e,
        "Sustainability": part.certificate,
        "Lower_Heating_Value": part.imo_lcv and part.imo_lcv * 1000,
        "IMO_GHG_Intensity": part.imo_intensity,
        "TtW_CO2_CF": part.imo_cf,
    } | _values(part, ovd_bunkers.BEYOND_OVD)
