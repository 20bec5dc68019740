"""What the readers found, ship by ship, before any of it is stored."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

import msgspec

from bunkering.imports import limits
from bunkering.imports.problems import Origin
from bunkering.imports.spill import Spill
from bunkering.imports.table import Row
from bunkering.imports.words import Resolver
from fueleu.rules.figures import total
from fueleu.rules.records import Estimate
from fueleu.rules.vocabulary import SeaPassage
from ships.movements import Movement

MOST_RECORDS_HELD = 150_000


@dataclass(slots=True)
class Draft:
    """A record's field values. One that the file does not give keeps its stored value."""

    origin: Origin
    values: dict[str, Any]
    parts: list["Draft"] = field(default_factory=list)
    is_replaced: bool = False
    """A later row gives the same record."""


# A log has millions of lines and entries, and a Struct is far quicker to make and to spill.
class LineDraft(msgspec.Struct, gc=False):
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


class EntryDraft(msgspec.Struct, gc=False):
    """A report with no start of its own covers the time since the one before."""

    origin: Origin
    end: datetime
    start: Any = None
    hours: Decimal | None = None
    tiebreak: str = ""
    """Tells a second report of the same minute from a correction of the first."""
    event: str = ""
    lines: list[LineDraft] = []
    movements: tuple[Movement, ...] = ()
    distance_nm: Decimal | None = None
    ice_distance_nm: Decimal | None = None
    cargo_t: Decimal | None = None
    shore_power_kwh: Decimal | None = None
    shore_power_hours: Decimal | None = None
    remaining_t: dict[str, str] | None = None
    operations: dict[str, Any] = {}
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

    @property
    def size(self) -> int:
        """Its records and their fuel lines."""
        records = sum(len(getattr(self, name)) for name in LISTS if name != "movements")
        return records + sum(len(entry.lines) for entry in self.entries)

    def extend(self, later: "ShipDrafts") -> None:
        self.is_faulty |= later.is_faulty
        self.faulty_notes |= later.faulty_notes
        for name in LISTS:
            getattr(self, name).extend(getattr(later, name))


LISTS = [one.name for one in fields(ShipDrafts) if one.default_factory is list]


class Drafts:
    """With a spill, `by_imo` has only what was read lately, and `take` gives all of a ship."""

    def __init__(
        self, resolver: Resolver | None = None, spill: Spill[ShipDrafts] | None = None
    ) -> None:
        self.resolver, self._spill = resolver or Resolver(), spill
        self.by_imo: dict[str, ShipDrafts] = {}
        self.first_seen: dict[str, Origin] = {}
        self._spilled_sizes: Counter[str] = Counter()
        self._records_held = 0

    def ship(self, imo: str, origin: Origin) -> ShipDrafts:
        if imo not in self.by_imo:
            limits.check_ships(len(self.first_seen) + (imo not in self.first_seen))
            self.by_imo[imo] = ShipDrafts(self.first_seen.setdefault(imo, origin))
        return self.by_imo[imo]

    def make_room(self, records_added: int) -> None:
        """A reader calls it where it will not change any draft that it has added so far."""
        self._records_held += records_added
        if self._spill and self._records_held > MOST_RECORDS_HELD:
            for imo, ship in self.by_imo.items():
                self._spill.put(imo, ship)
                self._spilled_sizes[imo] += ship.size
            self.by_imo, self._records_held = {}, 0

    def streamed(self, rows: Iterable[Row]) -> Iterator[Row]:
        """For a format with a record to a row."""
        for row in rows:
            yield row
            self.make_room(1)

    def take(self, imo: str) -> ShipDrafts:
        """Raises Unreadable for a ship that has too much to hold."""
        whole = ShipDrafts(self.first_seen[imo])
        latest = self.by_imo.pop(imo, None) or ShipDrafts(whole.first_seen)
        limits.check_ship(imo, self._spilled_sizes[imo] + latest.size)
        for part in (*(self._spill.take(imo) if self._spill else ()), latest):
            whole.extend(part)
        return whole
