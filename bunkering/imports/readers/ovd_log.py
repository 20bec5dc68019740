"""DNV's OVD log abstract. A row's quantities cover the time since the row before."""

import re
from collections import defaultdict
from decimal import Decimal

from bunkering.imports.columns import NO_PLACE
from bunkering.imports.drafts import Drafts, EntryDraft
from bunkering.imports.readers.estimate_marks import ESTIMATE_KEYS, read_estimate
from bunkering.imports.readers.ovd_fuel import fuel_columns, read_lines
from bunkering.imports.readers.ovd_operations import OperationsReader
from bunkering.imports.readers.ship_list import IMO_ALIASES
from bunkering.imports.sea_passages import passage_event
from bunkering.imports.table import Layout, Row, Table
from bunkering.imports.words import Resolver, fuel_named, read_purposes
from fueleu.rules.figures import rounded
from fueleu.rules.vocabulary import Purpose
from ships.movements import Movement

QUANTITIES = {
    "hours": "timesincepreviousreport",
    "distance_nm": "distance",
    "ice_distance_nm": "distanceice",
    "cargo_t": "cargomt",
    "shore_power_kwh": "shoresideelectricityreception",
    "shore_power_hours": "durationshoresideelectricityreception",
}
LAYOUT = Layout(
    "OVD log abstract",
    marks=("IMO", "Date_UTC"),
    aliases=IMO_ALIASES,
    fields=QUANTITIES | {"start": QUANTITIES["hours"], "end": "dateutc"},
    spellings=(
        "Time_UTC",
        "Voyage_From",
        "Voyage_To",
        "Time_Since_Previous_Report",
        "Estimate_Method",
        "Estimate_Reason",
    ),
)
NEAR_MISS = re.compile(
    r"(distance|shoresideelectricityreception|timesincepreviousreport|cargomt)(.+)"
)
REMAINING = re.compile(r"(?:bdn(?P<slot>[2-8]?)|(?P<fuel>(?!mdomgo)[a-z0-9]+))rob")
OTHER_KEYS = (
    "imo",
    "dateutc",
    "timeutc",
    "sortnumber",
    "eventid",
    "timeelapsedice",
    "timeelapsedloadingunloading",
)
OTHER_COLUMNS = ("ice", "throughwater", "togo")


def read(table: Table, drafts: Drafts) -> None:
    columns = fuel_columns(table)
    _check_columns(table, has_fuel=bool(columns))
    quantities = [(name, key) for name, key in QUANTITIES.items() if key in table.index]
    operations = OperationsReader(table)
    tanks = [match for key in table.index if (match := REMAINING.fullmatch(key))]
    table.fuel_keys = [column.key for column in columns]
    has_estimates = any(key in table.index for key in ESTIMATE_KEYS.values())
    worked_cargo: set[str] = set()
    for row in table.rows():
        imo = drafts.resolver.imo(row)
        end = row.need("dateutc", row.moment("dateutc", "timeutc"))
        if not (imo and end):
            continue
        entry = EntryDraft(row.origin, end, lines=read_lines(row, columns))
        for name, key in quantities:
            setattr(entry, name, row.number(key))
        entry.tiebreak = row.text("sortnumber") or row.text("eventid")
        if ice_hours := row.number("timeelapsedice"):
            share_ice_by_time(entry, ice_hours, entry.hours)
        entry.operations = operations.read(row, entry, ice_hours)
        entry.remaining_t = _remaining(row, tanks) if tanks else None
        entry.estimate = read_estimate(row) if has_estimates else None
        if row.number("timeelapsedloadingunloading"):
            worked_cargo.add(imo)
        if movement := movement_of(row, entry, drafts.resolver):
            if imo in worked_cargo and not movement.is_arrival:
                movement.purposes += (Purpose.CARGO,)
            worked_cargo.discard(imo)
            entry.movements = (movement,)
        if row.ok:
            drafts.ship(imo, row.origin).entries.append(entry)
            drafts.make_room(1 + len(entry.lines))
    read_keys = [*OTHER_KEYS, *QUANTITIES.values(), *operations.keys, *(tank[0] for tank in tanks)]
    read_keys += [key for column in columns for key in (column.key, column.note_key)]
    table.note_left_out(read_keys, NO_PLACE)


def _remaining(row: Row, tanks: list[re.Match[str]]) -> dict[str, str] | None:
    """By fuel, or by "note " and its number."""
    remaining: dict[str, Decimal] = defaultdict(Decimal)
    for tank in tanks:
        if tank["slot"] is not None:
            number = row.text(f"robfuelbdn{tank['slot']}")
            name = number and f"note {number}"
        else:
            name = fuel_named(row.text("orobtype") if tank["fuel"] == "o" else tank["fuel"]) or ""
        if name and (tonnes := row.number(tank[0])) is not None and tonnes >= 0:
            remaining[name] += tonnes
    return {name: f"{tonnes.normalize():f}" for name, tonnes in remaining.items()} or None


def _check_columns(table: Table, *, has_fuel: bool) -> None:
    if not has_fuel:
        table.source.warn("It has no fuel columns, such as ME_Consumption_HFO.")
    for key in table.index:
        near = NEAR_MISS.fullmatch(key)
        if near and near[1] not in table.index and near[2] not in OTHER_COLUMNS:
            table.source.error(f'The column "{table.heading(key)}" is not in the unit OVD uses.')


def share_ice_by_time(entry: EntryDraft, ice_hours: Decimal, all_hours: Decimal | None) -> None:
    """The formats give the hours in ice but not the fuel burnt in it."""
    if ice_hours > 0 and not (all_hours and entry.ice_distance_nm):
        entry.origin.source.warn("Hours in ice count only with the row's hours and ice distance.")
    elif all_hours and ice_hours > 0:
        for line in entry.lines:
            line.ice_mass_t = rounded(line.mass_t * min(ice_hours / all_hours, Decimal(1)), 6)


def movement_of(row: Row, entry: EntryDraft, resolver: Resolver) -> Movement | None:
    """Sea passage marks and ship-to-ship transfers outside port do not begin or end a stop."""
    event = entry.event = row.text("event").lower()
    if event not in ("arrival", "departure"):
        entry.sea_passage = passage_event(event)
        if event.startswith(("arr", "dep")) and not re.search("sts|osp", event):
            row.origin.warn("event", f'"{event}" is not Arrival or Departure, so it is no stop.')
        return None
    is_arrival = event == "arrival"
    here, there = ("voyageto", "voyagefrom") if is_arrival else ("voyagefrom", "voyageto")
    call = "previousportofcall" if is_arrival else "nextportofcall"
    port = row.need(here, resolver.port(row, here)) or ""
    others = (resolver.port(row, key, only_if_clear=True) for key in (f"{call}fueleu", call, there))
    other = next(filter(None, others), "")
    purposes = read_purposes(row, "purposesofcall")
    return Movement(is_arrival, entry.end, port, other, purposes, row.origin)
