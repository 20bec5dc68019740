"""What a consumer usually burns, and the runs of entries that fall short of it.

Everything rests on medians and quantiles, so that the faulty entries do not set the standard.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from fueleu.rules.checks.logbook import Row

FEWEST_ENTRIES = 5
PROPELLER_LAW = 3  # Power goes with the cube of the speed.
SPEED_NOISE = 0.05  # What current and weather do to the speed at the same power.
SAME_SPEED = 0.02
SIGMAS = 4
LASTING_PART = 0.3  # Of the variance: draught and weather last, and do not average out in a run.
SCATTER_OF_A_SHORT_LOG = 0.5  # Divided by the number of entries.
LEAST_MARGIN = 0.08
ONE_SIGMA_BELOW = 0.16
LONGEST_PAUSE_IN_A_RUN = 5


@dataclass(frozen=True, slots=True)
class Curve:
    """Tonnes of oil an hour. In port it is flat."""

    rate: float
    knots: float = 0.0
    exponent: float = 0.0
    fastest_knots: float = math.inf

    def at(self, knots: float) -> float:
        """Below the usual speed it falls as fast as it can. Beyond the fastest, it rises."""
        if not self.knots:
            return self.rate
        fitted = (min(knots, self.fastest_knots) / self.knots) ** self.exponent
        if knots < self.knots:
            slowed = (knots / self.knots / (1 - SAME_SPEED)) ** PROPELLER_LAW
            return self.rate * min(fitted, slowed)
        return self.rate * fitted * max(knots / self.fastest_knots, 1) ** PROPELLER_LAW


@dataclass(frozen=True, slots=True)
class Habit:
    curve: Curve
    scatter: float
    """The standard deviation of an entry's logarithm."""
    entry_hours: float

    def expected_t(self, row: Row) -> float:
        return self.curve.at(row.knots) * row.hours

    def lowest_part(self, entries: float) -> float:
        """Of the expected fuel, the least that so many sound entries in a row would show."""
        noise = self.scatter * math.sqrt(LASTING_PART + (1 - LASTING_PART) / entries)
        return math.exp(-max(SIGMAS * noise, LEAST_MARGIN))

    def is_short(self, rows: Sequence[Row], role: str) -> bool:
        entries = min(len(rows), sum(row.hours for row in rows) / self.entry_hours)
        burnt_t = sum(row.oil_t.get(role, 0) for row in rows)
        return burnt_t < self.lowest_part(entries) * sum(map(self.expected_t, rows))

    def short_runs(self, rows: Sequence[Row], role: str) -> Iterator[Sequence[Row]]:
        part = self.lowest_part(math.inf)
        lacking = [part * self.expected_t(row) - row.oil_t.get(role, 0) for row in rows]
        for first, last in _rising_stretches(lacking):
            run = rows[first : last + 1]
            if self.is_short(run, role) or any(self.is_short([row], role) for row in run):
                yield run


def habit_in_port(rows: Sequence[Row], role: str) -> Habit | None:
    history = _telling(rows, role)
    if len(history) < FEWEST_ENTRIES:
        return None
    curve = Curve(median(row.oil_t[role] / row.hours for row in history))
    return _habit(curve, history, role, propels=False)


def habit_at_sea(rows: Sequence[Row], role: str, *, propels: bool) -> Habit | None:
    history = sorted(_telling(rows, role), key=lambda row: row.knots)
    fast_knots = history[int(0.9 * len(history))].knots if history else 0
    # A much slower entry was probably spent partly at anchor.
    history = [row for row in history if row.knots > fast_knots / 2]
    if len(history) < FEWEST_ENTRIES:
        return None
    knots = history[len(history) // 2].knots
    exponent = _exponent(history, role) if propels else 0
    rate = median(r.oil_t[role] / r.hours * (knots / r.knots) ** exponent for r in history)
    fastest_knots = fast_knots * (1 + SPEED_NOISE) if propels else math.inf
    return _habit(Curve(rate, knots, exponent, fastest_knots), history, role, propels=propels)


def _telling(rows: Sequence[Row], role: str) -> list[Row]:
    """Rounding and manoeuvres blur an entry that is much shorter than the others."""
    burning = [row for row in rows if row.oil_t.get(role)]
    shortest_hours = median(row.hours for row in burning) / 4 if burning else 0
    return [row for row in burning if row.hours >= shortest_hours]


def _exponent(by_speed: Sequence[Row], role: str) -> float:
    """Tukey's resistant line, through the slowest third and the fastest."""
    third = len(by_speed) // 3
    slow, fast = by_speed[:third], by_speed[-third:]
    speeds = [median(row.knots for row in rows) for rows in (slow, fast)]
    rates = [median(row.oil_t[role] / row.hours for row in rows) for rows in (slow, fast)]
    if speeds[1] < speeds[0] * (1 + SPEED_NOISE):
        return 0
    return min(max(math.log(rates[1] / rates[0], speeds[1] / speeds[0]), 0), PROPELLER_LAW)


def _habit(curve: Curve, history: Sequence[Row], role: str, *, propels: bool) -> Habit:
    def fitted(row: Row) -> float:
        return curve.rate * (row.knots / curve.knots) ** curve.exponent if propels else curve.rate

    errors = sorted(math.log(row.oil_t[role] / row.hours / fitted(row)) for row in history)
    outer = int(ONE_SIGMA_BELOW * len(errors))
    below, above = -errors[outer], errors[-1 - outer]
    # Generators and boilers run in steps. Propulsion scatters both ways, so a low side that is
    # much the wider is made of the very entries that are sought.
    scatter = min(max(below, above), 2 * min(below, above)) if propels else max(below, above)
    scatter += SCATTER_OF_A_SHORT_LOG / len(errors)
    return Habit(curve, scatter, median(row.hours for row in history))


def _rising_stretches(values: Sequence[float]) -> Iterator[tuple[int, int]]:
    """The first and last index of each stretch over which the running sum climbs to a peak."""
    first = 0
    while first < len(values):
        last = first
        if values[first] > 0:
            running = peak = 0.0
            for index in range(first, len(values)):
                running += values[index]
                if running > peak:
                    peak, last = running, index
                if running <= 0 or index - last > LONGEST_PAUSE_IN_A_RUN:
                    break
            yield first, last
        first = last + 1
