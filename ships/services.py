from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail
from fueleu.rules.vocabulary import Consumer, Review
from fueleu.web.records import Part, raise_faults
from fueleu.web.scoping import Access
from fueleu.web.writing import announce, erase_record, write_record
from ships.models import FuelConsumer, LogEntry, Ship
from ships.movements import Movement, plan_stops

Role = FuelConsumer.Role
BURNERS = (Role.BOILER, Role.INERT_GAS, Role.GAS_COMBUSTION, Role.INCINERATOR)


def usual_consumer(ship: Ship, role: str, kind: str = "") -> FuelConsumer:
    usual = Consumer.BOILER if role in BURNERS else Consumer.ENGINE
    if role == Role.FUEL_CELL:
        usual = Consumer.FUEL_CELL
    return FuelConsumer(ship=ship, role=role, name=Role(role).label, kind=kind or usual.value)


@transaction.atomic
def add_ship(ship: Ship, main_engine: str = "", auxiliary_engine: str = "", *, by: User) -> Ship:
    """A new ship comes with the three consumers that nearly every ship has."""
    write_record(ship, by=by)
    for role, kind in (
        (Role.MAIN_ENGINE, main_engine),
        (Role.AUXILIARY_ENGINE, auxiliary_engine),
        (Role.BOILER, ""),
    ):
        write_record(usual_consumer(ship, role, kind), by=by)
    announce(ship)
    return ship


@transaction.atomic
def record_passage(
    entry: LogEntry, lines: Sequence[Part], movements: Iterable[Movement], *, by: User
) -> LogEntry:
    """A voyage or a port stay: its log entry, and its ends joined to the ship's stops.

    Each movement's origin is the name of the field that its faults belong to.
    """
    since = write_record(entry, by=by, parts=lines)
    plan = plan_stops(entry.ship, list(entry.ship.stops.all()), movements, corrects=False)
    raise_faults(plan.faults)
    for stop in plan.removed:
        since = min(since, erase_record(stop, by=by))
    # A stored stop makes room before a new one takes part of its time.
    for change in sorted(plan.changes, key=lambda change: change.before is None):
        since = min(since, write_record(change.stop, by=by))
    announce(entry, since)
    return entry


@transaction.atomic
def review_evidence(evidence: Any, verdict: Review, note: str, *, by: User) -> None:
    """The verifier's word on a proof or certificate. It changes nothing that the operator wrote."""
    evidence.require(by, Access.REVIEW)
    if verdict is Review.REJECTED and not note.strip():
        raise_faults([("note", "Say why it is rejected.")])
    record = getattr(evidence, evidence.whole_field) if isinstance(evidence, Part) else evidence
    record.lock()
    evidence.review, evidence.review_note = verdict.value, note.strip()[:500]
    evidence.save(update_fields=["review", "review_note"])
    note_in_trail(record, verdict.value, by, evidence=str(evidence), note=note)
    announce(record, record.matters_from())
