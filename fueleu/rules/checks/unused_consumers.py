"""A column that is blank all year leaves no history, so it is held against what a ship needs."""

from collections.abc import Iterator, Sequence

from fueleu.rules.checks.fuel_history import AUXILIARY_ENGINE, BOILER, MAIN_ENGINE
from fueleu.rules.checks.logbook import UNSPLIT, WHOLE_SHIP, Logbook, Row, State
from fueleu.rules.figures import moment
from fueleu.rules.findings import Finding, Severity

LONGEST_BLACKOUT_HOURS = 120
# Tonnes a day, over GT^(1/2). A hotel load of 250 kW on 20,000 GT is about this.
LEAST_PORT_RATE = 0.009


def unused_consumers(book: Logbook) -> Iterator[Finding]:
    measured = [row for row in book.rows if row.entry.lines and not row.entry.estimate]
    in_port = [row for row in measured if row.state is State.IN_PORT and not row.is_connected]
    if _hours(in_port) > LONGEST_BLACKOUT_HOURS and not any(map(_makes_power, in_port)):
        yield _without_power(in_port, book)
    elif any(row.oil_t.get(MAIN_ENGINE) for row in measured):
        yield from _never_logged(measured, in_port)


def _hours(rows: Sequence[Row]) -> float:
    return sum(row.hours for row in rows)


def _makes_power(row: Row) -> bool:
    return row.oil_t[WHOLE_SHIP] > row.oil_t.get(BOILER, 0)


def _without_power(in_port: Sequence[Row], book: Logbook) -> Finding:
    """A stated 0 t is the operator's word. A blank beside the boiler's fuel is missing data."""
    is_blank = all(set(row.oil_t) == {WHOLE_SHIP, BOILER} for row in in_port)
    least_t_per_hour = LEAST_PORT_RATE * book.records.gross_tonnage**0.5 / 24
    in_scope_t = least_t_per_hour * sum(row.hours * row.share for row in in_port)
    return Finding(
        "no-power-in-port",
        Severity.BLOCKING if is_blank else Severity.WARNING,
        f"In all its {_hours(in_port):,.0f} hours in port from {moment(in_port[0].entry.start)}, "
        "the ship runs no engine and takes no shore power. Add the auxiliary engines' fuel, or "
        "record the shore power or technology that it lay on.",
        book.euros_for(in_scope_t, AUXILIARY_ENGINE),
        f"entry/{in_port[0].entry.id}",
    )


def _never_logged(measured: Sequence[Row], in_port: Sequence[Row]) -> Iterator[Finding]:
    """Sound ships do both of these, so they are put to the verifier as notes."""
    if _hours(in_port) <= LONGEST_BLACKOUT_HOURS or any(UNSPLIT in row.oil_t for row in measured):
        return
    sailing = [row for row in measured if row.state is State.SAILING]
    if _hours([row for row in sailing if AUXILIARY_ENGINE in row.oil_t]) < _hours(sailing) / 2:
        message = (
            "For most hours at sea the log has no fuel for the auxiliary engines. That is right "
            "only if a shaft generator gives the power then."
        )
        yield Finding("auxiliaries-unused-at-sea", Severity.INFO, message)
    if not any(BOILER in row.oil_t for row in measured):
        message = "The log has no fuel for a boiler. That is right only if none was fired."
        yield Finding("boiler-unused", Severity.INFO, message)
