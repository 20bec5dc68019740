"""Cells as people fill them in their own sheets, which a fixed format would not allow."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from bunkering.imports.dates import SERIAL, UNIX_TIME, month_named
from bunkering.imports.table import as_text
from bunkering.imports.words import squeezed

NO_PORT = re.compile(
    "na|nil|none|(at)?sea|tb[acn]|(for)?orders|anchorage|atanchor|underway|(in)?port|drifting"
)
NOTHING = frozenset({"nil", "nill", "zero"})
UNIT_IN_CELL = {
    "t": "m?ts?|m/t|tons?|tonnes?",
    "kg": "kgs?",
    "m3": "m3|cbm",
    "litres": "l|ltrs?",
    "nm": "nm",
    "km": "km",
    "kWh": "kwh",
    "MWh": "mwh",
}
DAY_AND_MONTH = re.compile(
    r"(?i)([0-9]{1,2}[-/. ]+[^\W\d]{3,}|[0-9]{1,2}[/.][0-9]{1,2})\.?( [0-9:]{4,5})?"
)
ROUTE = re.compile(
    r" (?:to|-|\u2013|\u2014|/) | ?(?:-+>|>|\u2192) ?|(?<=^[A-Z]{5})[-/](?=[A-Z0-9]{5}$)"
)


def bare_number(cell: Any, unit: str) -> Any:
    """ "24.5 mt" without its unit, if that is the column's, and "NIL" as 0."""
    if not isinstance(cell, str) or not cell or cell[-1].isdigit():
        return cell
    if cell.strip().lower() in NOTHING:
        return "0"
    usual = UNIT_IN_CELL.get(unit) or "|".join(UNIT_IN_CELL[one] for one in ("t", "nm", "kWh"))
    return (
        re.sub(rf"(?i)(?<=[0-9]) ?({usual})\.? *$", "", cell)
        if unit in (*UNIT_IN_CELL, "")
        else cell
    )


def with_year(cell: Any, year: int | None) -> Any:
    """ "3 Mar" in a sheet whose title gives the year."""
    if year and isinstance(cell, str) and (match := DAY_AND_MONTH.fullmatch(cell.strip())):
        separator = re.sub(r"\w", "", match[1])[0]
        return f"{match[1]}{separator}{year}{match[2] or ''}"
    return cell


def date_from_parts(day: Any, month: Any, year: Any) -> str:
    """As text, so that a date that does not exist is reported like any other."""
    if not as_text(day).rstrip(".").isdecimal():
        return as_text(day)
    month_number = month_named(as_text(month)) or as_text(month)
    return f"{as_text(year)}-{month_number}-{as_text(day).rstrip('.')}"


def has_clock(cell: Any) -> bool:
    """Whether a date also gives a time of day. A workbook gives midnight as a bare date."""
    if isinstance(cell, date):
        return isinstance(cell, datetime) and cell.time() != time()
    text = as_text(cell)
    if SERIAL.fullmatch(text):
        return bool(re.search(r"[.,]0*[1-9]", text))
    return bool(
        UNIX_TIME.fullmatch(text)
        or re.search(r"[0-9][:h][0-9]{2}|[0-9]{4} [0-9]{2}\.?[0-9]{2}", text)
    )


def tells_time(cell: Any) -> bool:
    """A database writes a bare date with the time 00:00:00."""
    return has_clock(cell) and not re.search(r"[ T]0?0:00(:00([.,]0+)?)?$", as_text(cell))


def is_clock(cell: Any) -> bool:
    """Whether it is written as a time, and not as a number that could be one."""
    return isinstance(cell, time | timedelta) or bool(
        re.fullmatch(r"(?i)[0-9]{1,2}[:h][0-9]{2}[-+:0-9a-z ]{0,10}", as_text(cell))
    )


def port_word(text: str) -> str:
    """Empty for a position or "at sea". Of a name in two scripts, the Latin one."""
    if NO_PORT.fullmatch(squeezed(text)) or len(re.findall(r"[0-9]", text)) > 3 or "°" in text:
        return ""
    latin = " ".join(re.sub(r"[^\x20-\u024f]", " ", text).split()).strip("/()- ")
    return (
        latin
        if len(latin) > 2 and not text.isascii() and latin != text and latin.isascii()
        else text
    )


def ends_of_route(text: str) -> tuple[str, str] | None:
    ends = ROUTE.split(text)
    return (ends[0].strip(), ends[1].strip()) if len(ends) == 2 else None
