"""Holds each consumer's fuel against what it burns in the rest of the year's log."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from statistics import median

from fueleu.rules.checks.habits import Habit, habit_at_sea, habit_in_port, low_season
from fueleu.rules.checks.logbook import UNSPLIT, WHOLE_SHIP, Logbook, Row, State, oil_burnt_t
from fueleu.rules.figures import moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.voyages.hours import FURTHEST_WITHOUT_FUEL_NM

MAIN_ENGINE, AUXILIARY_ENGINE, BOILER = "main-engine", "auxiliary-engine", "boiler"
AT_SEA, IN_PORT = "at that speed", "in port"
REGULAR = 0.9  # The part of its hours in which a consumer burns, if its silence is to be odd.
LOST_PERIODS = 3
SHORTEST_HISTORY = 0.2  # Of the hours, once the longest silences are set aside.
SMALLEST_PART, SMALLEST_T = 0.001, 0.5  # Less than this of the year's fuel is not worth a finding.
# Tonnes a day, over GT^(2/3) x knots^3. Cargo and passenger ships need 5e-6 or more.
LEAST_ADMIRALTY_RATE = 2e-6


@dataclass(frozen=True, slots=True)
class Shortfall:
    """A run of entries in which a consumer burns too little, or nothing."""

    role: str
    rows: tuple[Row, ...]
    expected_t: tuple[float, ...]
    is_silent: bool
    is_missing: bool = False
    """Whether the ship cannot have done without it."""

    @property
    def lacking_t(self) -> list[float]:
        pairs = zip(self.rows, self.expected_t, strict=True)
        return [expected_t - row.oil_t.get(self.role, 0) for row, expected_t in pairs]

    @property
    def in_scope_t(self) -> float:
        return sum(t * row.share for row, t in zip(self.rows, self.lacking_t, strict=True))


def fuel_against_history(book: Logbook) -> Iterator[Finding]:
    # An estimate is no history, and an entry with no fuel at all is a gap in the log.
    measured = [row for row in book.rows if row.entry.lines and not row.entry.estimate]
    sailing = [row for row in measured if row.state is State.SAILING]
    still = [row for row in measured if row.state in (State.IN_PORT, State.IDLE)]
    shortfalls = [*_shortfalls(sailing, book, at_sea=True), *_shortfalls(still, book, at_sea=False)]
    if _matter(shortfalls, book):
        yield from (_finding(one, book) for one in _joined(shortfalls, measured))
    if not book.has_other_propulsion:
        reported = {row.entry.id for one in shortfalls for row in one.rows}
        yield from _too_little_for_its_size(sailing, reported, book)


def _shortfalls(rows: Sequence[Row], book: Logbook, *, at_sea: bool) -> Iterator[Shortfall]:
    """Consumer by consumer, and then the whole ship for the entries that are left."""
    reported: set[int] = set()
    for role in sorted({role for row in rows for role in row.oil_t} - {WHOLE_SHIP, UNSPLIT}):
        series = _Series(role, rows, at_sea)
        for one in series.shortfalls():
            reported.update(row.entry.id for row in one.rows)
            is_vital = role == (MAIN_ENGINE if at_sea else AUXILIARY_ENGINE)
            is_missing = one.is_silent and is_vital and not book.has_other_propulsion
            yield replace(one, is_missing=is_missing and not series.others_made_up_for(one))
    yield from _Series(WHOLE_SHIP, rows, at_sea).shortfalls(besides=reported)


class _Series:
    """One consumer, either at sea or lying still."""

    def __init__(self, role: str, rows: Sequence[Row], at_sea: bool) -> None:
        self.role, self.at_sea = role, at_sea
        self.rows = [
            row
            for row in rows
            if (role == BOILER or not row.is_connected)
            and (role == WHOLE_SHIP or (UNSPLIT not in row.oil_t and row.oil_t[WHOLE_SHIP]))
        ]
        self.history = [row for row in self.rows if row.state is not State.IDLE]
        self.habit: Habit | None
        if at_sea:
            propels = sum(row.oil_t.get(role, 0) for row in self.rows) > oil_burnt_t(self.rows) / 2
            self.habit = habit_at_sea(self.history, role, propels=propels)
        else:
            self.habit = habit_in_port(self.history, role)

    def shortfalls(self, besides: set[int] | None = None) -> Iterator[Shortfall]:
        if not (habit := self.habit):
            return
        rows = [row for row in self.rows if row.entry.id not in (besides or ())]
        silences = list(self._silences(rows))
        if not (silences and self._is_regular()):
            silences = []
        burning = [row for row in rows if row.oil_t.get(self.role)]
        short_runs = list(habit.short_runs(burning, self.role))
        if self.at_sea and not short_runs:
            season, factor = low_season(habit, burning, self.role)
            if season:
                expected_t = tuple(row.oil_t[self.role] * factor for row in season)
                yield Shortfall(self.role, tuple(season), expected_t, is_silent=False)
        for runs, is_silent in ((silences, True), (short_runs, False)):
            for run in runs:
                one = Shortfall(self.role, tuple(run), tuple(map(habit.expected_t, run)), is_silent)
                if sum(one.lacking_t) >= SMALLEST_T:
                    yield one

    def others_made_up_for(self, silence: Shortfall) -> bool:
        others_rate = median(
            (row.oil_t[WHOLE_SHIP] - row.oil_t[self.role]) / row.hours
            for row in self.history
            if row.oil_t.get(self.role)
        )
        more_t = oil_burnt_t(silence.rows) - others_rate * sum(row.hours for row in silence.rows)
        return more_t > sum(silence.expected_t) / 2

    def _silences(self, rows: Sequence[Row]) -> Iterator[list[Row]]:
        runs = groupby(rows, key=lambda row: not row.oil_t.get(self.role))
        return (list(run) for is_silent, run in runs if is_silent)

    def _is_regular(self) -> bool:
        """The longest silences are set aside, because a column may have been lost for months."""
        if self.role == MAIN_ENGINE and self.at_sea:
            return True
        silent = sorted(sum(row.hours for row in run) for run in self._silences(self.history))
        hours = sum(row.hours for row in self.history)
        follows_the_cargo = self.role != AUXILIARY_ENGINE
        rest = hours - sum(silent[-(1 if follows_the_cargo else LOST_PERIODS) :])
        return rest >= SHORTEST_HISTORY * hours and hours - sum(silent) >= REGULAR * rest


def _matter(shortfalls: Sequence[Shortfall], book: Logbook) -> bool:
    in_scope_t = sum(row.oil_t[WHOLE_SHIP] * row.share for row in book.rows)
    return (
        any(one.is_missing for one in shortfalls)
        or sum(sum(one.lacking_t) for one in shortfalls) > SMALLEST_PART * book.oil_t
        or sum(one.in_scope_t for one in shortfalls) > SMALLEST_PART * in_scope_t
    )


def _joined(shortfalls: Sequence[Shortfall], log: Sequence[Row]) -> list[list[Shortfall]]:
    """Runs of one kind that overlap or follow each other are one fault, whatever the consumer."""
    places = {row.entry.id: index for index, row in enumerate(log)}
    faults: list[list[Shortfall]] = []
    reached = 0
    for one in sorted(shortfalls, key=lambda one: (one.is_silent, one.rows[0].entry.start)):
        first, last = places[one.rows[0].entry.id], places[one.rows[-1].entry.id]
        if faults and faults[-1][0].is_silent == one.is_silent and first <= reached + 1:
            faults[-1].append(one)
            reached = max(reached, last)
        else:
            faults.append([one])
            reached = last
    return sorted(faults, key=lambda fault: -sum(sum(one.lacking_t) for one in fault))


def _finding(fault: Sequence[Shortfall], book: Logbook) -> Finding:
    first = fault[0].rows[0].entry
    end = max(one.rows[-1].entry.end for one in fault)
    roles = sorted({one.role for one in fault} - {WHOLE_SHIP})
    who = " and ".join(f"the {role.replace('-', ' ')}" for role in roles) or "the ship"
    expected_t = sum(sum(one.expected_t) for one in fault)
    burnt_t = expected_t - sum(sum(one.lacking_t) for one in fault)
    places = {AT_SEA if one.rows[0].state is State.SAILING else IN_PORT for one in fault}
    where = " and ".join(sorted(places))
    span, usual = f"From {moment(first.start)} to {moment(end)}", f"{expected_t:,.1f} t"
    severity = Severity.WARNING
    if not fault[0].is_silent:
        code = "fuel-below-history"
        message = (
            f"{span}, {who} burnt {burnt_t:,.1f} t as oil, where the rest of the year gives "
            f"{usual} {where}. Check the fuel{' and the distance' if AT_SEA in places else ''}."
        )
    elif any(one.is_missing for one in fault):
        code, severity = "consumer-missing", Severity.BLOCKING
        otherwise = ", or record the shore power or the repair" if IN_PORT in places else ""
        message = (
            f"{span}, the log gives no fuel for {who}, which the ship cannot do without. The rest "
            f"of the year gives {usual} as oil {where}. Add it{otherwise}."
        )
    else:
        code = "consumer-silent"
        message = (
            f"{span}, {who} burnt nothing, where the rest of the year gives {usual} as oil "
            f"{where}. Check that no fuel is left out."
        )
    largest = max(fault, key=lambda one: one.in_scope_t)
    euros = book.euros_for(sum(one.in_scope_t for one in fault), largest.role)
    return Finding(code, severity, message, euros, f"entry/{first.id}")


def _too_little_for_its_size(
    sailing: Sequence[Row], reported: set[int], book: Logbook
) -> Iterator[Finding]:
    """For a log that is too short to be a history, or is wrong throughout."""
    size = book.records.gross_tonnage ** (2 / 3)

    def least_t(row: Row) -> float:
        return LEAST_ADMIRALTY_RATE * size * row.knots**3 * row.hours / 24

    def is_too_little(row: Row) -> bool:
        return row.entry.id not in reported and row.oil_t[WHOLE_SHIP] < least_t(row)

    for is_low, rows in groupby(sailing, key=is_too_little):
        run = list(rows)
        distance_nm = sum(row.distance_nm for row in run)
        if is_low and distance_nm > FURTHEST_WITHOUT_FUEL_NM:
            in_scope_t = sum((least_t(row) - row.oil_t[WHOLE_SHIP]) * row.share for row in run)
            yield Finding(
                "too-little-fuel",
                Severity.WARNING,
                f"From {moment(run[0].entry.start)} to {moment(run[-1].entry.end)}, the ship sails "
                f"{distance_nm:,.0f} nm on {oil_burnt_t(run):,.1f} t as oil. Any ship of its size "
                f"needs more than {sum(map(least_t, run)):,.1f} t at that speed. Check the fuel "
                "and the distance.",
                book.euros_for(in_scope_t),
                f"entry/{run[0].entry.id}",
            )
