"""What a consumer usually burns, and the runs of entries that fall short of it.

Everything rests on medians and quantiles, so that the faulty entries do not set the standard.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from statistics import fmean, median

from fueleu.rules.checks.logbook import Row

FEWEST_ENTRIES = 5
PROPELLER_LAW = 3  # Power goes with the cube of the speed.
SPEED_NOISE = 0.05  # What current and weather do to the speed at the same power.
SAME_SPEED = 0.02
STEADY = 0.7  # Of a high speed. A slower entry was probably spent partly at anchor.
LEAST_PART_IN_BALLAST = 0.65
SIGMAS = 4
# Of the variance. Draught and weather last for a voyage, and fouling, half of it, for a season.
LASTING_PART, ENTRIES_OF_A_VOYAGE = 0.3, 15
SCATTER_OF_A_SHORT_LOG = 0.5  # Divided by the number of entries.
SCATTER_OF_A_SECOND_GENERATOR = 0.25
LEAST_MARGIN = 0.08
ONE_SIGMA_BELOW = 0.16
LONGEST_PAUSE_IN_A_RUN = 5
DEEP_DIP, LONG_DIP = 0.35, 0.12
LARGEST_SEASONAL_STEP = 0.16  # What a cleaned hull or a calm summer can save.
LOW_SEASON_PARTS = 0.05, 0.75  # The least and the most of a log that is tried as one fault.


@dataclass(frozen=True, slots=True)
class Curve:
    """Tonnes of oil an hour. In port it is flat."""

    rate: float
    knots: float = 0.0
    exponent: float = 0.0
    fastest_knots: float = math.inf
    part_in_ballast: float = 1.0

    def fitted(self, row: Row) -> float:
        rate = self.rate * self.part_in_ballast if row.is_in_ballast else self.rate
        if not self.exponent:
            return rate
        return rate * (min(row.knots, self.fastest_knots) / self.knots) ** self.exponent

    def at(self, row: Row) -> float:
        """Below the usual speed it falls as fast as it can. Beyond the fastest, it rises."""
        if row.knots > self.fastest_knots:
            return self.fitted(row) * (row.knots / self.fastest_knots) ** PROPELLER_LAW
        if row.knots < (1 - SAME_SPEED) * self.knots:
            return self.fitted(row) * min(
                (row.knots / self.knots) ** (PROPELLER_LAW - self.exponent)
                / (1 - SAME_SPEED) ** PROPELLER_LAW,
                1,
            )
        return self.fitted(row)


@dataclass(frozen=True, slots=True)
class Habit:
    curve: Curve
    scatter: float
    """The standard deviation of an entry's logarithm."""
    entry_hours: float

    def expected_t(self, row: Row) -> float:
        return self.curve.at(row) * row.hours

    def lowest_part(self, entries: float) -> float:
        """Of the expected fuel, the least that so many sound entries in a row would show."""
        lasting = LASTING_PART / min(max(entries / ENTRIES_OF_A_VOYAGE, 1), 2)
        noise = self.scatter * math.sqrt(lasting + (1 - LASTING_PART) / entries)
        return math.exp(-max(SIGMAS * noise, LEAST_MARGIN))

    def is_short(self, rows: Sequence[Row], role: str) -> bool:
        entries = min(len(rows), sum(row.hours for row in rows) / self.entry_hours)
        burnt_t = sum(row.oil_t.get(role, 0) for row in rows)
        return burnt_t < self.lowest_part(entries) * sum(map(self.expected_t, rows))

    def short_runs(self, rows: Sequence[Row], role: str) -> Iterator[Sequence[Row]]:
        part = self.lowest_part(1.5 * ENTRIES_OF_A_VOYAGE)
        lacking = [part * self.expected_t(row) - row.oil_t.get(role, 0) for row in rows]
        for first, last in _rising_stretches(lacking):
            run = rows[first : last + 1]
            if self.is_short(run, role) or any(self.is_short([row], role) for row in run):
                yield run


def low_season(habit: Habit, rows: Sequence[Row], role: str) -> tuple[list[Row], float]:
    """Weeks at sea that lie a step below the rest, and the rest's rate over theirs.

    Medians over weeks are steady, so this finds a step too small for `Habit.short_runs`.
    """
    rows = _telling(rows, role)
    errors = [math.log(row.oil_t[role] / row.hours / habit.curve.fitted(row)) for row in rows]
    season = _lowest_season(errors) if rows else slice(0, 0)
    low, rest = rows[season], [*rows[: season.start], *rows[season.stop :]]
    if min(len(low), len(rest)) < 2 * ENTRIES_OF_A_VOYAGE:
        return [], 1
    step = median([*errors[: season.start], *errors[season.stop :]]) - median(errors[season])
    slower = math.log(median(row.knots for row in rest) / median(row.knots for row in low))
    step -= (PROPELLER_LAW - habit.curve.exponent) * max(slower - SAME_SPEED, 0)
    return (low, math.exp(step)) if step > LARGEST_SEASONAL_STEP else ([], 1)


def habit_in_port(rows: Sequence[Row], role: str) -> Habit | None:
    def flat(history: Sequence[Row]) -> Curve:
        return Curve(median(row.oil_t[role] / row.hours for row in history))

    return _habit(_telling(rows, role), role, flat)


def habit_at_sea(rows: Sequence[Row], role: str, *, propels: bool) -> Habit | None:
    history = _telling(rows, role)
    fast_knots = sorted(row.knots for row in history)[int(0.9 * len(history))] if history else 0

    def by_speed(history: Sequence[Row]) -> Curve:
        ordered = sorted(history, key=attrgetter("knots"))
        curve = Curve(1, ordered[len(ordered) // 2].knots)
        if propels:
            fastest_knots = fast_knots * (1 + SPEED_NOISE)
            curve = replace(curve, exponent=_exponent(ordered, role), fastest_knots=fastest_knots)
        laden: list[float] = []
        light: list[float] = []
        for row in history:
            rate = row.oil_t[role] / row.hours / curve.fitted(row)
            (light if propels and row.is_in_ballast else laden).append(rate)
        if min(len(laden), len(light)) < FEWEST_ENTRIES:
            return replace(curve, rate=median(laden + light))
        part = max(median(light) / median(laden), LEAST_PART_IN_BALLAST)
        return replace(curve, rate=median(laden), part_in_ballast=part)

    return _habit([row for row in history if row.knots > STEADY * fast_knots], role, by_speed)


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


def _habit(history: list[Row], role: str, fit: Callable[[Sequence[Row]], Curve]) -> Habit | None:
    """A widespread fault would pass for a habit, so the history is also tried without it."""

    def habit_of(rows: Sequence[Row]) -> tuple[Habit, list[float]]:
        curve = fit(rows)
        errors = [math.log(row.oil_t[role] / row.hours / curve.fitted(row)) for row in rows]
        ordered, outer = sorted(errors), int(ONE_SIGMA_BELOW * len(rows))
        # In port, generators and boilers run in steps, and a step up today is a step down tomorrow.
        scatter = -ordered[outer] if curve.knots else max(-ordered[outer], ordered[-1 - outer])
        scatter += SCATTER_OF_A_SHORT_LOG / len(rows)
        return Habit(curve, scatter, median(row.hours for row in rows)), errors

    if len(history) < FEWEST_ENTRIES:
        return None
    habit, errors = habit_of(history)
    least_scatter = 0 if habit.curve.knots else SCATTER_OF_A_SECOND_GENERATOR
    season = set(range(len(history))[_lowest_season(errors)])
    dips = _dips(errors) if habit.curve.knots else set()  # In port, a dip is a day without pumps.
    trials = [dips | season, dips, season] if dips and season else [dips or season]
    for suspects in filter(None, trials):
        rest = [row for index, row in enumerate(history) if index not in suspects]
        if len(rest) >= FEWEST_ENTRIES:
            without_them, _ = habit_of(rest)
            judge = replace(without_them, scatter=max(without_them.scatter, least_scatter))
            if judge.is_short([history[index] for index in suspects], role):
                return without_them
    return habit


def _dips(errors: Sequence[float]) -> set[int]:
    """The entries that are very low, or low for a while. Empty if they are too few to mislead."""
    dips = {index for index, error in enumerate(errors) if error < -DEEP_DIP}
    for first, last in _rising_stretches([-error - LONG_DIP for error in errors]):
        if last - first + 1 >= FEWEST_ENTRIES:
            dips.update(range(first, last + 1))
    return dips if len(dips) >= LOW_SEASON_PARTS[0] * len(errors) else set()


def _lowest_season(errors: Sequence[float]) -> slice:
    """The stretch that lies furthest below the mean. Empty unless it is long and well below."""
    mean, first, running, deepest, season = fmean(errors), 0, 0.0, 0.0, slice(0, 0)
    for index, error in enumerate(errors):
        running += mean - error
        if running <= 0:
            first, running = index + 1, 0.0
        elif running > deepest:
            deepest, season = running, slice(first, index + 1)
    length, (least, most) = season.stop - season.start, LOW_SEASON_PARTS
    part = length / len(errors)
    is_telling = least <= part <= most and deepest > LEAST_MARGIN * length * (1 - part)
    return season if is_telling else slice(0, 0)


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
