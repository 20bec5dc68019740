"""More fuel than the ship can have burnt. On a clean fuel, it would earn a surplus."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from fueleu.rules.checks.habits import FEWEST_ENTRIES, PROPELLER_LAW
from fueleu.rules.checks.logbook import WHOLE_SHIP, Logbook, Row, State, oil_burnt_t
from fueleu.rules.figures import moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import LogEntry

HIGH_QUANTILE = 0.7
HEAVY_WEATHER = 1.7
SMALLEST_PART = 0.003


def fuel_above_history(book: Logbook) -> Iterator[Finding]:
    measured = [row for row in book.rows if row.is_measured]
    sailing = [row for row in measured if row.state is State.SAILING and row.oil_t[WHOLE_SHIP]]
    if len(sailing) < FEWEST_ENTRIES:
        return
    high = int(HIGH_QUANTILE * len(sailing))
    high_rate = sorted(row.oil_t[WHOLE_SHIP] / row.hours for row in sailing)[high]
    high_knots = sorted(row.knots for row in sailing)[high]

    def high_t(row: Row) -> float:
        return high_rate * row.hours * max(row.knots / high_knots, 1) ** PROPELLER_LAW

    rows = [row for row in sailing if row.oil_t[WHOLE_SHIP] > HEAVY_WEATHER * high_t(row)]
    burnt_t, usual_t = oil_burnt_t(rows), sum(map(high_t, rows))
    if burnt_t - usual_t <= SMALLEST_PART * oil_burnt_t(measured):
        return
    parts = {row.entry.id: Decimal(f"{high_t(row) / row.oil_t[WHOLE_SHIP]:.6f}") for row in rows}
    entries = tuple(_scaled(entry, parts.get(entry.id)) for entry in book.records.entries)
    yield Finding(
        "fuel-above-history",
        Severity.WARNING,
        f"Between {moment(rows[0].entry.start)} and {moment(rows[-1].entry.end)}, the ship burnt "
        f"{burnt_t:,.1f} t as oil in {sum(row.hours for row in rows):,.0f} hours under way, where "
        f"the rest of the year gives about {usual_t:,.1f} t. Check that no fuel is counted twice.",
        book.stakes.if_records_were(replace(book.records, entries=entries))
        if book.stakes
        else None,
        f"entry/{rows[0].entry.id}",
    )


def _scaled(entry: LogEntry, part: Decimal | None) -> LogEntry:
    if part is None:
        return entry
    lines = (
        replace(line, tonnes=line.tonnes * part, ice_tonnes=line.ice_tonnes * part)
        for line in entry.lines
    )
    return replace(entry, lines=tuple(lines))
