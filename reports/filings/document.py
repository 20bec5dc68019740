"""A filing as plain data. A submission stores it as JSON, so a new field needs a default."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from msgspec import Struct

from fueleu.rules import steps
from fueleu.rules.figures import plain

NOT_APPLICABLE = "Not applicable"
EVERY_LEG = "All"
"""A line that every leg counts in."""


class Lack(Struct, frozen=True, omit_defaults=True):
    """Something that keeps a document a draft."""

    text: str
    path: str = ""
    """The page on which it is put right."""
    particular: str = ""
    """Its key, if it is one of the `Particulars`."""


class Cell(Struct, frozen=True, omit_defaults=True):
    """One value. A workbook gets the number or the time itself, and a page gets `shown`."""

    text: str = ""
    number: Decimal | None = None
    places: int | None = None
    time: datetime | None = None
    day: date | None = None
    line: str = ""
    """Links a total to the legs that name this line."""
    path: str = ""
    """Any other page to link to."""
    lack: Lack | None = None

    @property
    def shown(self) -> str:
        if self.number is not None:
            exact = self.places is None
            return plain(self.number) if exact else steps.number(self.number, self.places or 0)
        if self.time:
            return f"{self.time:%Y-%m-%d %H:%M}"
        return self.day.isoformat() if self.day else self.text

    @property
    def raw(self) -> Decimal | date | str | None:
        return (
            self.number if self.number is not None else self.time or self.day or self.text or None
        )


Value = Cell | str | bool | int | Decimal | date | None


def cell(value: Value) -> Cell:
    """A bare number is shown in full, and None is an empty cell."""
    match value:
        case Cell():
            return value
        case bool():
            return Cell("Yes" if value else "No")
        case int() | Decimal():
            return Cell(number=Decimal(value))
        case datetime():
            return Cell(time=value)
        case date():
            return Cell(day=value)
    return Cell(str(value or ""))


def figure(number: Decimal | None, places: int = 3, *, line: str = "", path: str = "") -> Cell:
    if number is None:
        return Cell(NOT_APPLICABLE)
    return Cell(number=number, places=places, line=line, path=path)


def missing(what: str, path: str = "") -> Cell:
    """Printed as "Missing". The document is then a draft, and lists `what`."""
    return Cell("Missing", lack=Lack(what, path))


class Item(Struct, frozen=True, omit_defaults=True, tag=True):
    number: str
    """As the annex has it, such as "A(c)"."""
    label: str
    value: Cell
    unit: str = ""
    note: str = ""


class Table(Struct, frozen=True, omit_defaults=True, tag=True):
    number: str
    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""
    if_empty: str = "None."
    sheet: str = ""
    """Names a sheet of its own in the workbook, for a long table."""


class Note(Struct, frozen=True, tag=True):
    text: str


Entry = Item | Table | Note


class Part(Struct, frozen=True):
    title: str
    entries: tuple[Entry, ...]


class Leg(Struct, frozen=True, omit_defaults=True):
    lines: tuple[str, ...]
    """The lines that it counts in."""
    cells: tuple[Cell, ...]
    path: str = ""


class Legs(Struct, frozen=True, omit_defaults=True):
    """What the totals are sums of. The page and the workbook have them, and the PDF does not."""

    columns: tuple[str, ...] = ()
    rows: tuple[Leg, ...] = ()


def item(number: str, label: str, value: Value, unit: str = "", note: str = "") -> Item:
    return Item(number, label, cell(value), unit, note)


def table(
    number: str,
    title: str,
    columns: Sequence[str],
    rows: Iterable[Sequence[Value]],
    *,
    note: str = "",
    if_empty: str = "None.",
    sheet: str = "",
) -> Table:
    cells = tuple(tuple(map(cell, row)) for row in rows)
    return Table(number, title, tuple(columns), cells, note, if_empty, sheet)


def part(title: str, entries: Iterable[Entry]) -> Part:
    return Part(title, tuple(entries))


def leg(lines: Iterable[str], values: Iterable[Value], path: str = "") -> Leg:
    return Leg(tuple(lines), tuple(map(cell, values)), path)


class Content(Struct, frozen=True):
    """What a filing builds."""

    parts: Sequence[Part]
    legs: Legs = Legs()
    notes: Sequence[str] = ()
    """Printed first: the readings of the law that the figures rest on."""

    def entries(self) -> Iterator[Entry]:
        return (entry for one in self.parts for entry in one.entries)

    def cells(self) -> Iterator[Cell]:
        for entry in self.entries():
            if isinstance(entry, Item):
                yield entry.value
            elif isinstance(entry, Table):
                yield from (one for row in entry.rows for one in row)


class Document(Struct, frozen=True, omit_defaults=True):
    name: str
    title: str
    source: str
    year: int
    subject: str
    """The ship's name, or the company's."""
    imo: str
    company: str
    content: Content
    lacks: tuple[Lack, ...] = ()
    marks: tuple[str, ...] = ()
    """What stands beside all its figures, such as "Data until 3 May 2026"."""

    @property
    def is_draft(self) -> bool:
        return bool(self.lacks)
