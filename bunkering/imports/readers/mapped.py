"""Any other spreadsheet of reports, read as its mapping says."""

import re
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from bunkering.imports.drafts import Drafts, EntryDraft, LineDraft
from bunkering.imports.mapping import FUEL, UNITS, ZONE, Mapping, headings_of, may_be_fuel
from bunkering.imports.problems import Source
from bunkering.imports.readers import ovd_log
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import Layout, Row, Table
from bunkering.imports.words import read_fuel
from fueleu.rules.figures import ONE, rounded

OFFSET = re.compile(r"(?:.*(?:gmt|utc) ?)?([-+]? ?[0-9]{1,2}(?:[.,][0-9]+)?)(?::([0-9]{2}))?")
WIDEST_OFFSET = 14


def read(sheet: Sheet, mapping: Mapping, source: Source, options: Options, drafts: Drafts) -> None:
    headings = headings_of(sheet, mapping.first_heading_row, mapping.first_data_row)
    keys = [
        column.meaning if column.meaning not in ("", FUEL) else f"column{position}"
        for position, column in enumerate(mapping.columns)
    ]
    table = _table(sheet, mapping, keys, headings, source, options)
    unread = [
        f'"{heading}"'
        for position, (heading, column) in enumerate(zip(headings, mapping.columns, strict=False))
        if not column.meaning and may_be_fuel(heading) and table.has_values(keys[position])
        if not any(other.fuel == str(position) for other in mapping.columns)
    ]
    if unread:
        source.warn(f"These columns look like fuel and are left out: {', '.join(unread)}.")
    factors = {
        key: UNITS.get(column.meaning, {}).get(column.unit, ONE)
        for key, column in zip(keys, mapping.columns, strict=True)
    }
    for row in table.rows():
        imo = drafts.resolver.imo(row) if mapping.has("imo") else mapping.imo
        local = row.need("dateutc", row.moment("dateutc", "timeutc"))
        if not (imo and local):
            continue
        entry = EntryDraft(row.origin, local - _offset(row, mapping.zone))
        for name, key in ovd_log.QUANTITIES.items():
            setattr(entry, name, _quantity(row, key, factors))
        for key, column in zip(keys, mapping.columns, strict=True):
            if column.meaning == FUEL and (mass_t := _quantity(row, key, factors)):
                fuel = (
                    read_fuel(row, keys[int(column.fuel)])
                    if column.fuel.isdecimal()
                    else column.fuel
                )
                entry.lines.append(LineDraft(key, column.role, mass_t, fuel))
        if movement := ovd_log.movement_of(row, entry, drafts.resolver):
            entry.movements = (movement,)
        if row.ok:
            drafts.ship(imo, row.origin).entries.append(entry)


def _table(
    sheet: Sheet,
    mapping: Mapping,
    keys: list[str],
    headings: list[str],
    source: Source,
    options: Options,
) -> Table:
    """The keys stand in for the headings, and the errors name the headings."""
    header_row = mapping.first_data_row - 1
    rows = [*sheet.rows[:header_row], keys, *sheet.rows[mapping.first_data_row :]]
    table = Table(replace(sheet, rows=rows), header_row, Layout("", ()), source, options)
    names = dict(zip(keys, headings, strict=False))
    names |= {name: names.get(key, "") for name, key in ovd_log.LAYOUT.fields.items()}
    table.source = replace(source, headings=names)
    return table


def _quantity(row: Row, key: str, factors: dict[str, Decimal]) -> Decimal | None:
    value = row.number(key)
    return value and rounded(value * factors[key], 6)


def _offset(row: Row, zone: str) -> timedelta:
    text = (row.need(ZONE, row.text(ZONE)) or "0").lower() if zone == ZONE else zone
    if text in ("utc", "gmt", "z"):
        return timedelta()
    if match := OFFSET.fullmatch(text):
        ahead = float(match[1].replace(" ", "").replace(",", "."))
        ahead += int(match[2] or 0) / (-60 if match[1].startswith("-") else 60)
        if abs(ahead) <= WIDEST_OFFSET:
            return timedelta(hours=ahead)
    row.error(ZONE, f'"{text}" is not a number of hours ahead of UTC.')
    return timedelta()
