"""The account of a ship-year: every hour is logged, estimated, excused or missing."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import hours
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import EARLIEST, LATEST, ShipRecords
from fueleu.rules.vocabulary import Zone
from fueleu.rules.voyages.hours import HAS_DATA, Cover, Stretch
from fueleu.rules.voyages.legs import Leg, legs_of, zone_on
from fueleu.rules.voyages.year_log import YearLog

Span = tuple[datetime, datetime]

# A log of noon reports starts and ends this far from New Year.
HALF_A_DAY = timedelta(hours=12)
# A log of the scope alone can spill this much into the legs outside it.
MOST_LOGGED_ABROAD = timedelta(hours=48)


@dataclass(frozen=True, slots=True)
class Coverage:
    stretches: tuple[Stretch, ...]
    """From New Year to New Year, without a gap or an overlap."""

    def of(self, *covers: Cover) -> list[Stretch]:
        return [stretch for stretch in self.stretches if stretch.cover in covers]

    def hours(self, *covers: Cover) -> Decimal:
        return hours(length_of(self.of(*covers)))

    @property
    def data_until(self) -> datetime | None:
        return next((one.end for one in reversed(self.stretches) if one.cover in HAS_DATA), None)

    @property
    def head(self) -> Stretch | None:
        """The missing start of the year."""
        first = self.stretches[0]
        return first if first.cover is Cover.MISSING and not first.record else None

    @property
    def tail(self) -> Stretch | None:
        """The missing end of the year. In a year that is still running, most of it is to come."""
        last = self.stretches[-1]
        return last if last.cover is Cover.MISSING and not last.record else None

    @property
    def is_partial(self) -> bool:
        """Whether the year's figures lack part of what the ship burnt."""
        return length_of(self.of(Cover.MISSING, Cover.OTHER_COMPANY)) > HALF_A_DAY


def length_of(stretches: Iterable[Stretch]) -> timedelta:
    return sum((stretch.length for stretch in stretches), timedelta())


def coverage_of(
    records: ShipRecords, year: int, scope: ScopeRules, log: YearLog | None = None
) -> Coverage:
    """A THETIS or MRV file rightly omits what lies between third-country ports.

    A log that does record such legs is a worldwide one, and there a hole is a hole. The scope is
    the widest of the regimes', which has the EEA States in it.
    """
    stretches = (log or YearLog(records, year)).stretches
    if all(stretch.cover not in (Cover.MISSING, Cover.OUTSIDE_SCOPE) for stretch in stretches):
        return Coverage(tuple(stretches))
    eea_from = dict.fromkeys(scope.territories.eea_states, date.min)
    records = replace(records, decisions=replace(records.decisions, eea_from=eea_from))
    legs = legs_of(records, year, scope)
    abroad = [(leg.start, leg.end) for leg in legs if _is_abroad(leg)]
    day = date(year, 12, 31)
    at_home = [(leg.start, leg.end) for leg in legs if _has_end_in_scope(leg, day, records, scope)]
    logged_abroad = (
        part for part, inside in cut_by(stretches, abroad) if inside and part.cover is Cover.LOGGED
    )
    if length_of(logged_abroad) <= MOST_LOGGED_ABROAD:
        stretches = list(_relabelled(stretches, abroad, Cover.MISSING, Cover.OUTSIDE_SCOPE))
    stretches = list(_relabelled(stretches, at_home, Cover.OUTSIDE_SCOPE, Cover.MISSING))
    return Coverage(tuple(_joined(stretches)))


def cut_by(stretches: Iterable[Stretch], spans: Sequence[Span]) -> Iterator[tuple[Stretch, bool]]:
    """Each part of the stretches, and whether it lies in one of the spans, which are in order."""
    ends = [end for _, end in spans]
    for stretch in stretches:
        reached = stretch.start
        for start, end in spans[bisect_right(ends, reached) :]:
            if start >= stretch.end:
                break
            if reached < start:
                yield replace(stretch, start=reached, end=start), False
            start, reached = max(start, reached), min(end, stretch.end)
            if start < reached:
                yield replace(stretch, start=start, end=reached), True
        if reached < stretch.end:
            yield replace(stretch, start=reached), False


def _is_abroad(leg: Leg) -> bool:
    """An open leg may have ended anywhere, so it shows nothing."""
    return not leg.share.eligible and leg.start != EARLIEST and leg.end != LATEST


def _has_end_in_scope(leg: Leg, day: date, records: ShipRecords, scope: ScopeRules) -> bool:
    ends = filter(None, (leg.origin, leg.destination))
    return any(zone_on(end, day, records, scope) is not Zone.THIRD_COUNTRY for end in ends)


def _relabelled(
    stretches: Sequence[Stretch], spans: Sequence[Span], old: Cover, new: Cover
) -> Iterator[Stretch]:
    for part, inside in cut_by(stretches, spans):
        yield Stretch(part.start, part.end, new) if inside and part.cover is old else part


def _joined(stretches: Iterable[Stretch]) -> list[Stretch]:
    joined: list[Stretch] = []
    for stretch in stretches:
        if joined and (joined[-1].cover, joined[-1].record) == (stretch.cover, stretch.record):
            joined[-1] = replace(joined[-1], end=stretch.end)
        else:
            joined.append(stretch)
    return joined
