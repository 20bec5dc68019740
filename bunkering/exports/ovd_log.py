"""A ship's stops and log entries as the rows of an OVD log abstract."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from bunkering.imports.words import other_words
from fueleu.rules.figures import ZERO, fraction, hours, rounded, total
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Adjustment, SeaPassage
from ships.models import LogEntry, Ship, Stop
from ships.models.log import ESTIMATE

Cells = dict[str, Any]
GROUPS = {
    "main-engine": ("ME", "ME"),
    "auxiliary-engine": ("AE", "AE"),
    "boiler": ("Boiler", "Boiler"),
    "inert-gas": ("Inert_gas", "IGG"),
    "gas-combustion": ("GCU", "GCU"),
    "cargo-pump": ("DPP", "DPP"),
    "incinerator": ("Incinerator", "Incinerator"),
    "fuel-cell": ("Fuel_cell", "Fuel_cell"),
    "other": ("Other", "Other"),
    "": ("Unsplit", "Unsplit"),
}
"""Each role's column prefix by fuel type, and by delivery note."""
TYPE_COLUMNS = {
    "hfo": "HFO",
    "lfo": "LFO",
    "mdo": "MGO",
    "lng": "LNG",
    "lpg-propane": "LPGP",
    "lpg-butane": "LPGB",
    "methanol": "M",
    "ethanol": "E",
}
FUEL_CODES = TYPE_COLUMNS | {"methanol": "Methanol", "ethanol": "Ethanol", "vlsfo": "VLSFO"}
FUEL_CODES |= {"ulsfo": "ULSFO2020", "biodiesel": "FAME", "hvo": "HVO", "bio-lng": "BioLNG"}
NEAREST_PURPOSE = {
    "reported-call": "cargo",
    "distress": "shelter",
    "ship-to-ship": "other",
    "newbuilding": "other",
    "scrapping": "other",
}
SHARED_BY_TIME = {
    "distance_nm": "Distance",
    "ice_distance_nm": "Distance_Ice",
    "shore_power_kwh": "Shore_Side_Electricity_Reception",
    "shore_power_hours": "Duration_Shore_Side_Electricity_Reception",
    "hours_under_way": "Time_Elapsed_Sailing",
    "hours_at_anchor": "Time_Elapsed_Anchoring",
    "discharged_m3": "Cargo_Discharged_m3",
    "reefer_kwh": "Reefer_Work",
    "cooling_kwh": "Cargo_Cooling_Work",
    "pump_kwh": "Discharge_Pump_Work",
    "heating_t": "Cargo_heating_Consumption_O",
    "pump_t": "DPP_Cargo_Pump_Consumption_O",
}
LEVELS = {
    "cargo_t": "Cargo_Mt",
    "passengers": "Passengers",
    "teu": "Cargo_Total_TEU",
    "full_teu": "Cargo_Total_Full_TEU",
    "deadweight_carried_t": "Deadweight_Carried",
    "displacement_t": "Draft_Displacement_Actual",
    "cargo_m3": "Cargo_m3",
    "ro_ro_m3": "Cargo_RoRo_m3",
    "reefers": "Reefer_40_Frozen",
}


def fuel_code(fuel: str) -> str:
    return FUEL_CODES.get(fuel, fuel)


def log_rows(ship: Ship) -> Iterator[Cells]:
    """An entry that spans an arrival or a departure is split there by time."""
    entries = list(
        ship.entries.order_by("start").prefetch_related("fuel_lines__note", "fuel_lines__consumer")
    )
    events: dict[datetime, list[Cells]] = defaultdict(list)
    for stop in ship.stops.reverse():
        for at, cells in _events(stop):
            events[at].append(cells)
    for entry in entries:
        if entry.sea_passage:
            passage = SeaPassage(entry.sea_passage)
            at = entry.start if passage.is_at_start else entry.end
            events[at].append({"Event": "BOSP" if passage.is_beginning else "EOSP"})
    previous = None
    for at in sorted({*events, *(entry.end for entry in entries)}):
        covering = entries[bisect_left(entries, at, key=lambda entry: entry.end) :][:1]
        quantities: Cells = {}
        if covering and covering[0].start < at:
            quantities = _quantities(
                covering[0], max(covering[0].start, previous or covering[0].start), at
            )
        key = {
            "IMO": ship.imo,
            "Date_UTC": at.date(),
            "Time_UTC": f"{at:%H:%M:%S}".removesuffix(":00"),
        }
        happenings = events.get(at) or [{"Event": "Noon"}]
        for number, event in enumerate(happenings, start=1):
            order = {"Sort_Number": number} if len(happenings) > 1 else {}
            yield key | event | order | (quantities if number == 1 else {})
        previous = at


def _events(stop: Stop) -> Iterator[tuple[datetime, Cells]]:
    codes = (other_words("purposes")[NEAREST_PURPOSE.get(one, one)][0] for one in stop.purposes)
    purposes = {"Purposes_Of_Call": ";".join(dict.fromkeys(codes))}
    if stop.arrival:
        ports = {"Voyage_From": stop.previous_port, "Voyage_To": stop.port, "Event": "Arrival"}
        yield stop.arrival, ports | ({} if stop.departure else purposes)
    if stop.departure:
        ports = {"Voyage_From": stop.port, "Voyage_To": stop.next_port, "Event": "Departure"}
        yield stop.departure, ports | purposes


def _quantities(entry: LogEntry, start: datetime, end: datetime) -> Cells:
    part, length = fraction(end - start, entry.end - entry.start), hours(end - start)
    cells: Cells = {"Time_Since_Previous_Report": rounded(length, 6)}
    cells |= {column: getattr(entry, name) for name, column in LEVELS.items()}
    for name, column in SHARED_BY_TIME.items():
        cells[column] = (
            None if (value := getattr(entry, name)) is None else rounded(value * part, 6)
        )
    for meter in ("Reefer", "Cargo_Cooling", "Discharge_Pump"):
        cells[f"{meter}_SFOC"] = entry.sfoc if cells[f"{meter}_Work"] else None
    lines = list(entry.fuel_lines.all())
    if entry.adjustment == Adjustment.ICE:
        cells["Time_Elapsed_Ice"] = cells["Time_Since_Previous_Report"]
    elif ice_t := total(line.ice_mass_t or ZERO for line in lines):
        cells["Time_Elapsed_Ice"] = rounded(
            length * ice_t / total(line.mass_t for line in lines), 6
        )
    cells["Voyage_Type"] = "STS" if entry.is_sts else None
    if entry.estimate_method:
        cells |= {name.title(): getattr(entry, name) for name in ESTIMATE}
    for line in lines:
        _add_fuel(cells, line, rounded(line.mass_t * part, 6))
    return cells | (_remaining(entry) if end == entry.end else {})


def _add_fuel(cells: Cells, line: Any, mass_t: Decimal) -> None:
    role = line.consumer.role if line.consumer else ""
    if not (role or line.note or row_for(line.fuel, rule_set()).slips):
        role = (
            "auxiliary-engine"  # OVD's place for unsplit fuel, where the consumer changes nothing.
        )
    by_type, by_note = GROUPS[role]
    if line.note:
        prefix = f"{'ME' if by_note == 'ME' else 'AE'}_Fuel_BDN"
        slots = ("", *(f"_{n}" for n in range(2, 10)))
        slot = next(
            s for s in slots if cells.setdefault(prefix + s, line.note.number) == line.note.number
        )
        column = f"{by_note}_Consumption{slot and f'_BDN{slot}'}"
    elif line.fuel in TYPE_COLUMNS:
        column = f"{by_type}_Consumption_{TYPE_COLUMNS[line.fuel]}"
    else:
        code = fuel_code(line.fuel)
        is_first = cells.setdefault(f"{by_type}_Consumption_O_type", code) == code
        column = f"{by_type}_Consumption_{'O' if is_first else code}"
    cells[column] = cells.get(column, ZERO) + mass_t


def _remaining(entry: LogEntry) -> Cells:
    cells: Cells = {}
    slot = 0
    for name, tonnes in (entry.remaining_t or {}).items():
        if name.startswith("note "):
            suffix = f"_{slot}" if (slot := slot + 1) > 1 else ""
            cells |= {
                f"ROB_Fuel_BDN{suffix}": name.removeprefix("note "),
                f"BDN{suffix}_ROB": Decimal(tonnes),
            }
        else:
            cells[f"{fuel_code(name)}_ROB"] = Decimal(tonnes)
    return cells
