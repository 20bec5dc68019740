"""What the readers found, ship by ship, before any of it is stored."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

from bunkering.imports.problems import Origin
from bunkering.imports.words import Resolver
from fueleu.rules.figures import total
from fueleu.rules.records import Estimate
from fueleu.rules.vocabulary import SeaPassage
from ships.movements import Movement


@dataclass(slots=True)
class Draft:
    """A record's field values. One that the file does not give keeps its stored value."""

    origin: Origin
    values: dict[str, Any]
    parts: list["Draft"] = field(default_factory=list)
    is_replaced: bool = False
    """A later row gives the same record."""


@dataclass(slots=True)
class LineDraft:
    """With both a fuel and a note, the note counts only if it holds that fuel."""

    column: str
    role: str
    mass_t: Decimal
    fuel: str = ""
    note: str = ""
    note_column: str = ""
    ice_mass_t: Decimal | None = None
    note_id: int | None = None
    consumer_id: int | None = None


class SameTime(StrEnum):
    """What a second report with the time of an earlier one is."""

    REPLACE = "replace"
    ADD = "add"
    ASK = "ask"


@dataclass(slots=True)
class EntryDraft:
    """A report with no start of its own covers the time since the one before."""

    origin: Origin
    end: datetime
    start: Any = None
    hours: Decimal | None = None
    tiebreak: str = ""
    """Tells a second report of the same minute from a correction of the first."""
    event: str = ""
    lines: list[LineDraft] = field(default_factory=list)
    movements: tuple[Movement, ...] = ()
    distance_nm: Decimal | None = None
    ice_distance_nm: Decimal | None = None
    cargo_t: Decimal | None = None
    shore_power_kwh: Decimal | None = None
    shore_power_hours: Decimal | None = None
    remaining_t: dict[str, str] | None = None
    operations: dict[str, Any] = field(default_factory=dict)
    same_time: str = SameTime.REPLACE
    is_mapped: bool = False
    """From a layout of the user's own, whose times count for more than its stated hours."""
    is_replaced: bool = False
    estimate: Estimate | None = None
    sea_passage: SeaPassage | None = None

    @property
    def tonnes(self) -> Decimal:
        return total(line.mass_t for line in self.lines)

    @property
    def has_quantities(self) -> bool:
        burns = any(line.mass_t for line in self.lines)
        return bool(burns or self.distance_nm or self.shore_power_kwh)

    @property
    def is_a_mark(self) -> bool:
        """It only says that something happened at that moment."""
        return not (self.hours or self.has_quantities)


@dataclass(slots=True)
class ProposedStop:
    """Read from a log's ports and distances. It is stored only once the user confirms it."""

    port: str
    arrival: datetime | None
    departure: datetime | None
    reason: str
    is_confirmed: bool = False

    @property
    def key(self) -> str:
        return f"{self.port} {self.arrival or self.departure:%Y-%m-%dT%H:%M}"


@dataclass(slots=True)
class ShipDrafts:
    first_seen: Origin
    is_faulty: bool = False
    """Its row in the ship list has an error, which is reported already."""
    particulars: list[Draft] = field(default_factory=list)
    notes: list[Draft] = field(default_factory=list)
    faulty_notes: set[str] = field(default_factory=set)
    debunkerings: list[Draft] = field(default_factory=list)
    entries: list[EntryDraft] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)
    connections: list[Draft] = field(default_factory=list)
    certificates: list[Draft] = field(default_factory=list)
    absences: list[Draft] = field(default_factory=list)
    positions: list[Draft] = field(default_factory=list)
    trades: list[Draft] = field(default_factory=list)
    proposed_stops: list[tuple[ProposedStop, Origin]] = field(default_factory=list)


class Drafts:
    def __init__(self, resolver: Resolver | None = None) -> None:
        self.resolver = resolver or Resolver()
        self.by_imo: dict[str, ShipDrafts] = {}

    def ship(self, imo: str, origin: Origin) -> ShipDrafts:
        if imo not in self.by_imo:
            self.by_imo[imo] = ShipDrafts(origin)
        return self.by_imo[imo]
