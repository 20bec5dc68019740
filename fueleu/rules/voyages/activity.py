"""Lays a year's log over its legs: what was burnt, sailed and drawn from shore on each."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from fueleu.rules.figures import ONE, ZERO, fraction, grouped, hours, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import Burn
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.fuels.stock import Stock, StockLine
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import EARLIEST, LATEST, FuelLine, LogEntry, ShipRecords, new_year
from fueleu.rules.vocabulary import Consumer, Review
from fueleu.rules.voyages.coverage import cut_by, length_of
from fueleu.rules.voyages.hours import (
    Cover,
    Stretch,
    leaves_fuel_blank,
    sails_without_fuel,
    stretches_of,
)
from fueleu.rules.voyages.legs import Leg, legs_of

LONGEST_UNLOGGED = timedelta(hours=1)
FURTHEST_SHIFT_IN_PORT_NM = 100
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


@dataclass(frozen=True, slots=True)
class Activity:
    legs: tuple[LegActivity, ...]
    stock: tuple[StockLine, ...]
    findings: tuple[Finding, ...]


def activity_of(
    records: ShipRecords, year: int, rules: RuleSet, cuts: Sequence[datetime] = ()
) -> Activity:
    """A leg that spans one of the `cuts` comes in two parts."""
    return _LogWalk(records, year, rules, cuts).walk()


class _LogWalk:
    def __init__(
        self, records: ShipRecords, year: int, rules: RuleSet, cuts: Sequence[datetime]
    ) -> None:
        self.year, self.opens, self.closes = year, new_year(year), new_year(year + 1)
        self.records = records
        self.entries = sorted(records.entries, key=lambda entry: entry.start)
        self.machines = {machine.id: machine for machine in records.machines}
        self.stock = Stock(records.notes, rules)
        self.stretches = stretches_of(records, year)
        self.findings: list[Finding] = []
        self.legs = []
        for leg in legs_of(records, year, rules.scope):
            start, end = max(leg.start, self.opens), min(leg.end, self.closes)
            marks = [start, *(cut for cut in cuts if start < cut < end), end]
            self.legs += [LegActivity(leg, *span) for span in pairwise(marks)]
        self.leg_ends = [leg.end for leg in self.legs]

    def walk(self) -> Activity:
        self.stock.open_year(self.entries, self.opens)
        for entry in self.entries:
            if entry.end > self.opens and entry.start < self.closes:
                self._spread(entry)
        # That a period is outside the scope excuses no leg inside it.
        unaccounted = [
            stretch
            for stretch in self.stretches
            if stretch.cover in (Cover.MISSING, Cover.OUTSIDE_SCOPE)
        ]
        for leg in self.legs:
            if leg.logged or not leg.is_open:
                self.findings += leg.leg.findings
            self.findings += _log_faults(leg, self.entries, unaccounted)
        findings = (*self.findings, *self.stock.findings(self.year))
        return Activity(tuple(self.legs), tuple(self.stock.lines(self.year)), findings)

    def _spread(self, entry: LogEntry) -> None:
        first = bisect_right(self.leg_ends, entry.start)
        legs = self.legs[first : bisect_left(self.leg_ends, entry.end, first) + 1]
        if (
            len(legs) == 1
            and entry.lines
            and legs[0].start <= entry.start < entry.end <= legs[0].end
        ):
            self._add(legs[0], entry, ONE, entry.start, entry.end)
        else:
            self._split(entry, legs)
        for line in entry.lines:
            note = None if line.note_id is None else self.stock.notes[line.note_id]
            if note and (note.delivered > entry.end or note.delivered >= self.closes):
                text = f"burns fuel from note {note.number}, delivered on {moment(note.delivered)}."
                self._warn("burnt-before-delivery", entry, text)

    def _split(self, entry: LogEntry, legs: Sequence[LegActivity]) -> None:
        """An entry that crosses New Year or the end of a leg is split by time."""
        shares = set()
        is_blank = leaves_fuel_blank(entry, self.records) and not self._is_laid_up(entry)
        for leg in legs:
            start, end = max(entry.start, leg.start), min(entry.end, leg.end)
            if start < end:
                self._add(leg, entry, fraction(end - start, entry.end - entry.start), start, end)
                shares.add(leg.leg.share.value)
                if is_blank or (not entry.lines and _needs_fuel(leg.leg, start, end)):
                    leg.blanks.append((entry, end - start))
        if len(shares) > 1:
            self._warn(
                "entry-spans-legs",
                entry,
                "spans legs with different shares, so it is split by time. Split it at the "
                "arrival or departure for an exact figure.",
            )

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

    def _warn(
        self, code: str, entry: LogEntry, text: str, severity: Severity = Severity.WARNING
    ) -> None:
        message = f"The log entry from {moment(entry.start)} to {moment(entry.end)} {text}"
        self.findings.append(Finding(code, severity, message, record=f"entry/{entry.id}"))


def _needs_fuel(leg: Leg, start: datetime, end: datetime) -> bool:
    """Whatever shore power it names: a whole voyage, or days of one."""
    is_whole = (start, end) == (leg.start, leg.end) and end - start > LONGEST_UNLOGGED
    return not leg.is_stay and (is_whole or end - start > LONGEST_WITHOUT_FUEL)


def _last_day(end: datetime) -> date:
    return (end - timedelta.resolution).date()


def _gaps(leg: LegActivity, unaccounted: Sequence[Stretch]) -> list[Stretch]:
    """The leg's unaccounted time that no entry covers. Its blank entries are reported apart."""
    start, end = leg.known_span()
    near = (one for one in unaccounted if one.end > start and one.start < end)
    on_leg = [part for part, inside in cut_by(near, [(start, end)]) if inside]
    gaps = (part for part, is_logged in cut_by(on_leg, leg.logged) if not is_logged)
    return [gap for gap in gaps if gap.length > LONGEST_UNLOGGED]


def _log_faults(
    leg: LegActivity, entries: Sequence[LogEntry], unaccounted: Sequence[Stretch]
) -> Iterator[Finding]:
    if leg.leg.share.value and unaccounted and (gaps := _gaps(leg, unaccounted)):
        beside = min(entries, key=lambda entry: abs(entry.start - gaps[0].end), default=None)
        yield Finding(
            "log-gap",
            Severity.BLOCKING,
            f"The log misses {grouped(hours(length_of(gaps)), 1)} hours of the {leg.leg.title}, "
            f"from {moment(gaps[0].start)}. Fuel burnt then is not in the figures; add it, or "
            "estimate it.",
            record=f"entry/{beside.id}" if beside else None,
        )
    blank = sum((time for _, time in leg.blanks), timedelta())
    sailed = any(sails_without_fuel(entry) for entry, _ in leg.blanks)
    if leg.leg.share.value and (sailed or blank > LONGEST_UNLOGGED):
        first = leg.blanks[0][0]
        yield Finding(
            "fuel-missing",
            Severity.BLOCKING,
            f"The log gives no fuel for {grouped(hours(blank), 1)} hours of the {leg.leg.title}, "
            f"from {moment(max(first.start, leg.start))}. Add it, or state 0 t.",
            record=f"entry/{first.id}",
        )
    if leg.leg.share.value and leg.ice_tonnes and not leg.ice_distance_nm:
        message = f"The {leg.leg.title} has fuel burnt in ice but no distance in ice. Check it."
        yield Finding("ice-without-distance", Severity.WARNING, message)
    if leg.leg.is_stay and leg.distance_nm > FURTHEST_SHIFT_IN_PORT_NM:
        yield Finding(
            "sailing-in-port",
            Severity.BLOCKING,
            f"The log has {grouped(leg.distance_nm)} nm during the {leg.leg.title} from "
            f"{moment(leg.known_span()[0])}. An arrival or a departure is missing.",
            record=f"stop/{leg.leg.stops[0].stop.id}",
        )
