"""The account of a year's hours, for reading. Only here does today's date come into it."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from django.utils import timezone
from django.utils.formats import date_format

from fueleu.rules.figures import grouped, hours
from fueleu.rules.voyages.coverage import Coverage, length_of
from fueleu.rules.voyages.hours import Cover
from fueleu.web.svg import AMBER, BLUE, GRID, MUTED, RED

# Reports reach the office some days late.
UP_TO_DATE = timedelta(days=7)
NARROWEST_PERCENT = 0.25


@dataclass(frozen=True)
class Look:
    """The heights differ, so that the strip does not rest on colour alone."""

    label: str
    colour: str
    height: int

    @property
    def top(self) -> int:
        return (20 - self.height) // 2


LOOKS = {
    Cover.LOGGED: Look(Cover.LOGGED.label, BLUE, 10),
    Cover.ESTIMATED: Look(Cover.ESTIMATED.label, AMBER, 14),
    Cover.OUTSIDE_SCOPE: Look(Cover.OUTSIDE_SCOPE.label, "#8fb4d6", 6),
    Cover.LAID_UP: Look(Cover.LAID_UP.label, MUTED, 6),
    Cover.OTHER_COMPANY: Look(Cover.OTHER_COMPANY.label, "#7a5ea6", 4),
    Cover.OUTSIDE_LIFE: Look(Cover.OUTSIDE_LIFE.label, MUTED, 2),
    Cover.MISSING: Look(Cover.MISSING.label, RED, 20),
}
TO_COME = Look("Still to come", GRID, 10)


@dataclass(frozen=True)
class Bar:
    start: datetime
    end: datetime
    look: Look
    left: str = ""
    width: str = ""

    @property
    def is_gap(self) -> bool:
        return self.look is LOOKS[Cover.MISSING]


def last_day(until: datetime) -> date:
    """Data that ends at midnight holds nothing of the day that starts then."""
    return (until - timedelta.resolution).date()


class CoverageView:
    def __init__(self, coverage: Coverage) -> None:
        self.coverage, self.now = coverage, timezone.now()
        self.opens, self.closes = coverage.stretches[0].start, coverage.stretches[-1].end

    @property
    def is_up_to_date(self) -> bool:
        """The year is still running, and its log ends within the last few days."""
        tail = self.coverage.tail
        return bool(tail and self.now < self.closes and tail.start > self.now - UP_TO_DATE)

    @cached_property
    def data_until(self) -> str:
        """What stands beside every partial figure. Empty for a whole year."""
        coverage, until = self.coverage, self.coverage.data_until
        if not (coverage.is_partial and until):
            return ""
        lacking = coverage.of(Cover.MISSING, Cover.OTHER_COMPANY)
        earlier = hours(length_of(one for one in lacking if one.start < until))
        words = f"Data until {date_format(last_day(until))}"
        return f"{words}, with {grouped(earlier)} h missing" if earlier >= 1 else words

    @cached_property
    def bars(self) -> list[Bar]:
        """The gaps come last, so that a narrow one is drawn over its neighbours."""
        bars = []
        for cover, group in groupby(self.coverage.stretches, lambda stretch: stretch.cover):
            run = list(group)
            bars.append(Bar(run[0].start, run[-1].end, LOOKS[cover]))
        if (tail := self.coverage.tail) and self.now < self.closes:
            last, today = bars.pop(), tail.start if self.is_up_to_date else self.now
            bars += [replace(last, end=today), Bar(today, self.closes, TO_COME)]
        placed = (self._placed(bar) for bar in bars if bar.start < bar.end)
        return sorted(placed, key=lambda bar: bar.is_gap)

    @property
    def legend(self) -> list[tuple[Look, Decimal]]:
        lengths = dict.fromkeys([*LOOKS.values(), TO_COME], timedelta())
        for bar in self.bars:
            lengths[bar.look] += bar.end - bar.start
        return [(look, hours(length)) for look, length in lengths.items() if length]

    @property
    def has_gaps(self) -> bool:
        return any(bar.is_gap for bar in self.bars)

    @property
    def months(self) -> list[tuple[str, str]]:
        """Each month's name, and where it starts."""
        firsts = (self.opens.replace(month=month) for month in range(1, 13))
        return [(date_format(day, "M"), f"{self._percent(day):.2f}%") for day in firsts]

    def _percent(self, moment: datetime) -> float:
        return (moment - self.opens) / (self.closes - self.opens) * 100

    def _placed(self, bar: Bar) -> Bar:
        width = max(self._percent(bar.end) - self._percent(bar.start), NARROWEST_PERCENT)
        left = min(self._percent(bar.start), 100 - width)
        return replace(bar, left=f"{left:.2f}%", width=f"{width:.2f}%")
