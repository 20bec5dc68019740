"""A ship's records as the plain data that the rules read."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import F, Q

from bunkering import models
from fueleu.rules import records
from fueleu.rules.figures import ZERO
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.vocabulary import Adjustment, EstimateMethod, Feedstock, Review, SeaPassage
from fueleu.web.bulk import Rows
from ships.holdings import Holdings
from ships.models import LogEntry, Ship
from ships.models.log import ESTIMATE, OPERATIONS, QUANTITIES, no_operations
from ships.registry import RECORD_KINDS, FrozenAs
from ships.rules_input import decisions, optional, particulars_of, stops_of

A_MOMENT = timedelta(minutes=1)
LINE_COLUMNS = ("entry", "mass_t", "fuel", "note", "consumer", "ice_mass_t")
ENTRY_COLUMNS = ("id", "start", "end", *QUANTITIES, "remaining_t", *ESTIMATE, "sea_passage")
LINES = Rows(
    models.FuelLine.objects.alias(ship=F("entry__ship"), start=F("entry__start")),
    "ship",
    *LINE_COLUMNS,
    timed_by="start",
)
ENTRIES = Rows(
    LogEntry.objects.order_by("start"), "ship", *ENTRY_COLUMNS, *OPERATIONS, timed_by="start"
)
NOTHING_DONE = list(no_operations().values())


def records_of(ship: Ship, since: datetime = records.EARLIEST) -> records.ShipRecords:
    """With `since`, the log, stops, notes and shore power before that time are left out."""
    held = Holdings(ship, since)
    fields = (kind.frozen for kind in RECORD_KINDS.values() if isinstance(kind.frozen, FrozenAs))
    loaded = {field.field_name: field.load(held) for field in fields}
    return replace(particulars_of(ship), decisions=decisions(held), **loaded)


def shore_power_records_of(ship: Ship) -> records.ShipRecords:
    """Only what tells how much each stop drew from shore. It leaves out all the fuel."""
    held = Holdings(ship)
    drawing = ship.entries.filter(shore_power_kwh__gt=0).order_by("start")
    entries = tuple(
        records.LogEntry(pk, start, end, shore_power_kwh=kwh)
        for pk, start, end, kwh in drawing.values_list("pk", "start", "end", "shore_power_kwh")
        if kwh
    )
    return replace(
        particulars_of(ship),
        stops=stops_of(held),
        connections=connections_of(held),
        entries=entries,
    )


def notes_of(held: Holdings) -> tuple[records.DeliveryNote, ...]:
    in_use = notes_in_use(held.ship, held.since)
    notes = held.all(models.DeliveryNote, "components", "debunkerings", only=in_use)
    return tuple(map(_note, notes))


def notes_in_use(ship: Ship, since: datetime) -> Q:
    """Those delivered or burnt from then on."""
    if since == records.EARLIEST:
        return Q()
    burnt = models.FuelLine.objects.filter(entry__ship=ship, entry__start__gte=since)
    return Q(delivered_at__gte=since) | Q(pk__in=burnt.values("note"))


def connections_of(held: Holdings) -> tuple[records.ShoreConnection, ...]:
    recent = Q(start__gte=held.since) | Q(end__gte=held.since)
    return tuple(
        records.ShoreConnection(
            connection.pk,
            connection.port,
            connection.start,
            connection.end or connection.start + A_MOMENT,
            connection.energy_kwh,
            connection.version,
            is_timed=bool(connection.end),
            paper=records.Paper(tuple(connection.lacks), Review(connection.review)),
        )
        for connection in held.all(models.ShoreConnection, only=recent)
    )


def entries_of(held: Holdings) -> tuple[records.LogEntry, ...]:
    ship = held.ship
    lines = defaultdict(list)
    for entry_id, mass_t, fuel, note_id, consumer_id, ice_t in LINES.of(ship.pk, held.since):
        lines[entry_id].append(records.FuelLine(mass_t, fuel, note_id, consumer_id, ice_t or ZERO))
    return tuple(
        records.LogEntry(
            pk,
            start,
            end,
            tuple(lines[pk]),
            nm or ZERO,
            ice_nm or ZERO,
            cargo_t,
            kwh or ZERO,
            hours or ZERO,
            None if done == NOTHING_DONE else _operations(done),
            tuple(sorted((name, Decimal(str(t))) for name, t in left_t.items())) if left_t else (),
            records.Estimate(EstimateMethod(method), why, working) if method else None,
            SeaPassage(passage) if passage else None,
        )
        for (
            pk,
            start,
            end,
            nm,
            ice_nm,
            cargo_t,
            kwh,
            hours,
            left_t,
            method,
            why,
            working,
            passage,
            *done,
        ) in ENTRIES.of(ship.pk, held.since)
    )


def _operations(values: list[Any]) -> records.Operations:
    pairs = zip(OPERATIONS, values, NOTHING_DONE, strict=True)
    given = {name: value for name, value, nothing in pairs if value != nothing}
    if "adjustment" in given:
        given["adjustment"] = Adjustment(given["adjustment"])
    return records.Operations(**given)


def _note(note: models.DeliveryNote) -> records.DeliveryNote:
    return records.DeliveryNote(
        note.pk,
        note.number,
        note.delivered_at,
        tuple(
            records.Component(
                _batch(part, note), part.mass_t, bool(part.proof), Review(part.review), part.pk
            )
            for part in note.components.all()
        ),
        tuple((taken.at, taken.mass_t) for taken in note.debunkerings.all()),
        has_volume_and_density=bool(note.volume_m3 and note.density_kg_m3),
        version=note.version,
    )


def _batch(component: models.Component, note: models.DeliveryNote) -> Batch:
    lacks = "" if component.certificate else "it has no certificate reference"
    return Batch(
        component.fuel,
        component.grade,
        component.lcv,
        component.e,
        component.eu,
        component.wtt,
        component.wtt_per_g,
        optional(Feedstock, component.feedstock),
        component.plant_started,
        lacks,
        label=f"note {note.number}",
        record=f"note/{note.pk}",
        imo_intensity=component.imo_intensity,
        imo_lcv=component.imo_lcv,
        imo_cf=component.imo_cf,
    )
