"""What a column's figures say of themselves and of other columns. It knows nothing of headings.

A series has one figure for each row, in order of time, and None for an empty cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import median

Figures = Sequence[float | None]

FEWEST_STEPS_FOR_A_SHAPE = 6
SHARE_OF_ROWS_THAT_MUST_AGREE = 0.85
MOST_ROWS_SEARCHED, MOST_SUMS_TRIED = 60, 2000
NOISE = 1e-6


def present(figures: Figures) -> list[float]:
    return [figure for figure in figures if figure is not None]


def typical(figures: Figures) -> float:
    """The median of the figures that are not zero."""
    return median([abs(figure) for figure in figures if figure] or [0])


def resolution(figures: Figures) -> float:
    """The step to which the figures are rounded."""
    for step in (1, 0.1, 0.01):
        if all(abs(one / step - round(one / step)) < NOISE for one in present(figures)):
            return step
    return 0.001


def added(series: Sequence[Figures]) -> list[float]:
    return [sum(figure or 0 for figure in row) for row in zip(*series, strict=True)]


def steps(figures: Figures, before: Sequence[int | None]) -> list[float | None]:
    """Each row's rise since the row before it, whose index `before` gives."""
    rises: list[float | None] = []
    for figure, index in zip(figures, before, strict=True):
        earlier = None if index is None else figures[index]
        rises.append(None if figure is None or earlier is None else figure - earlier)
    return rises


@dataclass(frozen=True)
class Shape:
    rises: int
    falls: int
    level: float
    step: float

    @classmethod
    def of(cls, figures: Figures, before: Sequence[int | None]) -> "Shape":
        moves = [step for step in steps(figures, before) if step and abs(step) > NOISE]
        # A sounded stock that stands still seems to creep up and down.
        large = sorted(map(abs, moves))[len(moves) * 3 // 4] if moves else 0
        moves = [step for step in moves if abs(step) > 0.05 * large]
        rises = sum(step > 0 for step in moves)
        return cls(rises, len(moves) - rises, typical(figures), typical(moves))

    def _mostly(self, count: int, share: float, fewest: int) -> bool:
        is_gradual = self.step < 0.4 * self.level
        return is_gradual and count >= fewest and count >= share * (self.rises + self.falls)

    def is_stock(self, fewest: int = FEWEST_STEPS_FOR_A_SHAPE) -> bool:
        """It falls little by little, and seldom jumps."""
        return self._mostly(self.falls, 0.85, fewest)

    def is_running(self, fewest: int = FEWEST_STEPS_FOR_A_SHAPE) -> bool:
        """It only rises, unless it starts again."""
        return self._mostly(self.rises, 0.85, fewest)


@dataclass(frozen=True)
class Fit:
    """How well one series equals the sum of some others."""

    rows: int
    agreeing: int
    target: float
    parts: float
    slack: float
    worst: tuple[float, ...]
    """The largest differences, one for every 12 rows. A slip in typing explains so many."""

    @classmethod
    def of(cls, target: Figures, parts: Sequence[Figures], tolerance: float) -> "Fit":
        sums = added(parts) if parts else [0.0] * len(target)
        pairs = [(a, b) for a, b in zip(target, sums, strict=True) if a is not None and (a or b)]
        gaps = sorted((a - b for a, b in pairs), key=abs, reverse=True)
        agreeing = sum(abs(gap) <= tolerance + NOISE for gap in gaps)
        whole, of_parts = sum(a for a, _ in pairs), sum(b for _, b in pairs)
        slack, worst = tolerance * sqrt(len(pairs)), tuple(gaps[: len(pairs) // 12])
        return cls(len(pairs), agreeing, whole, of_parts, slack, worst)

    @property
    def on_most_rows(self) -> bool:
        return self.rows > 0 and self.agreeing >= SHARE_OF_ROWS_THAT_MUST_AGREE * self.rows

    def in_sum(self, share: float) -> bool:
        return self.rows > 0 and abs(self.target - self.parts) <= share * self.target + self.slack

    def but_for_slips(self, share: float) -> bool:
        difference = self.target - self.parts - sum(self.worst)
        return self.in_sum(share) or (
            self.rows > 0 and abs(difference) <= share * self.parts + self.slack
        )


def tolerance_of(target: Figures, parts: Sequence[Figures], roundings: int = 1) -> float:
    """What rounding explains. Whole numbers beside whole numbers must be exact."""
    coarsest, steps_of_parts = resolution(target), [resolution(part) for part in parts]
    of_parts = sum(step for step in steps_of_parts if step < 1) / 2
    if coarsest == 1 and not of_parts:
        return 0
    return coarsest * roundings / 2 + min(of_parts, 0.2)


def parts_of(target: Figures, offered: Sequence[Figures], roundings: int = 1) -> list[int]:
    """The indexes of the offered series that add up to the target, row by row. Empty if none do."""
    rows = [
        n for n, one in enumerate(target) if one is not None and (one or any(s[n] for s in offered))
    ]
    rows = rows[:: max(1, len(rows) // MOST_ROWS_SEARCHED)]
    wanted = [target[n] or 0 for n in rows]
    series = {i: [one[n] or 0 for n in rows] for i, one in enumerate(offered)}
    series = {i: one for i, one in series.items() if any(one)}
    if not (any(wanted) and series):
        return []
    search = _Search(wanted, series, tolerance_of(target, offered, roundings))
    search.extend([], wanted, sorted(series, key=lambda i: -sum(series[i])))
    found = [offered[i] for i in search.best]
    is_right = found and Fit.of(target, found, tolerance_of(target, found, roundings)).on_most_rows
    return sorted(search.best) if is_right else []


class _Search:
    """Tries the largest series first, and gives up a sum once it is too large or out of reach."""

    def __init__(
        self, wanted: list[float], series: dict[int, list[float]], tolerance: float
    ) -> None:
        self.series, self.tolerance = series, tolerance + NOISE
        self.misses_allowed = int((1 - SHARE_OF_ROWS_THAT_MUST_AGREE) * len(wanted))
        self.best: list[int] = []
        self.best_score = (self.misses_allowed + 1, 0.0)
        self.tries = 0

    def extend(self, chosen: list[int], rest: list[float], others: list[int]) -> None:
        gaps = [abs(one) for one in rest if abs(one) <= self.tolerance]
        score = len(rest) - len(gaps), round(sum(gaps), 5)
        if chosen and score < self.best_score:
            self.best, self.best_score = chosen, score
        fitting = [i for i in others if self._fits(self.series[i], rest)]
        self.tries += 1 + len(others) // 4
        if not fitting or not self._fits(rest, added([self.series[i] for i in fitting])):
            return
        for place, index in enumerate(fitting):
            if self.tries < MOST_SUMS_TRIED:
                left = [a - b for a, b in zip(rest, self.series[index], strict=True)]
                self.extend([*chosen, index], left, fitting[place + 1 :])

    def _fits(self, inner: list[float], outer: list[float]) -> bool:
        beyond = sum(a > b + self.tolerance for a, b in zip(inner, outer, strict=True))
        return beyond <= self.misses_allowed


def never_below(larger: Figures, smaller: Figures) -> bool:
    pairs = [(a or 0, b) for a, b in zip(larger, smaller, strict=True) if b]
    return sum(a >= b - 0.11 for a, b in pairs) >= 0.9 * len(pairs)


def ratio_of(first: Figures, second: Figures, within: float = 0.06) -> float | None:
    """The factor by which the first follows the second on most rows, if there is one."""
    pairs = [(a or 0, b or 0) for a, b in zip(first, second, strict=True) if a or b]
    ratios = [a / b for a, b in pairs if a and b]
    if not ratios:
        return None
    usual = median(ratios)
    near = sum(abs(a - usual * b) <= within * a + 0.06 for a, b in pairs)
    return usual if near >= SHARE_OF_ROWS_THAT_MUST_AGREE * len(pairs) else None


def builds_up(figures: Figures, before: Sequence[int | None]) -> bool:
    """Whether it climbs from zero in steps, and perhaps starts again, as a voyage's total does."""
    rises = steps(figures, before)
    climbs = sum(rise > 0 for rise in present(rises))
    amounts = [
        one if rise is None or rise < 0 else rise for one, rise in zip(figures, rises, strict=True)
    ]
    is_mostly_climbing = climbs >= 2 and climbs >= 0.7 * sum(map(bool, rises))
    return is_mostly_climbing and max(present(figures)) >= 2.5 * max(present(amounts))
