"""This app's kinds of record, and log entries, whose fuel lines are here."""

from bunkering import models, rules_input
from bunkering.exports import archive, ovd_log
from ships.models import LogEntry
from ships.registry import ArchiveFile, FrozenAs, RecordKind, ShipTab, Within, register

register(
    RecordKind(
        model=LogEntry,
        reference="entry",
        frozen=FrozenAs("entries", rules_input.entries_of),
        archive=ArchiveFile("log_abstract.csv", ovd_log.log_rows),
        tab=ShipTab("Voyages", 1, "Log"),
    )
)
register(
    RecordKind(
        model=models.DeliveryNote,
        reference="note",
        part_references={"component": models.Component},
        frozen=FrozenAs("notes", rules_input.notes_of),
        locked_by_date="delivered_at",
        archive=ArchiveFile("bunker_report.csv", archive.bunker_rows),
        tab=ShipTab("Fuel", 1, "Delivery notes"),
    )
)
register(
    RecordKind(
        model=models.Debunkering,
        reference="debunkering",
        frozen=Within(models.DeliveryNote),
        locked_by_date="at",
        archive=Within(models.DeliveryNote),
        tab=ShipTab("Fuel", 2, "De-bunkering"),
    )
)
register(
    RecordKind(
        model=models.ShoreConnection,
        reference="connection",
        frozen=FrozenAs("connections", rules_input.connections_of),
        archive=ArchiveFile("shore_power.csv", archive.connection_rows),
        tab=ShipTab("Shore power", 1, "Connections"),
    )
)
