"""Mapped bunker sheets, shore power logs and ship lists."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from bunkering.imports.drafts import Draft, Drafts
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.grid import is_total_label
from bunkering.imports.mapping.model import Column, Meaning
from bunkering.imports.problems import Origin
from bunkering.imports.readers import ship_list
from bunkering.imports.readers.mapped.amounts import amounts_of
from bunkering.imports.readers.mapped.data_rows import DataRows
from bunkering.imports.readers.mapped.fuels import FuelReader
from bunkering.imports.readers.mapped.reports import Report, reports_by_ship, stated_hours
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.readers.ovd_bunkers import given, per_gram
from bunkering.imports.table import Row, as_text
from bunkering.imports.words import NONE, same_kind, split_blend
from fueleu.rules.figures import ZERO, total
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.rulesets import rule_set

M = Meaning
LONGEST_CONNECTION_H = 24 * 366
ISO_GRADE = re.compile(r"\b(RM[A-K] ?[0-9]{2,3}|DM[XAZB])\b")


def read_notes(sheet: MappedSheet, drafts: Drafts) -> None:
    rows, fuels = DataRows(sheet), FuelReader(sheet)
    for imo, reports in reports_by_ship(rows).items():
        deliveries: dict[str, list[tuple[Draft, list[Draft]]]] = {}
        seen: dict[tuple[str, ...], int] = {}
        for report in reports:
            row = report.row
            first = seen.setdefault(tuple(map(as_text, row.cells)), row.origin.row)
            found = list(_deliveries(report, sheet, fuels)) if first == row.origin.row else []
            if row.ok and not found:
                is_copy = first != row.origin.row
                rows.pass_over(
                    row, f"A copy of row {first}." if is_copy else "It has no fuel delivered."
                )
            for head, parts in found if row.ok else ():
                deliveries.setdefault(head.values["number"].casefold(), []).append((head, parts))
        if deliveries:
            ship = drafts.ship(imo, reports[0].row.origin)
            ship.notes += [note for same in deliveries.values() for note in _notes_of(same)]


def _deliveries(
    report: Report, sheet: MappedSheet, fuels: FuelReader
) -> Iterator[tuple[Draft, list[Draft]]]:
    row = report.row
    share = row.number(M.BIO_SHARE) or ZERO
    for key, column in sheet.of(M.DELIVERED):
        if not (amount := sheet.amount(row, key, column)):
            continue
        fuel = fuels.fuel(row, column, round(share * 100 if share < 1 else share))
        if fuel == NONE:
            row.origin.pass_over(amount, f'Only its "{row.table.heading(key)}", which is no fuel.')
        elif amount < 0:
            row.error(
                key, "A negative mass is de-bunkering. Record it on its delivery note's page."
            )
        elif fuel:
            masses = split_blend(fuel, fuels.tonnes(row, key, column, amount, fuel))
            parts = [
                Draft(row.origin, _component(row, *part, is_a_blend=len(masses) > 1))
                for part in masses
            ]
            if column.fuel.isdecimal():
                _keep_iso_grade(row.text(sheet.keys[int(column.fuel)]), parts[0])
            yield Draft(row.origin, _note(report, sheet, fuels, column, fuel)), parts


def _keep_iso_grade(word: str, part: Draft) -> None:
    if (grade := ISO_GRADE.search(word.upper())) and is_fossil(part.values["fuel"], rule_set()):
        by_sulphur = [fuel for fuel in cues_of([word]).grades if same_kind(fuel) != fuel]
        part.values |= {"grade": grade[0], "fuel": [*by_sulphur, part.values["fuel"]][0]}


def _note(
    report: Report, sheet: MappedSheet, fuels: FuelReader, column: Column, fuel: str
) -> dict[str, Any]:
    row = report.row
    if not (number := fuels.note(row, column)[1]):
        number = f"{report.end:%Y-%m-%d} {fuel.split()[0].upper()}"
        sheet.source.warn("A delivery with no note number is named by its day and its fuel.")
    port = sheet.resolver.port(row, M.PORT, only_if_clear=True)
    if not port and (named := row.text(M.PORT)):
        row.origin.warn(M.PORT, f'"{named}" is not one known port, so it is left empty.')
    has_density = any(row.text(key) for key, _ in sheet.of(M.DENSITY))
    values = {
        "number": number,
        "delivered_at": report.end,
        "port": port,
        "supplier": row.text(M.SUPPLIER),
        "density_kg_m3": fuels.density(row, column, fuel) if has_density else None,
        "sulphur_percent": row.number(M.SULPHUR),
    }
    return given(values)


def _component(row: Row, fuel: str, mass_t: Decimal, *, is_a_blend: bool) -> dict[str, Any]:
    values: dict[str, Any] = {"fuel": fuel, "mass_t": mass_t}
    if not is_fossil(fuel, rule_set()):
        values["e"], values["certificate"] = (
            row.number(M.INTENSITY) or None,
            row.text(M.CERTIFICATE),
        )
        highest_e = rule_set().certification.biofuel_thresholds[0].highest_e
        if is_a_blend and (values["e"] or 0) > highest_e:
            row.error(
                M.INTENSITY,
                "This is too high for a biofuel. If it is the whole blend's, give the "
                "biofuel's own.",
            )
        # A blend's calorific value is that of the whole, and not of this part.
        values["lcv"] = None if is_a_blend else per_gram(row.number(M.CALORIFIC))
    return given(values)


def _notes_of(deliveries: list[tuple[Draft, list[Draft]]]) -> list[Draft]:
    """Rows with one number make one note, unless they are separate fossil fuels and no blend."""
    parts = [part for _, own in deliveries for part in own]
    fuels = {part.values["fuel"] for part in parts}
    first = deliveries[0][0]
    if len(fuels) == 1 or not all(is_fossil(fuel, rule_set()) for fuel in fuels):
        if len({head.values["delivered_at"].date() for head, _ in deliveries}) > 1:
            deliveries[-1][0].origin.warn(
                "number", f"{first.origin} has this number too, so they make one note."
            )
        return [Draft(first.origin, first.values, parts)]
    first.origin.source.warn(
        "Where one number stands for several fossil fuels, each gets a note of its own."
    )
    notes: dict[str, Draft] = {}
    for head, own in deliveries:
        number = f"{head.values['number']} {own[0].values['fuel'].upper()}"
        notes.setdefault(number, Draft(head.origin, head.values | {"number": number})).parts += own
    return list(notes.values())


def read_connections(sheet: MappedSheet, drafts: Drafts) -> None:
    rows = DataRows(sheet)
    for imo, reports in reports_by_ship(rows).items():
        columns = [
            amounts_of(sheet, key, one, imo, reports) for key, one in sheet.of(M.SHORE_POWER)
        ]
        for n, report in enumerate(reports):
            row = report.row
            energy_kwh = total(amounts[n] or ZERO for amounts in columns) or _metered(row, sheet)
            values = {
                "number": next((row.text(key) for key, _ in sheet.of(M.NOTE)), ""),
                "start": report.start or report.end,
                "end": _disconnected(report),
                "energy_kwh": energy_kwh,
                "port": sheet.resolver.port(row, M.PORT),
                "terminal": row.text(M.TERMINAL),
                "supplier": row.text(M.SUPPLIER),
            }
            if row.ok and energy_kwh:
                drafts.ship(imo, row.origin).connections.append(Draft(row.origin, given(values)))
            elif row.ok:
                rows.pass_over(row, "It has no energy.")


def _disconnected(report: Report) -> datetime | None:
    if report.start and report.start != report.end:
        return report.end
    connected_h = stated_hours(report.row)
    return (
        report.end + timedelta(minutes=round(connected_h * 60))
        if connected_h and connected_h < LONGEST_CONNECTION_H
        else None
    )


def _metered(row: Row, sheet: MappedSheet) -> Decimal | None:
    readings = [
        sheet.amount(row, *pair) for one in (M.METER_START, M.METER_END) for pair in sheet.of(one)
    ]
    if len(readings) != 2 or readings[0] is None or readings[1] is None:
        return None
    return readings[1] - readings[0]


def read_ships(sheet: MappedSheet, drafts: Drafts) -> None:
    ship_list.read_ships(_rows_of_ships(sheet), drafts)


def _rows_of_ships(sheet: MappedSheet) -> Iterator[Row]:
    table = sheet.table
    for number, cells in enumerate(table.sheet.rows[table.first_row :], table.first_row + 1):
        row = Row(table, Origin(table.source, number), cells)
        texts = [text for text in map(as_text, cells) if text]
        has_number = sum(map(str.isdigit, as_text(row.raw(M.IMO)))) > 4
        is_remark = len(texts) < 3 or any(map(is_total_label, texts)) or cells in sheet.heading_rows
        if has_number or not is_remark:
            yield row
        elif texts:
            table.pass_over(row.origin, None, f'A total or a remark: "{texts[0][:60]}".')
