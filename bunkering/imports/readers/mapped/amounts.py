"""Each row's own amount, from a column that holds it, a running total or a stock."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from bunkering.imports.mapping.model import Basis, Column, Meaning
from bunkering.imports.readers.mapped.reports import Report
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.words import same_kind
from fueleu.rules.figures import ZERO, plain, total

Amounts = list[Decimal | None]


def amounts_of(
    sheet: MappedSheet, key: str, column: Column, imo: str, reports: Sequence[Report]
) -> Amounts:
    """The reports are one ship's, in order of time."""
    figures = [sheet.amount(report.row, key, column) for report in reports]
    if column.basis == Basis.NEGATIVE:
        return [figure and -figure for figure in figures]
    if column.basis not in (Basis.RUNNING, Basis.STOCK):
        return figures
    # Where each fuel has a row of its own, each has readings of its own.
    grade = sheet.keys[int(column.fuel)] if column.fuel.isdecimal() else ""
    is_by_fuel = len({report.end for report in reports}) < 0.75 * len(reports)
    tracks: dict[tuple[str, str], list[int]] = {}
    for n, report in enumerate(reports):
        if figures[n] is not None and (figures[n] or column.basis == Basis.STOCK):
            track = report.row.text(grade) if is_by_fuel else "", report.row.text(Meaning.CONSUMER)
            tracks.setdefault(track, []).append(n)
    amounts: Amounts = [None if figure is None or figure else ZERO for figure in figures]
    for track, indexes in tracks.items():
        own = [reports[n] for n in indexes]
        readings = [figures[n] or ZERO for n in indexes]
        # A sheet for each month goes on from the month before.
        place = imo, sheet.source.headings[key], *track
        before = sheet.resolver.readings.get(place)
        earlier = before[1] if before and before[0] <= own[0].end else None
        sheet.resolver.readings[place] = own[-1].end, readings[-1]
        if column.basis == Basis.STOCK:
            found = _falls(sheet, key, column, own, readings, earlier)
        else:
            found = _rises(key, own, readings, earlier)
        for n, amount in zip(indexes, found, strict=True):
            amounts[n] = amount
    return amounts


def _rises(
    key: str, reports: list[Report], readings: list[Decimal], earlier: Decimal | None
) -> Amounts:
    """A reading that is no larger than a usual rise starts from zero."""
    largest = max((b - a for a, b in pairwise(readings)), default=ZERO)
    amounts: Amounts = []
    for report, reading in zip(reports, readings, strict=True):
        if earlier is not None and reading >= earlier:
            amounts.append(reading - earlier)
        elif reading <= largest * Decimal("1.5"):
            amounts.append(reading)
        elif earlier is None:
            report.row.origin.warn(key, "This first reading only marks where the count begins.")
            amounts.append(None)
        else:
            report.row.error(
                key, f"It falls from {plain(earlier)} to {plain(reading)}, but can only rise."
            )
            amounts.append(None)
        earlier = reading
    return amounts


def _falls(
    sheet: MappedSheet,
    key: str,
    column: Column,
    reports: list[Report],
    stocks: list[Decimal],
    earlier: Decimal | None,
) -> Amounts:
    deliveries = [
        pair
        for pair in sheet.of(Meaning.DELIVERED)
        if same_kind(pair[1].fuel) == same_kind(column.fuel)
    ]
    amounts: Amounts = []
    for report, stock in zip(reports, stocks, strict=True):
        delivered = total(sheet.amount(report.row, *pair) or ZERO for pair in deliveries)
        burnt = None if earlier is None else earlier + delivered - stock
        if burnt is None:
            report.row.origin.warn(key, "This first stock only marks where the count begins.")
        elif burnt < 0:
            message = (
                f"It rises by {plain(-burnt)} with no delivery, so the fuel burnt is not known."
            )
            report.row.error(key, message)
        amounts.append(burnt)
        earlier = stock
    return amounts
