"""Turns arrivals and departures into stops, joining them to the stops that are stored.

A typed voyage, a month of noon reports and a THETIS file each know only some ends of some stops.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import Any

from fueleu.rules.figures import moment
from fueleu.rules.vocabulary import Purpose
from ships.models import Ship, Stop
from ships.models.log import stay_fault

MOVED_FIELDS = ("port", "arrival", "departure", "purposes", "previous_port", "next_port")


@dataclass(slots=True)
class Movement:
    is_arrival: bool
    at: datetime
    port: str
    other_port: str = ""
    """Where the ship came from, or is bound for."""
    purposes: tuple[str, ...] = ()
    origin: Any = None
    """Whatever the caller needs to point at the movement's row or field."""
    stop: Stop | None = None
    is_new: bool = True

    def __str__(self) -> str:
        verb = "arrives at" if self.is_arrival else "departs from"
        return f"{verb} {self.port} on {moment(self.at)}"


@dataclass(slots=True)
class StopChange:
    stop: Stop
    before: dict[str, Any] | None
    origin: Any


@dataclass(slots=True)
class StopPlan:
    changes: list[StopChange] = field(default_factory=list)
    removed: list[Stop] = field(default_factory=list)
    unchanged: int = 0
    faults: list[tuple[Any, str]] = field(default_factory=list)
    """The origin of a new movement, and what is wrong with it."""


def plan_stops(
    ship: Ship, stored: Sequence[Stop], movements: Iterable[Movement], *, corrects: bool
) -> StopPlan:
    """Nothing is stored. With `corrects`, a movement replaces a stored one of the same time."""
    plan = StopPlan()
    merged = {(old.at, old.is_arrival): old for stop in stored for old in _movements_of(stop)}
    for new in movements:
        if old := merged.get((new.at, new.is_arrival)):
            if old.port != new.port and (old.is_new or not corrects):
                plan.faults.append((new.origin, f"The ship already {old}."))
            new.stop, new.other_port = old.stop, new.other_port or old.other_port
            new.purposes = new.purposes or old.purposes
        merged[new.at, new.is_arrival] = new

    ordered = sorted(merged.values(), key=lambda movement: (movement.at, not movement.is_arrival))
    plan.faults += _repeats(ordered)
    unused = {stop.pk: stop for stop in stored}
    for ends in _paired(ordered):
        reusable = [end.stop.pk for end in ends if end.stop and end.stop.pk in unused]
        _apply(plan, unused.pop(reusable[0]) if reusable else Stop(ship=ship), ends)
    plan.removed = list(unused.values())
    return plan


def _movements_of(stop: Stop) -> Iterator[Movement]:
    for is_arrival, at, other in (
        (True, stop.arrival, stop.previous_port),
        (False, stop.departure, stop.next_port),
    ):
        if at:
            yield Movement(is_arrival, at, stop.port, other, stop=stop, is_new=False)


def _repeats(ordered: list[Movement]) -> Iterator[tuple[Any, str]]:
    for first, second in pairwise(ordered):
        same = (first.is_arrival, first.port) == (second.is_arrival, second.port)
        if same and (first.is_new or second.is_new):
            new, other = (second, first) if second.is_new else (first, second)
            between = "departure" if new.is_arrival else "arrival"
            yield new.origin, f"The ship also {other}, with no {between} in between."


def _paired(ordered: list[Movement]) -> Iterator[list[Movement]]:
    ends: list[Movement] = []
    for movement in ordered:
        completes = len(ends) == 1 and ends[0].is_arrival and not movement.is_arrival
        if ends and not (completes and ends[0].port == movement.port):
            yield ends
            ends = []
        ends.append(movement)
    if ends:
        yield ends


def _apply(plan: StopPlan, stop: Stop, ends: list[Movement]) -> None:
    before = {name: getattr(stop, name) for name in MOVED_FIELDS}
    arrival = ends[0] if ends[0].is_arrival else None
    departure = None if ends[-1].is_arrival else ends[-1]
    stop.port = ends[0].port
    stop.arrival, stop.previous_port = (arrival.at, arrival.other_port) if arrival else (None, "")
    stop.departure, stop.next_port = (
        (departure.at, departure.other_port) if departure else (None, "")
    )
    known = {purpose for end in ends if end.stop for purpose in end.stop.purposes}
    stated = {purpose for end in ends for purpose in end.purposes}
    # An MRV report says that a stop was a call, which adds nothing to knowing what it was for.
    purposes = known or stated if stated <= known | {Purpose.REPORTED_CALL} else stated
    stop.purposes = [purpose.value for purpose in Purpose if purpose in purposes]

    origin = next((end.origin for end in reversed(ends) if end.is_new), None)
    if any(end.is_new for end in ends) and (fault := stay_fault(stop.start, stop.end)):
        plan.faults.append((origin, fault))
    if stop.pk is None or any(getattr(stop, name) != value for name, value in before.items()):
        plan.changes.append(StopChange(stop, before if stop.pk else None, origin))
    elif any(end.is_new for end in ends):
        plan.unchanged += 1
