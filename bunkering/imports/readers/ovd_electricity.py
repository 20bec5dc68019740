"""OVD's electricity delivery note report. It has no end times, so the log gives the hours."""

from bunkering.imports.columns import NO_PLACE
from bunkering.imports.drafts import Draft, Drafts
from bunkering.imports.readers.ship_list import IMO_ALIASES
from bunkering.imports.table import Layout, Table

LAYOUT = Layout(
    "OVD electricity report",
    marks=("IMO", "Electrical_Work"),
    aliases=IMO_ALIASES,
    fields={
        "number": "ednnumber",
        "start": "electricitydeliverydate",
        "energy_kwh": "electricalwork",
        "port": "portofreception",
    },
    spellings=("Electricity_Delivery_Date", "Electricity_Delivery_Time", "Port_Of_Reception"),
)


def read(table: Table, drafts: Drafts) -> None:
    for row in drafts.streamed(table.rows()):
        imo, start = (
            drafts.resolver.imo(row),
            row.moment("electricitydeliverydate", "electricitydeliverytime"),
        )
        values = {
            "number": row.text("ednnumber") or row.text("ednid"),
            "start": row.need("electricitydeliverydate", start),
            "energy_kwh": row.need("electricalwork", row.number("electricalwork")),
            "port": drafts.resolver.port(row, "portofreception"),
        }
        if row.ok:
            drafts.ship(imo, row.origin).connections.append(Draft(row.origin, values))
    read_keys = ["imo", "ednid", "electricitydeliverytime", *LAYOUT.fields.values()]
    table.note_left_out(read_keys, NO_PLACE)
