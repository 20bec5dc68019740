"""This app's kinds of record. Log entries carry fuel lines, so `bunkering` declares those."""

from ships import models, rules_input
from ships.registry import FrozenAs, LeftOut, RecordKind, ShipTab, Within, register

NO_PLACE_IN_OVD = LeftOut("OVD has no place for it. Its own list exports it.")

register(
    RecordKind(
        model=models.Stop,
        reference="stop",
        frozen=FrozenAs("stops", rules_input.stops_of),
        archive=Within(models.LogEntry),
        tab=ShipTab("Voyages", 2, "Stops"),
    )
)
register(
    RecordKind(
        model=models.ExemptionCertificate,
        reference="certificate",
        frozen=Within(models.Stop),
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Shore power", 2, "Annex IV certificates"),
    )
)
register(
    RecordKind(
        model=models.FuelConsumer,
        reference="consumer",
        frozen=FrozenAs("machines", rules_input.consumers_of),
        not_locked_because=(
            "Equipment outlives a year. Only the class of a consumer that burnt fuel in it is held."
        ),
        archive=Within(models.Ship),
        tab=ShipTab("Particulars", 1, "Fuel consumers"),
    )
)
register(
    RecordKind(
        model=models.MonitoringPlan,
        reference="plan",
        frozen=FrozenAs("plans", rules_input.plans_of),
        archive=Within(models.Ship),
        tab=ShipTab("Particulars", 2, "Technical facts"),
    )
)
register(
    RecordKind(
        model=models.EmissionTest,
        reference="test",
        frozen=Within(models.FuelConsumer),
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Particulars", 3, "Certified factors"),
    )
)
register(
    RecordKind(
        model=models.ZeroEmissionTechnology,
        reference="technology",
        frozen=FrozenAs("installations", rules_input.technologies_of),
        not_locked_because="Equipment outlives a year. The stops that used it are locked.",
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Shore power", 3, "Zero-emission technologies"),
    )
)
register(
    RecordKind(
        model=models.Charter,
        frozen=LeftOut("It divides a year's figures, and changes none."),
        not_locked_because="Owner and charterer often settle their accounts after verification.",
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Voyages", 3, "Charters"),
        is_commercial=True,
    )
)
register(
    RecordKind(
        model=models.Absence,
        reference="absence",
        frozen=FrozenAs("absences", rules_input.absences_of),
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Voyages", 4, "Periods without a log"),
    )
)
register(
    RecordKind(
        model=models.OpeningPosition,
        frozen=LeftOut("A submission freezes what the position hands to its year."),
        not_locked_because="The ledger locks its amounts, and its document may come later.",
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Submit and settle", 1, "Opening position"),
    )
)
register(
    RecordKind(
        model=models.OutsideTrade,
        frozen=LeftOut("Like any pool, it moves the balance after verification."),
        not_locked_because="The ledger locks it, once the year is closed or the next is submitted.",
        archive=NO_PLACE_IN_OVD,
        tab=ShipTab("Submit and settle", 2, "Outside pools"),
        is_commercial=True,
    )
)
