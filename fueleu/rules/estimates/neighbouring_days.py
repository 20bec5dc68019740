"""Fuel at the rate of the days around a gap: at sea from sea days, in port from port days.

The ETS and MRV guidance (7.4.4) takes the mean of the day before and the day after. That
understates half the time, so each consumer is taken at its highest day.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.estimates.fuel_choice import Energy, FuelChoice, scaled
from fueleu.rules.estimates.pieces import Whereabouts
from fueleu.rules.estimates.proposal import PLUS_MARGIN, WITH_MARGIN, NotUsable, Piece, Surrogate
from fueleu.rules.figures import ZERO, grouped, hours, moment, total
from fueleu.rules.records import LogEntry, ShipRecords

LONGEST_GAP = timedelta(days=30)
FURTHEST_NEIGHBOUR = timedelta(days=60)
FEWEST_HOURS_A_SIDE = Decimal(72)
SHORTEST_DAY_HOURS = 12
SLOWEST_UNDER_WAY_KNOTS = 5

Day = list[LogEntry]


@dataclass(frozen=True, slots=True)
class Rate:
    hourly: Energy
    source: str


class Neighbours:
    def __init__(self, records: ShipRecords, whereabouts: Whereabouts, fuels: FuelChoice) -> None:
        self.fuels = fuels
        self.at_sea: list[LogEntry] = []
        self.in_port: list[LogEntry] = []
        has_distances = any(entry.distance_nm for entry in records.entries)
        for entry in sorted(records.entries, key=lambda entry: entry.start):
            # A day at anchor or on shore power would lend the gap a saving that nothing proves.
            if entry.estimate or not any(line.tonnes for line in entry.lines):
                continue
            stops = [piece.stop for piece in whereabouts.cut(entry.start, entry.end)]
            if not any(stops):
                if not has_distances or _knots([entry]) >= SLOWEST_UNDER_WAY_KNOTS:
                    self.at_sea.append(entry)
            elif all(stop and stop.technology_id is None for stop in stops):
                self.in_port += [] if records.is_connected(entry) else [entry]

    def estimate(self, pieces: Sequence[Piece]) -> Iterator[Surrogate]:
        if pieces[-1].end - pieces[0].start > LONGEST_GAP:
            raise NotUsable(
                f"The gap is longer than {LONGEST_GAP.days} days, so the days around it say too "
                "little about it."
            )
        for piece in pieces:
            rate = self.rate_for(piece)
            working = (
                f"{grouped(piece.hours, 1)} h {piece.where}, {PLUS_MARGIN}. An hour: "
                f"{self.fuels.in_words(rate.hourly)}. That is {rate.source}."
            )
            lines = self.fuels.lines(scaled(rate.hourly, piece.hours * WITH_MARGIN))
            yield Surrogate(piece.start, piece.end, lines, working)

    def rate_for(self, piece: Piece) -> Rate:
        kind = "in port without shore power" if piece.stop else "under way"
        if not (days := self._days_around(piece)):
            raise NotUsable(
                f"The log has no measured day {kind} within {FURTHEST_NEIGHBOUR.days} days of it."
            )
        highest: dict[int | None, Energy] = {}
        for day in days:
            for consumer_id, hourly in self._hourly_by_consumer(day).items():
                if total(hourly.values()) > total(highest.get(consumer_id, {}).values()):
                    highest[consumer_id] = hourly
        hourly = defaultdict(Decimal)
        for rates in highest.values():
            for (consumer_id, fuel), mj in rates.items():
                hourly[consumer_id, self.fuels.unproven(fuel, consumer_id)] += mj
        entries = [entry for day in days for entry in day]
        source = (
            f"each consumer's highest daily rate in {grouped(_hours(entries))} h {kind}, between "
            f"{moment(min(entry.start for entry in entries))} and "
            f"{moment(max(entry.end for entry in entries))}, as the same energy of the least "
            "favourable fuel"
        )
        fastest = max(map(_knots, days))
        if piece.stop or not piece.knots or not ZERO < fastest < piece.knots:
            return Rate(dict(hourly), source)
        source += (
            f", raised by the cube of its {grouped(piece.knots, 1)} knots over their "
            f"{grouped(fastest, 1)}"
        )
        return Rate(scaled(hourly, (piece.knots / fastest) ** 3), source)

    def _days_around(self, piece: Piece) -> list[Day]:
        entries = self.in_port if piece.stop else self.at_sea
        first, after, last = (
            bisect_left(entries, at, key=lambda entry: entry.start)
            for at in (
                piece.start - FURTHEST_NEIGHBOUR,
                piece.start,
                piece.end + FURTHEST_NEIGHBOUR,
            )
        )
        wanted_hours = max(FEWEST_HOURS_A_SIDE, piece.hours)
        sides = reversed(entries[first:after]), entries[after:last]
        return [day for side in sides for day in _in_days(side, wanted_hours)]

    def _hourly_by_consumer(self, day: Day) -> dict[int | None, Energy]:
        length = _hours(day)
        hourly: dict[int | None, Energy] = defaultdict(lambda: defaultdict(Decimal))
        for line in (line for entry in day for line in entry.lines):
            for fuel, mj, _ in self.fuels.parts_of(line):
                hourly[line.consumer_id][line.consumer_id, fuel] += mj / length
        return hourly


def _in_days(entries: Iterable[LogEntry], wanted_hours: Decimal) -> list[Day]:
    """Short entries are joined, because an hour of manoeuvring is no guide to a day."""
    days: list[Day] = []
    for entry in entries:
        if not days or _hours(days[-1]) >= SHORTEST_DAY_HOURS:
            if total(map(_hours, days)) >= wanted_hours:
                break
            days.append([])
        days[-1].append(entry)
    return days


def _hours(entries: Iterable[LogEntry]) -> Decimal:
    return total(hours(entry.end - entry.start) for entry in entries)


def _knots(entries: Sequence[LogEntry]) -> Decimal:
    return total(entry.distance_nm for entry in entries) / _hours(entries)
