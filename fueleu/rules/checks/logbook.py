"""The log as the cross-checks read it. They judge and give no figure, so floats will do."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING

from fueleu.rules.checks.plausibility import OIL_LCV
from fueleu.rules.checks.stakes import Stakes
from fueleu.rules.figures import ONE
from fueleu.rules.fueleu_maritime.calculation import Burn, summed
from fueleu.rules.fuels.batches import Batch, is_fossil, row_for
from fueleu.rules.records import DeliveryNote, FuelLine, LogEntry, Stop, new_year
from fueleu.rules.vocabulary import Consumer, Purpose
from fueleu.rules.voyages.legs import Leg

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs

SLOWEST_SAILING_KNOTS = 3
WHOLE_SHIP, UNSPLIT = "ship", ""
"""Besides the consumers' roles: all their fuel together, and the fuel that names no consumer."""


class State(StrEnum):
    SAILING = "sailing"
    IN_PORT = "in-port"
    IDLE = "idle"
    """Between stops, and hardly moving."""
    SHUT_DOWN = "shut-down"
    """Under repair, laid up, or on clean power of its own, so that it may burn nothing."""


@dataclass(slots=True)
class Row:
    entry: LogEntry
    hours: float
    distance_nm: float
    knots: float
    state: State
    share: float
    is_connected: bool
    is_in_ballast: bool
    oil_t: dict[str, float]
    """By role, as tonnes of oil with the same energy, so that a change of fuel does not show."""

    @property
    def is_measured(self) -> bool:
        """Neither estimated nor blank."""
        return not self.entry.estimate and (bool(self.entry.lines) or self.is_connected)


class Logbook:
    def __init__(self, inputs: "Inputs", stakes: Stakes | None) -> None:
        """`stakes` is None where FuelEU gives no figure."""
        self.records = records = inputs.records
        self.year, self.scope, self.stakes = inputs.year, inputs.rules.scope, stakes
        self.opens, self.closes = new_year(self.year), new_year(self.year + 1)
        self.fuel_table = inputs.cii_rules.fueleu  # The adopted one, which has every fuel.
        self.legs = inputs.log.legs(records, self.scope)
        self._leg_starts = [leg.start for leg in self.legs]
        self._roles: dict[int | None, str] = {one.id: one.role for one in records.machines}
        self._note_fuels = {note.id: main_fuel(note) for note in records.notes}
        self._oil_per_t: dict[tuple[str, int | None], float] = {}
        self._usual_fuels: dict[str, tuple[str, int | None]] = {}
        entries = sorted(records.entries, key=lambda entry: entry.start)
        entries = [entry for entry in entries if entry.end > entry.start]
        self._middles = list(map(_middle, entries))
        self._all_rows = list(map(self._row, entries, self._middles))
        self.rows = [
            row
            for row in self._all_rows
            if row.entry.end > self.opens and row.entry.start < self.closes
        ]
        """The year's own, in order of time."""
        self.oil_t = oil_burnt_t(self.rows)
        self.distance_nm = sum(row.distance_nm for row in self.rows)

    @property
    def has_other_propulsion(self) -> bool:
        has_sails = any(plan.wind_power_kw for plan in self.records.plans)
        return has_sails or bool(self.records.installations)

    def rows_of(self, leg: Leg) -> list[Row]:
        """Also those beyond the ends of the year."""
        first, last = (bisect_left(self._middles, end) for end in (leg.start, leg.end))
        return self._all_rows[first:last]

    def fuel_of(self, line: FuelLine) -> str:
        return line.fuel if line.note_id is None else self._note_fuels[line.note_id]

    def oil_per_t(self, fuel: str) -> float:
        return float(row_for(fuel, self.fuel_table).lcv / OIL_LCV)

    def euros_for(self, in_scope_oil_t: float, role: str = WHOLE_SHIP) -> Decimal | None:
        """What that much more of the consumer's usual fuel would cost. Fossil, if it burns any."""
        if not (self.stakes and in_scope_oil_t > 0):
            return None
        if role not in self._usual_fuels:
            self._usual_fuels[role] = self._usual_fuel(role)
        fuel, consumer_id = self._usual_fuels[role]
        kinds = (one.kind for one in self.records.machines if one.id == consumer_id)
        tonnes = Decimal(f"{in_scope_oil_t / self.oil_per_t(fuel):.3f}")
        batch = Batch(fuel, lacks="" if is_fossil(fuel, self.fuel_table) else "it is not logged")
        more = Burn(batch, next(kinds, Consumer.ENGINE), tonnes, ONE)
        now = self.stakes.calculation
        return self.stakes.if_calculation_were(replace(now, burns=summed([*now.burns, more])))

    def _usual_fuel(self, role: str) -> tuple[str, int | None]:
        burnt: dict[tuple[str, int | None], Decimal] = defaultdict(Decimal)
        for row in self.rows:
            for line in row.entry.lines:
                if role in (WHOLE_SHIP, self._roles.get(line.consumer_id)):
                    burnt[self.fuel_of(line), line.consumer_id] += line.tonnes
        return max(
            (key for key, tonnes in burnt.items() if tonnes),
            key=lambda key: (is_fossil(key[0], self.fuel_table), burnt[key]),
            default=("mdo", None),
        )

    def _row(self, entry: LogEntry, middle: datetime) -> Row:
        hours = (entry.end - entry.start).total_seconds() / 3600
        distance_nm = float(entry.distance_nm)
        oil_t = {WHOLE_SHIP: 0.0}
        for line in entry.lines:
            if (per_t := self._oil_per_t.get((line.fuel, line.note_id))) is None:
                per_t = self.oil_per_t(self.fuel_of(line))
                self._oil_per_t[line.fuel, line.note_id] = per_t
            role, tonnes = self._roles.get(line.consumer_id, UNSPLIT), float(line.tonnes) * per_t
            oil_t[role] = oil_t.get(role, 0.0) + tonnes
            oil_t[WHOLE_SHIP] += tonnes
        knots = distance_nm / hours
        leg = self.legs[max(bisect_right(self._leg_starts, middle) - 1, 0)] if self.legs else None
        state = State.SAILING if knots >= SLOWEST_SAILING_KNOTS else self._state_at(middle, leg)
        return Row(
            entry,
            hours,
            distance_nm,
            knots,
            state,
            share=float(leg.share.value) if leg else 1.0,
            is_connected=state is not State.SAILING and self.records.is_connected(entry),
            is_in_ballast=entry.cargo_t == 0,
            oil_t=oil_t,
        )

    def _state_at(self, when: datetime, leg: Leg | None) -> State:
        if any(absence.start <= when < absence.end for absence in self.records.absences):
            return State.SHUT_DOWN
        for judged in leg.stops if leg else ():
            if (leg and leg.is_stay) or judged.stop.start <= when <= judged.stop.end:
                return State.SHUT_DOWN if _may_burn_nothing(judged.stop) else State.IN_PORT
        return State.IDLE


def main_fuel(note: DeliveryNote) -> str:
    return max(note.components, key=lambda component: component.tonnes).batch.fuel


def oil_burnt_t(rows: Sequence[Row]) -> float:
    return sum(row.oil_t[WHOLE_SHIP] for row in rows)


def _middle(entry: LogEntry) -> datetime:
    return entry.start + (entry.end - entry.start) / 2


def _may_burn_nothing(stop: Stop) -> bool:
    return Purpose.REPAIR in stop.purposes or stop.technology_id is not None
