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
from ships.models import Ship
from ships.models.log import OPERATIONS
from ships.plain import decisions, equipment_of, optional, stops_of

A_MOMENT = timedelta(minutes=1)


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
    rows = models.FuelLine.objects.filter(entry__ship=ship).values_list(
        "entry", "mass_t", "fuel", "note", "consumer", "ice_mass_t"
    )
    for entry_id, mass_t, fuel, note_id, consumer_id, ice_t in rows:
        lines[entry_id].append(records.FuelLine(mass_t, fuel, note_id, consumer_id, ice_t or ZERO))
    return tuple(
        records.Entry(
            entry.pk,
            entry.start,
            entry.end,
            tuple(lines[entry.pk]),
            entry.distance_nm or ZERO,
            entry.ice_distance_nm or ZERO,
            entry.cargo_t,
            entry.shore_power_kwh or ZERO,
            entry.shore_power_hours or ZERO,
            _operations(entry),
            tuple(sorted((name, Decimal(str(t))) for name, t in (entry.remaining_t or {}).items())),
        )
        for entry in ship.entries.order_by("start")
    )


def _operations(entry: Any) -> records.Operations | None:
    values = {name: getattr(entry, name) for name in OPERATIONS}
    given = {name: v for name, v in values.items() if v is not None and v is not False and v != ""}
    if "adjustment" in given:
        given["adjustment"] = Adjustment(given["adjustment"])
    return records.Operations(**given) if given else None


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
