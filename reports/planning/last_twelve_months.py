"""The ship's last twelve months, moved in time to fill a year, and assessed under its law."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import mean, stdev
from typing import TypeVar

from fueleu.rules.assessment import Assessment, assess
from fueleu.rules.figures import ZERO, fraction, hours, total
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.fuels.certification import why_unproven
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import (
    EARLIEST,
    LATEST,
    Absence,
    DeliveryNote,
    LogEntry,
    ShipRecords,
    ShoreConnection,
    new_year,
)
from fueleu.rules.regimes import regimes_in_force
from fueleu.rules.voyages.electricity import overlap
from fueleu.rules.voyages.hours import HAS_DATA, Cover
from fueleu.rules.year_records import trimmed

# A log of the scope alone rightly has nothing abroad, and the ship will go abroad again.
TRADING = (*HAS_DATA, Cover.OUTSIDE_SCOPE)
MONTHS = 12

Timed = TypeVar("Timed", LogEntry, ShoreConnection, Absence)


@dataclass(frozen=True)
class LastTwelveMonths:
    inputs: Inputs
    """The year's law, with the moved records."""
    until: datetime

    @classmethod
    def of(cls, records: ShipRecords, inputs: Inputs) -> "LastTwelveMonths | None":
        """They end with the year's log. `records` reach back beyond the year's own."""
        closes = new_year(inputs.year + 1)
        ends = [min(entry.end, closes) for entry in records.entries if entry.start < closes]
        if not ends or (until := max(ends)) <= new_year(inputs.year - 1):
            return None
        moved = trimmed(_moved(records, closes - until, inputs.year), inputs.year)
        moved = replace(moved, allocation=inputs.records.allocation)
        return cls(replace(inputs, records=moved, handovers=()), until)

    @cached_property
    def as_burnt(self) -> Assessment:
        return _assessed(self.inputs)

    @cached_property
    def without_proofs(self) -> Assessment:
        """The same energy, all of it counted as fossil fuel."""
        if not self.certified_t:
            return self.as_burnt
        notes = tuple(map(_without_proof, self.inputs.records.notes))
        return _assessed(replace(self.inputs, records=replace(self.inputs.records, notes=notes)))

    @cached_property
    def certified_t(self) -> Decimal:
        burnt = {line.note_id: line.burnt_t for line in self.as_burnt.stock}
        return certified_t(burnt, self.inputs.records, self.inputs.rules)

    @property
    def trading_hours(self) -> Decimal:
        return self.as_burnt.coverage.hours(*TRADING) if self.as_burnt.coverage else ZERO

    def monthly_variation(self) -> Decimal | None:
        """The standard deviation of the months' energy in scope, as a share of their mean."""
        year, coverage = self.inputs.year, self.as_burnt.coverage
        trading = coverage.of(*TRADING) if coverage else []
        opens, length = new_year(year), (new_year(year + 1) - new_year(year)) / MONTHS
        rates = []
        for month in pairwise(opens + length * number for number in range(MONTHS + 1)):
            known = sum((overlap(month, (one.start, one.end)) for one in trading), timedelta())
            if known > length / 2:
                energy_mj = total(
                    leg.in_scope_mj * fraction(inside, leg.end - leg.start)
                    for leg in self.as_burnt.legs
                    if (inside := overlap(month, (leg.start, leg.end)))
                )
                rates.append(energy_mj / hours(known))
        return stdev(rates) / mean(rates) if len(rates) > 2 and any(rates) else None


def certified_t(by_note: dict[int, Decimal], records: ShipRecords, rules: RuleSet) -> Decimal:
    """Of these tonnes from each delivery note, those that earn a certified value."""
    return total(
        max(by_note[note.id], ZERO) * part.tonnes / note.tonnes
        for note in records.notes
        for part in note.components
        if note.id in by_note
        and not is_fossil(part.batch.fuel, rules)
        and not why_unproven(part.reviewed_batch, rules)
    )


def _assessed(inputs: Inputs) -> Assessment:
    """The figures without the cross-checks, whose findings no one would read."""
    assessment = assess(inputs.records, inputs.year, inputs.rules, log=inputs.log)
    for regime in regimes_in_force(inputs):
        assessment = assessment.with_result(regime, regime.as_if_all_year(inputs))
    return assessment


def _without_proof(note: DeliveryNote) -> DeliveryNote:
    parts = (
        replace(part, batch=replace(part.batch, lacks="it is not bought yet"))
        for part in note.components
    )
    return replace(note, components=tuple(parts))


def _moved(records: ShipRecords, by: timedelta, year: int) -> ShipRecords:
    """Equipment, plans and exemptions keep their dates, so that this year's apply."""
    since = new_year(year) - by

    def later(moment: datetime) -> datetime:
        return moment if moment in (EARLIEST, LATEST) else moment + by

    def move(record: Timed) -> Timed:
        return replace(record, start=later(record.start), end=later(record.end))

    return replace(
        records,
        entries=tuple(
            move(entry)
            for entry in records.entries
            if entry.end > since or any(line.note_id is not None for line in entry.lines)
        ),
        connections=tuple(map(move, records.connections)),
        absences=tuple(map(move, records.absences)),
        stops=tuple(
            replace(
                stop,
                arrival=stop.arrival and later(stop.arrival),
                departure=stop.departure and later(stop.departure),
            )
            for stop in records.stops
        ),
        notes=tuple(replace(note, delivered=later(note.delivered)) for note in records.notes),
    )
