"""A ship's records as the plain data that the rules read."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import Any

from bunkering import models
from fueleu.rules import records
from fueleu.rules.figures import ZERO
from fueleu.rules.fuels import Batch
from fueleu.rules.vocabulary import Adjustment, Feedstock, Review
from fueleu.web.bulk import read_rows
from ships.models import Ship
from ships.models.log import OPERATIONS, QUANTITIES, no_operations
from ships.plain import decisions, equipment_of, optional, stops_of

A_MOMENT = timedelta(minutes=1)
LINE_COLUMNS = ("entry", "mass_t", "fuel", "note", "consumer", "ice_mass_t")
ENTRY_COLUMNS = ("id", "start", "end", *QUANTITIES, "remaining_t")
NOTHING_DONE = list(no_operations().values())


def records_of(ship: Ship) -> records.ShipRecords:
    return replace(
        equipment_of(ship),
        stops=stops_of(ship),
        entries=_entries(ship),
        notes=tuple(map(_note, ship.notes.prefetch_related("components", "debunkerings"))),
        connections=tuple(
            records.Connection(
                one.pk,
                one.port,
                one.start,
                one.end or one.start + A_MOMENT,
                one.energy_kwh,
                one.version,
                bool(one.end),
            )
            for one in ship.connections.all()
        ),
        decisions=decisions(),
    )


def _entries(ship: Ship) -> tuple[records.Entry, ...]:
    lines = defaultdict(list)
    rows = read_rows(models.FuelLine.objects.filter(entry__ship=ship), *LINE_COLUMNS)
    for entry_id, mass_t, fuel, note_id, consumer_id, ice_t in rows:
        lines[entry_id].append(records.FuelLine(mass_t, fuel, note_id, consumer_id, ice_t or ZERO))
    rows = read_rows(ship.entries.order_by("start"), *ENTRY_COLUMNS, *OPERATIONS)
    return tuple(
        records.Entry(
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
        )
        for pk, start, end, nm, ice_nm, cargo_t, kwh, hours, left_t, *done in rows
    )


def _operations(values: list[Any]) -> records.Operations:
    pairs = zip(OPERATIONS, values, NOTHING_DONE, strict=True)
    given = {name: value for name, value, nothing in pairs if value != nothing}
    if "adjustment" in given:
        given["adjustment"] = Adjustment(given["adjustment"])
    return records.Operations(**given)


def _note(note: models.DeliveryNote) -> records.Note:
    return records.Note(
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
