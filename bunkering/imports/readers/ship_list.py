"""The ship list: one row a ship, with any of its particulars as further columns."""

import re
from collections.abc import Iterable
from typing import Any

from bunkering.imports.columns import NO_PLACE, columns_of, field_keys, read_values, warn_of_unread
from bunkering.imports.drafts import Draft, Drafts
from bunkering.imports.problems import NotThisFormat
from bunkering.imports.table import Layout, Row, Table
from ships.models import FuelConsumer, MonitoringPlan, Ship
from ships.ship_types import is_offshore_type

SHIP = columns_of(Ship, without=["imo"])
PLAN = columns_of(MonitoringPlan, without=["revision_note", "deadweight"])
ENGINES = {
    role: {
        role.replace("-", ""): FuelConsumer._meta.get_field("kind"),
        f"{role.replace('-', '')}powerkw": FuelConsumer._meta.get_field("power_kw"),
    }
    for role in (FuelConsumer.Role.MAIN_ENGINE, FuelConsumer.Role.AUXILIARY_ENGINE)
}
# A list often names the index in its heading. Where a ship has several, the first counts.
INDEXES = ("eexi", "eedi", "eiv")
KEYS = ("imo", *SHIP, *PLAN, *INDEXES, *(key for keys in ENGINES.values() for key in keys))
IMO_ALIASES = dict.fromkeys(["imonumber", "imono", "imovesselnumber", "shipimonumber"], "imo")
OF_A_LOG = re.compile(r"^date(?!of)|date$|dist|consum|^start|^event")
OFFSHORE_UNRECORDED = (
    "This is a type of offshore ship, which is outside FuelEU and inside the EU ETS from 2027. "
    'To record it as one, add the column "exclusion" with the value "offshore".'
)

LAYOUT = Layout(
    "ship list",
    marks=("imo", "name"),
    aliases=IMO_ALIASES
    | dict.fromkeys(["shipname", "vesselname", "vessel", "ship"], "name")
    | dict.fromkeys(["type", "vesseltype"], "shiptype")
    | dict.fromkeys(["gt", "grt"], "grosstonnage")
    | dict.fromkeys(["dwt", "summerdwt", "sdwt"], "deadweight")
    | dict.fromkeys(["owner", "registeredowner"], "ownername")
    | dict.fromkeys(["ownerimonumber", "ownerimono", "ownernumber"], "ownerimo")
    | dict.fromkeys(["nt", "nrt"], "nettonnage")
    | {"classificationsociety": "classsociety"}
    | {f"attained{index}": index for index in INDEXES}
    | {"auxiliaryengines": "auxiliaryengine", "mainengines": "mainengine"},
    fields=field_keys(SHIP, PLAN),
    needs=("shiptype", "flag", "grosstonnage", "deadweight"),
)


def read(table: Table, drafts: Drafts) -> None:
    """Each draft's parts are the monitoring plan, then the main and auxiliary engines."""
    if "grosstonnage" not in table.index and any(map(OF_A_LOG.search, table.index)):
        raise NotThisFormat
    warn_of_unread(table, KEYS)
    read_ships(drafts.streamed(table.rows()), drafts)
    table.note_left_out(KEYS, NO_PLACE)


def read_ships(rows: Iterable[Row], drafts: Drafts) -> None:
    for row in rows:
        imo = drafts.resolver.imo(row)
        ship, *parts = (
            Draft(row.origin, read_values(row, columns, drafts.resolver))
            for columns in (SHIP, PLAN, *ENGINES.values())
        )
        if "efficiency_value" not in ship.values:
            ship.values.update(_efficiency(row))
        if "exclusion" not in ship.values and is_offshore_type(row.text("shiptype")):
            row.origin.warn(row.table.heading("shiptype"), OFFSHORE_UNRECORDED)
        if imo:
            ship.parts = parts
            listed = drafts.ship(imo, row.origin)
            listed.is_faulty |= not row.ok
            listed.particulars.append(ship)
            drafts.resolver.fleet.add(imo, ship.values.get("name", ""))


def _efficiency(row: Row) -> dict[str, Any]:
    for index in INDEXES:
        if index in row.table.index and (value := row.number(index)):
            return {"efficiency_index": index, "efficiency_value": value}
    return {}
