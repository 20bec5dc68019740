"""Finds the electricity delivery notes that a ship is missing, and completes many at once."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from bunkering.models import ShoreConnection
from bunkering.rules_input import shore_power_records_of
from fueleu.accounts.models import User
from fueleu.rules.figures import rounded
from fueleu.rules.records import Stop
from fueleu.rules.voyages.electricity import electricity_of
from fueleu.web.writing import announce, described, write_record
from ships.models import Ship

SHARED_AT_A_PORT = (
    "terminal",
    "connection_point",
    "meter",
    "supplier",
    "supplier_address",
    "supplier_phone",
    "supplier_email",
    "supplier_representative",
    "ship_representative",
)


@dataclass(frozen=True)
class MissingNote:
    stop: Stop
    draft: ShoreConnection
    """Unsaved. It has no end, because the stay's hours would overstate the connection's."""


def missing_notes(ship: Ship) -> list[MissingNote]:
    """One for each stop that has shore power only in the log."""
    records = shore_power_records_of(ship)
    if not (years := records.years()):
        return []
    electricity = electricity_of(records, years[-1])  # `whole_kwh` is the same in every year.
    latest_at = {note.port: note for note in ship.connections.reverse()}
    missing = []
    for stop in records.stops:
        if (kwh := electricity.at(stop).whole_kwh) and not electricity.notes_at(stop):
            port = stop.place.locode
            shared = {name: getattr(latest_at.get(port), name, "") for name in SHARED_AT_A_PORT}
            draft = ShoreConnection(
                ship=ship, port=port, start=stop.start, energy_kwh=rounded(kwh, 3), **shared
            )
            missing.append(MissingNote(stop, draft))
    return missing


def notes_named_by(filename: str, notes: Sequence[ShoreConnection]) -> list[ShoreConnection]:
    """Those with the longest number that stands whole in the name: "EDN-1" is not in "EDN-12"."""

    def words(text: str) -> str:
        return " ".join(re.findall(r"[^\W_]+", text.casefold()))

    name = f" {words(PurePath(filename).stem)} "
    numbers = {words(note.number) for note in notes} - {""}
    found = [number for number in numbers if f" {number} " in name]
    longest = max(found, key=len, default="")
    if not found or any(f" {number} " not in f" {longest} " for number in found):
        return []
    return [note for note in notes if words(note.number) == longest]


@transaction.atomic
def complete_notes(
    notes: Sequence[ShoreConnection],
    details: Mapping[str, str],
    scans: Mapping[ShoreConnection, Any],
    *,
    by: User,
) -> None:
    """Fills what is empty on each of one ship's notes, and overwrites nothing."""
    stored_names: dict[Any, str] = {}  # A scan that several notes share is stored once.
    for note in notes:
        scan = scans.get(note)
        offered = {**details, "document": stored_names.get(scan, scan)}
        filling = {name: new for name, new in offered.items() if new and not getattr(note, name)}
        if not filling:
            continue
        for name, value in filling.items():
            setattr(note, name, value)
        try:
            write_record(note, by=by)
        except ValidationError as error:
            raise ValidationError([f"{note}: {text}" for text in described(error)]) from error
        if "document" in filling:
            stored_names[scan] = note.document.name or ""
    announce(notes[0])
