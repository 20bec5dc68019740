"""What the files held beside what is stored. It is kept with the import as JSON.

Imports of earlier releases must still load, so a field is only ever added, with a default.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import msgspec
from django.db.models import JSONField, TextField, Value
from django.db.models.functions import Cast

from bunkering.imports.drafts import ProposedStop
from bunkering.imports.leftovers import ColumnNote, Leftovers
from bunkering.models import Import
from fueleu.rules.figures import ZERO, grouped, moment

# Summing a year's rows in SQLite, which holds them as floats, is this exact.
TOLERANCE = Decimal("0.001")


@dataclass(slots=True)
class Balance:
    """One quantity of one ship."""

    label: str
    unit: str
    fuel: str = ""
    in_file: Decimal = ZERO
    replaced: Decimal = ZERO
    """In rows that a later row repeats or corrects."""
    stored: Decimal = ZERO

    @property
    def places(self) -> int:
        return 3 if self.unit == "t" else 1

    @property
    def adds_up(self) -> bool:
        return abs(self.in_file - self.replaced - self.stored) <= TOLERANCE


class ShipAccount(msgspec.Struct):
    imo: str
    name: str
    balances: list[Balance]
    rows: int = 0
    entries: int = 0
    start: datetime | None = None
    end: datetime | None = None
    first_day: date | None = None
    encoded_daily_t: msgspec.Raw = msgspec.field(default=msgspec.Raw(b"[]"), name="daily_t")
    """Decoded, it is ten times as large, and only a chart needs it."""
    proposed_stops: list[ProposedStop] = []

    @property
    def daily_t(self) -> list[tuple[int, float]]:
        """From the first day on: a number of days, and the tonnes burnt on each of them."""
        return msgspec.json.decode(self.encoded_daily_t, type=list[tuple[int, float]])

    @property
    def has_replaced(self) -> bool:
        return any(balance.replaced for balance in self.balances)


@dataclass(slots=True)
class Reconciliation:
    ships: list[ShipAccount] = field(default_factory=list)
    leftovers: Leftovers = field(default_factory=Leftovers)
    listed_ships: dict[str, str] = field(default_factory=dict)
    """The name of each ship in the files' own ship lists, by its IMO number."""

    @classmethod
    def from_json(cls, stored: Any) -> "Reconciliation | None":
        return msgspec.json.decode(msgspec.json.encode(stored), type=cls) if stored else None

    @classmethod
    def of(cls, batch: Import) -> "Reconciliation":
        """Empty if it has none. It passes to and from the database as text, which is compact."""
        stored = Import.objects.filter(pk=batch.pk)
        text = stored.values_list(Cast("reconciliation", TextField()), flat=True).first()
        return msgspec.json.decode(text or "null", type=cls | None) or cls()

    def store(self, batch: Import) -> None:
        text = Value(msgspec.json.encode(self).decode())
        Import.objects.filter(pk=batch.pk).update(reconciliation=Cast(text, JSONField()))
        vars(batch).pop("reconciliation", None)  # Now deferred, so it is loaded if it is used.

    def to_json(self) -> Any:
        return msgspec.json.decode(msgspec.json.encode(self))

    @property
    def columns_read(self) -> list[ColumnNote]:
        return [column for column in self.leftovers.columns if column.read_as]

    @property
    def columns_left_out(self) -> list[ColumnNote]:
        return [column for column in self.leftovers.columns if not column.read_as]

    def lines(self) -> Iterator[str]:
        """As the command prints it."""
        for ship in self.ships:
            yield from _ship_lines(ship)
        for column in self.columns_read:
            yield f"Read as {column.read_as}: {_column_line(column)}"
        for column in self.columns_left_out:
            yield f"Left out: {_column_line(column)}"
        for row in self.leftovers.rows:
            tonnes = f"{grouped(row.tonnes, 3)} t" if row.tonnes else "no fuel"
            yield f"Passed over or replaced: {row.place}, {row.rows} ({tonnes}). {row.reason}"
        if more := self.leftovers.unlisted_rows:
            yield f"And {more:,} more rows, with {grouped(self.leftovers.unlisted_t, 3)} t."


def _column_line(column: ColumnNote) -> str:
    total = "" if column.sum is None else f" (sum {grouped(column.sum, 3)})"
    return f'{column.place}, "{column.heading}"{total}. {column.reason}'.rstrip()


def _ship_lines(ship: ShipAccount) -> Iterator[str]:
    title = f"{ship.name} (IMO {ship.imo}): {ship.rows:,} rows"
    if ship.start and ship.end:
        title += f", {ship.entries:,} log entries, {moment(ship.start)} to {moment(ship.end)} UTC"
    yield title
    yield f"  {'':<48}{'In the file':>16}{'Replaced':>14}{'Stored':>16}"
    for one in ship.balances:
        in_file, replaced, stored = (grouped(n, 3) for n in (one.in_file, one.replaced, one.stored))
        yield f"  {f'{one.label} ({one.unit})':<48}{in_file:>16}{replaced:>14}{stored:>16}"
    for stop in ship.proposed_stops:
        times = " to ".join(moment(at) if at else "?" for at in (stop.arrival, stop.departure))
        state = "Confirmed stop" if stop.is_confirmed else "Proposed stop, not stored"
        yield f"  {state}: {stop.port}, {times}. {stop.reason}"
