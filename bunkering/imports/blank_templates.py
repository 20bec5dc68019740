"""Empty Excel templates, made from the very columns that their readers know."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models
from django.db.models import QuerySet

from bunkering.imports.readers import ship_list, templates
from bunkering.models import ShoreConnection
from fueleu.rules.records import FOR_MRV
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.vocabulary import Purpose
from fueleu.web.spreadsheets import Rows
from ships.fields import PortField
from ships.models import FuelConsumer, LogEntry, Ship

GUIDE = "How to fill it in"
POSITIONS = "opening-positions"
IMO = "imo", "yes", "The ship's IMO number."
PORT, TIME = "A UN/LOCODE or a port's name.", "UTC, as 2025-01-31 14:30."
Column = tuple[str, str, str]


def _one_of(choices: Any) -> str:
    return f"One of: {', '.join(value for value, _ in choices)}."


def _described(field: Any, name: str = "", *, needed: bool | None = None) -> Column:
    hint = ""
    if isinstance(field, PortField):
        hint = PORT
    elif isinstance(field, models.DateTimeField):
        hint = TIME
    elif isinstance(field, models.BooleanField):
        hint = "Yes or no."
    elif field.choices:
        hint = "A country's code or name." if field.name == "flag" else _one_of(field.choices)
    is_needed = not (field.blank or field.has_default()) if needed is None else needed
    label = str(field.verbose_name)
    text = f"{label[0].upper()}{label[1:]}. {field.help_text} {hint}"
    return name or field.name, "yes" if is_needed else "", " ".join(text.split())


def _ships() -> Iterator[Column]:
    yield from map(_described, ship_list.SHIP.values())
    for role, fields in ship_list.ENGINES.items():
        kind, power = fields.values()
        yield _described(kind, role.replace("-", "_"))
        yield _described(power, f"{role.replace('-', '_')}_power_kw")
    yield from (_described(field, needed=False) for field in ship_list.PLAN.values())


def _voyages() -> Iterator[Column]:
    purposes = f"What the ship did there. {_one_of(Purpose.choices())}"
    texts = {
        "kind": "voyage or stay. Give one row for each fuel, repeating the ports and times.",
        "from_port": f"{PORT} For a stay, its port.",
        "to_port": f"{PORT} Empty for a stay.",
        "start": TIME,
        "end": TIME,
        "from_purposes": purposes,
        "to_purposes": purposes,
        "distance_nm": "Of the whole voyage.",
        "cargo_t": "On board.",
        "shore_power_kwh": "During a stay.",
        "consumer": _one_of(FuelConsumer.Role.choices),
        "fuel": _one_of(fuel_choices()),
        "note": "Or else the number of the delivery note that the fuel came from.",
        "mass_t": "Burnt, in tonnes.",
        "passengers": "On board.",
        "teu": "Containers on board, full and empty.",
        **{one.name: str(one.help_text) for one in LogEntry._meta.fields if one.name in FOR_MRV},
    }
    for name, text in texts.items():
        yield name, "yes" if name in ("from_port", "start", "end") else "", text


def _shore_power() -> Iterator[Column]:
    to_submit = {name for names in ShoreConnection.ANNEX_I.values() for name in names[:1]}
    for field in templates.CONNECTION.values():
        name, needed, meaning = _described(field)
        yield name, "to submit" if name in to_submit else needed, meaning


def _certificates() -> Iterator[Column]:
    from_ship = ("ship_name", "ship_type", "flag")
    for field in templates.CERTIFICATE.values():
        yield _described(field, needed=False if field.name in from_ship else None)


TEMPLATES = {
    "ships": _ships,
    "voyages": _voyages,
    "delivery-notes": lambda: map(_described, (templates.NOTE | templates.COMPONENT).values()),
    "shore-power": _shore_power,
    "certificates": _certificates,
    "periods-without-a-log": lambda: map(_described, templates.ABSENCE.values()),
    POSITIONS: lambda: map(_described, templates.POSITION.values()),
    "outside-trades": lambda: map(_described, templates.TRADE.values()),
}


def template_sheets(name: str, records: Iterable[Any] = ()) -> dict[str, Rows]:
    """`records` give it rows to complete, where its columns are the fields of one model."""
    columns = [IMO, *TEMPLATES[name]()]
    headings = [column[0] for column in columns]
    rows = [[one.ship.imo, *(getattr(one, field) for field in headings[1:])] for one in records]
    return {
        name: [headings, *rows],
        GUIDE: [("Column", "Needed", "Meaning"), *columns],
    }


def position_sheets(ships: QuerySet[Ship], year: int) -> dict[str, Rows]:
    """With a row to complete for each ship that has no position after that year."""
    sheets = template_sheets(POSITIONS)
    imo, *headings = next(iter(sheets[POSITIONS]))
    rows = [[ship.imo, ship.name, year] for ship in ships.exclude(positions__year=year)]
    return sheets | {POSITIONS: [[imo, "ship", *headings], *rows]}
