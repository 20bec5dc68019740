"""One pass through a year's log, which lays each entry over the legs that it touches."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, fraction, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import Burn
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.fuels.stock import Stock
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import EARLIEST, LATEST, FuelLine, LogEntry, ShipRecords, new_year
from fueleu.rules.vocabulary import Consumer, Review
from fueleu.rules.voyages.hours import (
    Cover,
    Stretch,
    leaves_fuel_blank,
)
from fueleu.rules.voyages.legs import Leg

LONGEST_UNLOGGED = timedelta(hours=1)
LONGEST_WITHOUT_FUEL = timedelta(days=3)

BurnKey = tuple[Batch, Consumer, Measured | None]


@dataclass(slots=True)
class LegActivity:
    """The part of a leg that lies in the year. Nothing here is scaled by the leg's share."""

    leg: Leg
    start: datetime
    end: datetime
    logged: list[tuple[datetime, datetime]] = field(default_factory=list)
    distance_nm: Decimal = ZERO
    ice_distance_nm: Decimal = ZERO
    tonnes: dict[BurnKey, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    ice_tonnes: dict[Batch, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    blanks: list[tuple[LogEntry, timedelta]] = field(default_factory=list)
    """The entries that do not say what powered the ship, each with its time on this leg."""

    @property
    def is_open(self) -> bool:
        return self.leg.start == EARLIEST or self.leg.end == LATEST

    @property
    def lasts(self) -> bool:
        """Whether the ship is known to have spent any time of the year on it."""
        start, end = self.known_span()
        return start < end

    def known_span(self) -> tuple[datetime, datetime]:
        """An open end reaches only as far as the log does."""
        start, end = self.start, self.end
        if self.leg.start == EARLIEST:
            start = self.logged[0][0] if self.logged else end
        if self.leg.end == LATEST:
            end = self.logged[-1][1] if self.logged else start
        return start, end

    def burns(self) -> Iterator[Burn]:
        if self.leg.share.eligible:
            for (batch, consumer, measured), tonnes in self.tonnes.items():
                yield Burn(batch, consumer, tonnes, self.leg.share.value, measured)


class LogWalk:
    """It fills the legs that it is given, and takes no account of their shares."""

    def __init__(
        self,
        records: ShipRecords,
        year: int,
        rules: RuleSet,
        legs: Sequence[LegActivity],
        stretches: Sequence[Stretch],
    ) -> None:
        self.records, self.rules, self.legs, self.stretches = records, rules, legs, stretches
        self.opens, self.closes = new_year(year), new_year(year + 1)
        self.machines = {machine.id: machine for machine in records.machines}
        self.leg_ends = [leg.end for leg in legs]
        self.stock = Stock(records.notes, rules)
        self.findings: list[Finding] = []
        self.split_entries: list[tuple[LogEntry, list[int]]] = []
        """Each with the indexes of the legs that it lies on."""
        entries = sorted(records.entries, key=lambda entry: entry.start)
        self.stock.open_year(entries, self.opens)
        for entry in entries:
            if entry.end > self.opens and entry.start < self.closes:
                self._spread(entry)

    def also_fits(self, legs: Sequence[LegActivity], rules: RuleSet) -> bool:
        """Whether walking over these legs, under these rules, would find the same."""
        has_same_fuels = replace(rules, scope=self.rules.scope) == self.rules
        return has_same_fuels and list(map(_outline, legs)) == list(map(_outline, self.legs))

    def _spread(self, entry: LogEntry) -> None:
        first = bisect_right(self.leg_ends, entry.start)
        leg = self.legs[first] if first < len(self.legs) else None
        if leg and entry.lines and leg.start <= entry.start < entry.end <= leg.end:
            self._add(leg, entry, ONE, entry.start, entry.end)
        else:
            self._split(entry, first)
        for line in entry.lines:
            note = None if line.note_id is None else self.stock.notes[line.note_id]
            if note and (note.delivered > entry.end or note.delivered >= self.closes):
                text = f"burns fuel from note {note.number}, delivered on {moment(note.delivered)}."
                self.findings.append(about_entry("burnt-before-delivery", entry, text))

    def _split(self, entry: LogEntry, first: int) -> None:
        """An entry that crosses New Year or the end of a leg is split by time."""
        is_blank = leaves_fuel_blank(entry, self.records) and not self._is_laid_up(entry)
        last, touched = bisect_left(self.leg_ends, entry.end, first), []
        for index, leg in enumerate(self.legs[first : last + 1], first):
            start, end = max(entry.start, leg.start), min(entry.end, leg.end)
            if start < end:
                self._add(leg, entry, fraction(end - start, entry.end - entry.start), start, end)
                touched.append(index)
                if is_blank or (not entry.lines and _needs_fuel(leg.leg, start, end)):
                    leg.blanks.append((entry, end - start))
        self.split_entries.append((entry, touched))

    def _is_laid_up(self, entry: LogEntry) -> bool:
        return any(
            stretch.cover is Cover.LAID_UP
            and stretch.start < entry.end
            and stretch.end > entry.start
            for stretch in self.stretches
        )

    def _add(
        self, leg: LegActivity, entry: LogEntry, part: Decimal, start: datetime, end: datetime
    ) -> None:
        leg.logged.append((start, end))
        leg.distance_nm += entry.distance_nm * part
        leg.ice_distance_nm += entry.ice_distance_nm * part
        for line, mix in self.stock.draw(entry, part):
            for batch, share in mix:
                portion = part * share
                leg.tonnes[self._key(line, batch, start, end)] += line.tonnes * portion
                if line.ice_tonnes:
                    leg.ice_tonnes[batch] += line.ice_tonnes * portion

    def _key(self, line: FuelLine, batch: Batch, start: datetime, end: datetime) -> BurnKey:
        if line.consumer_id is None:
            return batch, Consumer.ENGINE, None
        machine = self.machines[line.consumer_id]
        for test in machine.tests:
            valid = start.date() in test.valid and _last_day(end) in test.valid
            if test.fuel == batch.fuel and valid and test.review is not Review.REJECTED:
                if not test.has_document:
                    message = "The figures use a certified tank-to-wake value. Attach its evidence."
                    record = f"test/{test.id}"
                    self.findings.append(
                        Finding("evidence-missing", Severity.BLOCKING, message, record=record)
                    )
                return batch, machine.kind, test.measured
        return batch, machine.kind, None


def _needs_fuel(leg: Leg, start: datetime, end: datetime) -> bool:
    """Whatever shore power it names: a whole voyage, or days of one."""
    is_whole = (start, end) == (leg.start, leg.end) and end - start > LONGEST_UNLOGGED
    return not leg.is_stay and (is_whole or end - start > LONGEST_WITHOUT_FUEL)


def _last_day(end: datetime) -> date:
    return (end - timedelta.resolution).date()


def _outline(part: LegActivity) -> tuple[object, ...]:
    return part.start, part.end, part.leg.start, part.leg.end, part.leg.is_stay


def about_entry(code: str, entry: LogEntry, text: str) -> Finding:
    message = f"The log entry from {moment(entry.start)} to {moment(entry.end)} {text}"
    return Finding(code, Severity.WARNING, message, record=f"entry/{entry.id}")
