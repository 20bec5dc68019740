"""DNV's OVD bunker report: deliveries, the components of blends, and de-bunkering."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from bunkering.imports.columns import NO_PLACE, columns_of, read_values, warn_of_unread
from bunkering.imports.drafts import Draft, Drafts, ShipDrafts
from bunkering.imports.readers.ship_list import IMO_ALIASES
from bunkering.imports.ship_rows import rows_by_ship
from bunkering.imports.table import Layout, Row, Table
from bunkering.imports.words import Resolver, read_fuel
from bunkering.models import Component
from fueleu.rules.figures import plain, total
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.rulesets import rule_set

LAYOUT = Layout(
    "OVD bunker report",
    marks=("IMO", "BDN_Number", "Fuel_Type"),
    aliases=IMO_ALIASES,
    fields={
        "number": "bdnnumber",
        "delivered_at": "bunkerdeliverydate",
        "at": "bunkerdeliverydate",
        "port": "bunkerport",
        "fuel": "fueltype",
        "mass_t": "mass",
        "lcv": "eulowercalorificvalue",
        "e": "eughgintensity",
        "imo_lcv": "lowerheatingvalue",
        "imo_intensity": "imoghgintensity",
        "imo_cf": "ttwco2cf",
        "certificate": "sustainability",
        "density_kg_m3": "densityat15dg",
        "sulphur_percent": "sulphurcontent",
        "note": "comingfrombdn",
    },
    spellings=("Bunker_Delivery_Date", "Bunker_Delivery_Time", "Mass", "Used_By_BDN"),
    needs=("bunkerdeliverydate", "mass"),
)
BEYOND_OVD = {
    key: field
    for key, field in columns_of(Component).items()
    if field.name
    in ("eu", "wtt", "wtt_per_g", "wtt_co2_per_g", "pathway", "feedstock", "plant_started")
}
OTHER_KEYS = (
    *("imo", "bunkerdeliverytime", "usedbybdn", "grade", "viscosity", "watercontent"),
    *("higherheatingvalue", "fllenergyshare", "imofuelpathwaycode", "sourcesystem", "lastupdated"),
)
BLEND_TOLERANCE = Decimal("0.005")


@dataclass(slots=True)
class BunkerRow:
    note: Draft
    component: Draft
    is_blend: bool
    used_by: str
    coming_from: str

    @property
    def mass_t(self) -> Decimal:
        return self.component.values.get("mass_t", Decimal(0))


def read(table: Table, drafts: Drafts) -> None:
    warn_of_unread(table, [*LAYOUT.fields.values(), *BEYOND_OVD, *OTHER_KEYS])
    table.fuel_keys = ["mass"]
    for imo, rows in rows_by_ship(table, drafts):
        if latest := _latest_rows(imo, rows, drafts):
            _assemble(latest, drafts.ship(imo, latest[0].note.origin))
    read_keys = ["imo", "bunkerdeliverytime", "usedbybdn", "grade"]
    table.note_left_out([*read_keys, *LAYOUT.fields.values(), *BEYOND_OVD], NO_PLACE)


def _latest_rows(imo: str, rows: Iterable[Row], drafts: Drafts) -> list[BunkerRow]:
    """Of one ship, without those that a later row replaces."""
    latest: dict[tuple[str, ...], BunkerRow] = {}
    for row in rows:
        found = _read_row(row, drafts.resolver)
        if not imo:
            continue
        if not row.ok:
            drafts.ship(imo, row.origin).faulty_notes.add(found.used_by or row.text("bdnnumber"))
            continue
        number = found.note.values["number"]
        taken_off = str(found.note.values.get("delivered_at")) if found.mass_t < 0 else ""
        part = found.component.values.get("fuel", "") if number == found.used_by else ""
        key = number.casefold(), found.used_by.casefold(), taken_off, part
        if earlier := latest.get(key):
            _repeated(earlier, found)
            if earlier.mass_t > 0 and not earlier.is_blend:
                replaced = Draft(earlier.note.origin, {}, [earlier.component], is_replaced=True)
                drafts.ship(imo, row.origin).notes.append(replaced)
        latest[key] = found
    return list(latest.values())


def _repeated(earlier: BunkerRow, later: BunkerRow) -> None:
    row = earlier.note.origin.row
    earlier.note.origin.pass_over(
        earlier.mass_t, f"Replaced by {later.note.origin}, of the same number."
    )
    if earlier.component.values.get("fuel") != later.component.values.get("fuel"):
        later.note.origin.error("number", f"Row {row} has this number with another fuel.")
    elif (earlier.note.values, earlier.mass_t) != (later.note.values, later.mass_t):
        later.note.origin.warn("number", f"This corrects row {row}, which has the same number.")


def _read_row(row: Row, resolver: Resolver) -> BunkerRow:
    is_blend = row.text("fueltype").lower() == "blend"
    delivered = row.moment("bunkerdeliverydate", "bunkerdeliverytime", needs_time=False)
    density, mass_t = row.number("densityat15dg"), row.number("mass")
    port = resolver.port(row, "bunkerport", only_if_clear=True)
    if not port and (named := row.text("bunkerport")):
        row.origin.warn("bunkerport", f'"{named}" is not one known port, so it is left empty.')
    is_part = row.text("usedbybdn") and not row.text("comingfrombdn") and (mass_t or 0) >= 0
    note = {
        "number": row.need("bdnnumber", row.text("bdnnumber")),
        "delivered_at": delivered if is_part else row.need("bunkerdeliverydate", delivered),
        "port": port,
        # OVD asks for t/m3. No fuel is near 2 in either unit, so kg/m3 is told apart.
        "density_kg_m3": density * 1000 if density and density < 2 else density or None,
        "sulphur_percent": row.number("sulphurcontent"),
    }
    component: dict[str, Any] = (
        {"mass_t": mass_t} if is_blend else _component(row, row.need("mass", mass_t))
    )
    component |= read_values(row, BEYOND_OVD, resolver)
    return BunkerRow(
        Draft(row.origin, given(note)),
        Draft(row.origin, given(component)),
        is_blend=is_blend,
        used_by=row.text("usedbybdn"),
        coming_from=row.text("comingfrombdn"),
    )


def given(values: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in values.items() if value not in (None, "")}


def _component(row: Row, mass_t: Decimal | None) -> dict[str, object]:
    fuel, lcv = read_fuel(row, "fueltype"), row.number("eulowercalorificvalue")
    e, imo_intensity, imo_cf = (
        _certified(row, key) for key in ("eughgintensity", "imoghgintensity", "ttwco2cf")
    )
    if fuel and is_fossil(fuel, rule_set()):
        if e is not None:
            row.table.source.warn("A fossil fuel's EU_GHG_Intensity is not used; its default is.")
        e = imo_intensity = imo_cf = None
    return {
        "fuel": fuel,
        "mass_t": mass_t,
        "grade": row.text("grade"),
        "lcv": per_gram(lcv),
        "imo_lcv": per_gram(row.number("lowerheatingvalue")),
        "imo_intensity": imo_intensity,
        "imo_cf": imo_cf if imo_intensity is None else None,
        "e": e,
        "certificate": row.text("sustainability"),
    }


def _certified(row: Row, key: str) -> Decimal | None:
    if (value := row.number(key)) == 0:
        row.table.source.warn(f"A 0 in {row.table.heading(key)} is read as no value.")
    return value or None


def per_gram(lcv: Decimal | None) -> Decimal | None:
    """OVD asks for MJ/kg. No fuel is near 1 in either unit, so MJ/g is told apart."""
    return round(lcv / 1000, 6) if lcv and lcv > 1 else lcv or None


def _assemble(rows: list[BunkerRow], ship: ShipDrafts) -> None:
    heads = [row for row in rows if not row.used_by and row.mass_t >= 0]
    notes = {row.note.values["number"].casefold(): row for row in heads}
    faulty = {number.casefold() for number in ship.faulty_notes}
    for row in rows:
        origin, values = row.note.origin, row.note.values
        if row.mass_t < 0 or row.coming_from:
            taken = {"at": values["delivered_at"], "mass_t": abs(row.mass_t)}
            taken |= {"note": row.coming_from or values["number"], "port": values.get("port", "")}
            taken["blended_into"] = "" if row.mass_t < 0 else row.used_by or values["number"]
            ship.debunkerings.append(Draft(origin, taken))
        whole = notes.get((row.used_by or values["number"]).casefold())
        if row.mass_t < 0 or (row.is_blend and not row.used_by):
            continue
        if whole and whole.is_blend == bool(row.used_by) and not row.is_blend:
            source = notes.get(row.coming_from.casefold())
            if source and not source.is_blend:
                row.component.values = source.component.values | row.component.values
            whole.note.parts.append(row.component)
        elif row.used_by.casefold() not in faulty:
            origin.error("usedbybdn", f'This file has no row of type Blend for "{row.used_by}".')
    for number, head in notes.items():
        if number not in faulty and _adds_up(head):
            ship.notes.append(head.note)
        else:
            ship.faulty_notes.add(head.note.values["number"])


def _adds_up(head: BunkerRow) -> bool:
    origin, parts = head.note.origin, head.note.parts
    parts_t = total(part.values["mass_t"] for part in parts)
    if not parts:
        origin.error("fuel", "No row names this blend in Used_By_BDN, so its fuels are unknown.")
    elif head.mass_t and abs(parts_t - head.mass_t) > BLEND_TOLERANCE * head.mass_t:
        origin.error("mass_t", f"The blend's components add up to {plain(parts_t)} t.")
    else:
        return True
    return False
