"""How a spreadsheet in a layout of its own is read, and the first guess at that."""

import hashlib
import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from bunkering.imports.dates import DateReader
from bunkering.imports.readers.ovd_fuel import looks_like_fuel
from bunkering.imports.sheets import Sheet
from bunkering.imports.table import ROWS_SEARCHED_FOR_HEADER, as_text, key_of
from bunkering.imports.words import fuel_named
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.fields import FIRST_RECORD_YEAR

DEEPEST_HEADING = 4
FUEL, ZONE = "fuel", "zone"
# Each meaning under its OVD key, with its label and what a heading for it looks like.
MEANINGS = {
    "imo": ("IMO number", r"\bimo\b"),
    ZONE: ("Time zone", r"time ?zone|\btz\b"),
    "timesincepreviousreport": (
        "Hours since the last report",
        r"report period|since|total (time|hours)",
    ),
    "dateutc": ("Date, or date and time", r"date|noon time|report to|timestamp"),
    "timeutc": ("Time of day", r"^(.* / )?time\W*((utc|gmt|lt|local)\W*)?(hh\W?mm\W*)?$"),
    "distance": ("Distance", r"^(?!.*(to go|remain|log|engine|water)).*(dist|miles)"),
    "event": ("Event: Arrival or Departure", r"event|report type|^type$"),
    "voyagefrom": ("Port from", r"(dep\w*|last|origin|from)\W*port|port from|(^|/ )from\b"),
    "voyageto": ("Port to", r"(next|arr\w*|dest\w*|to)\W*port|port to|(^|/ )to\b"),
    "purposesofcall": ("Purposes of the stop", r"purpose"),
    "cargomt": ("Cargo", r"cargo (qty|quantity|weight|on board)|^cargo\b(?!.*heat)"),
    "shoresideelectricityreception": ("Shore power", r"shore"),
    FUEL: ("Fuel burnt", r"(?!)"),
}
MASS_UNITS = {"t": Decimal(1), "kg": Decimal("0.001"), "long tons": Decimal("1.0160469088")}
UNITS = {
    FUEL: MASS_UNITS,
    "cargomt": MASS_UNITS,
    "distance": {"nm": Decimal(1), "km": 1 / Decimal("1.852")},
    "shoresideelectricityreception": {"kWh": Decimal(1), "MWh": Decimal(1000)},
}
ROLES = {
    "main-engine": r"\bm/?e\b|main eng",
    "boiler": r"boiler|\bblr\b",
    "auxiliary-engine": r"\b[ad]/?[eg]\b|\baux|generator",
}
NOT_BURNT = re.compile(
    r"\brob\b|r\.o\.b|remain|stock|replenish|bunker|receiv|suppl|lub|cyl|sul[pf]|price|dens|heating"
)
BY_VOLUME = re.compile(r"\b(l|ltrs?|litres?|liters?|m3|cbm|bbl|gal\w*)\b")


@dataclass
class Column:
    meaning: str = ""
    unit: str = ""
    fuel: str = ""
    """A fuel's code, or the position of the column that names it."""
    role: str = ""


@dataclass
class Mapping:
    sheet: int
    first_heading_row: int
    first_data_row: int
    columns: list[Column] = field(default_factory=list)
    zone: str = ""
    """Hours ahead of UTC, or ZONE where a column gives them."""
    imo: str = ""

    def has(self, meaning: str) -> bool:
        return any(column.meaning == meaning for column in self.columns)


def _is_date(cell: Any) -> bool:
    """A bare number may be an Excel date, but is far more often a quantity."""
    if isinstance(cell, int | float) or re.fullmatch(r"[0-9.,]{0,7}", as_text(cell)):
        return False
    for order in ("dmy", "mdy"):
        try:
            return FIRST_RECORD_YEAR <= DateReader(order, list).read(cell)[0].year <= LAST_YEAR
        except ValueError:
            continue
    return False


def _count(row: list[Any], pattern: str) -> int:
    return sum(bool(re.search(pattern, as_text(cell))) for cell in row)


def find_header(sheet: Sheet) -> tuple[int, int]:
    """Data starts at the first row with a date among numbers. Rows of words above are headings."""
    rows = sheet.rows[:ROWS_SEARCHED_FOR_HEADER]
    dated = (
        n for n, row in enumerate(rows) if n and any(map(_is_date, row)) and _count(row, r"^\d") > 2
    )
    first = data = next(dated, min(1, len(rows)))
    while first > 1 and not _count(rows[first - 1], r"\S"):
        first -= 1
    top = max(first - DEEPEST_HEADING, 0)
    while first > top and _count(rows[first - 1], r"[^\W\d]") > 1:
        first -= 1
    return max(min(first, data - 1), 0), data


def headings_of(sheet: Sheet, first_heading_row: int, first_data_row: int) -> list[str]:
    """A merged cell comes as text and then blanks, so a heading spreads over its sub-headings."""
    width = max(map(len, sheet.rows[first_heading_row : first_data_row + 20]), default=0)
    levels = [
        [" ".join(as_text(cell).split()) for cell in row] + [""] * (width - len(row))
        for row in sheet.rows[first_heading_row:first_data_row]
    ]
    levels = [level for level in levels if any(level)]
    headings, above = [], [""] * len(levels)
    for own in zip(*levels, strict=True):
        top = next((depth for depth, text in enumerate(own) if text), len(own))
        above = [*above[:top], *own[top:]] if any(own) else [""] * len(levels)
        headings.append(" / ".join(dict.fromkeys(filter(None, above))))
    return headings or [""] * width


def signature_of(headings: list[str]) -> str:
    return hashlib.sha256("|".join(map(key_of, headings)).rstrip("|").encode()).hexdigest()


def suggest(sheet: Sheet, index: int, rows: tuple[int, int] | None = None) -> Mapping:
    mapping = Mapping(index, *(rows or find_header(sheet)))
    headings = headings_of(sheet, mapping.first_heading_row, mapping.first_data_row)
    texts = [heading.lower().replace("_", " ") for heading in headings]
    for text in texts:
        meanings = (
            m for m, (_, look) in MEANINGS.items() if re.search(look, text) and not mapping.has(m)
        )
        mapping.columns.append(_fuel_column(text, texts) or _plain_column(next(meanings, ""), text))
    _prefer_total_distance(mapping, texts)
    for column in mapping.columns:
        split = any(other.role and other.fuel == column.fuel for other in mapping.columns)
        if column.meaning == FUEL and not column.role and split:
            column.meaning = ""  # The total of the columns beside it.
    times = " ".join(
        t
        for t, c in zip(texts, mapping.columns, strict=True)
        if c.meaning in ("dateutc", "timeutc")
    )
    mapping.zone = "0" if re.search("utc|gmt", times) else ZONE if mapping.has(ZONE) else ""
    return mapping


def _prefer_total_distance(mapping: Mapping, texts: list[str]) -> None:
    look = MEANINGS["distance"][1]
    for position, text in enumerate(texts):
        if re.search(look, text) and re.search(r"/ total\b", text):
            mapping.columns = [Column() if c.meaning == "distance" else c for c in mapping.columns]
            mapping.columns[position] = _plain_column("distance", text)
            return


def _plain_column(meaning: str, text: str) -> Column:
    units = list(UNITS.get(meaning, [""]))
    named = (unit for unit in units if unit and re.search(rf"\b{unit.lower()}\b", text))
    return Column(meaning, next(named, units[0]))


def _fuel_column(text: str, every_text: list[str]) -> Column | None:
    if NOT_BURNT.search(text) or BY_VOLUME.search(text):
        return None
    fuel = next(filter(None, map(fuel_named, re.findall(r"[a-z][a-z0-9-]+", text))), None)
    if slot := re.match(r"(fuel type \d) .", text):
        fuel = fuel or (str(every_text.index(slot[1])) if slot[1] in every_text else None)
    if not fuel:
        return None
    column = _plain_column(FUEL, text)
    column.fuel = fuel
    column.role = next((role for role, look in ROLES.items() if re.search(look, text)), "")
    return column


def may_be_fuel(heading: str) -> bool:
    return looks_like_fuel(key_of(heading)) and not NOT_BURNT.search(heading.lower())
