"""Cargo carried, in each category's own unit: Annex II, A.1, and Regulation (EU) 2016/1928."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from fueleu.rules.figures import ZERO, total
from fueleu.rules.mrv.log import Log, operations_of
from fueleu.rules.mrv.parameters import MrvRules
from fueleu.rules.records import LogEntry
from fueleu.rules.vocabulary import Labelled, ShipType
from fueleu.rules.voyages.calls import CARGO_NOISE, MOVES_CARGO
from fueleu.rules.voyages.electricity import Span
from fueleu.rules.voyages.legs import Leg

Reading = Callable[[LogEntry], Decimal | None]


class Measure(Labelled):
    MASS = "mass", "cargo in tonnes"
    CONTAINERS = "containers", "containers at their default weights"
    DEADWEIGHT = "deadweight-carried", "deadweight carried"
    DISCHARGED = "discharged", "volume discharged"
    VOLUME = "volume", "volume of cargo"
    PASSENGERS = "passengers", "number of passengers"

    @property
    def unit(self) -> str:
        if self is Measure.PASSENGERS:
            return "passenger"
        return "m3" if self in (Measure.DISCHARGED, Measure.VOLUME) else "t"


MEASURES = {
    ShipType.CONTAINER: (Measure.MASS, Measure.CONTAINERS),
    ShipType.CONTAINER_RO_RO: (Measure.VOLUME,),
    ShipType.CRUISE: (Measure.PASSENGERS,),
    ShipType.GENERAL_CARGO: (Measure.DEADWEIGHT,),
    ShipType.LNG_CARRIER: (Measure.DISCHARGED,),
    ShipType.OTHER: (Measure.MASS, Measure.DEADWEIGHT),
    ShipType.PASSENGER: (Measure.PASSENGERS,),
    ShipType.RO_PAX: (Measure.PASSENGERS,),
}
"""Where there are two, one serves for the whole period. Every other type reports mass."""
SECOND_MEASURES = {
    ShipType.GENERAL_CARGO: Measure.MASS,
    ShipType.RO_PAX: Measure.MASS,
    ShipType.VEHICLE_CARRIER: Measure.DEADWEIGHT,
}
"""Voluntary, except for a ro-pax ship's freight."""


@dataclass(frozen=True, slots=True)
class Carriage:
    """Distance times cargo, and the miles on which the cargo is not known."""

    known_work: Decimal = ZERO
    unknown_nm: Decimal = ZERO

    def __add__(self, other: "Carriage") -> "Carriage":
        return Carriage(self.known_work + other.known_work, self.unknown_nm + other.unknown_nm)

    @property
    def work(self) -> Decimal | None:
        return None if self.unknown_nm else self.known_work


class Cargo:
    def __init__(
        self, log: Log, legs: Sequence[Leg], rules: MrvRules, lightweight_t: Decimal | None
    ) -> None:
        self.log, self.legs, self.rules, self.lightweight_t = log, legs, rules, lightweight_t
        self.voyages = [leg for leg in legs if not leg.is_stay]

    def carriage(self, voyage: Leg, span: Span, measure: Measure) -> Carriage:
        """Of the part of the voyage that lies in the span."""
        if measure is Measure.DISCHARGED:
            entries = self.log.during(voyage.start, voyage.end)
            loads = dict.fromkeys((entry.start for entry in entries), self._to_discharge(voyage))
        else:
            loads = dict(self._loads(voyage, self._reading(measure)))
        carriage = Carriage()
        for entry, part in self.log.parts(span):
            distance_nm, load = entry.distance_nm * part, loads[entry.start]
            carriage += (
                Carriage(ZERO, distance_nm) if load is None else Carriage(distance_nm * load)
            )
        return carriage

    def _reading(self, measure: Measure) -> Reading:
        readings: dict[Measure, Reading] = {
            Measure.MASS: lambda entry: entry.cargo_t,
            Measure.CONTAINERS: self._containers_t,
            Measure.DEADWEIGHT: self._deadweight_carried_t,
            Measure.VOLUME: self._volume_m3,
            Measure.PASSENGERS: lambda entry: operations_of(entry).passengers,
        }
        return readings[measure]

    def _loads(self, voyage: Leg, read: Reading) -> Iterator[tuple[datetime, Decimal | None]]:
        """By each entry's start. A reading holds until the next, or until cargo may have moved."""
        changes = [
            judged.stop.end
            for judged in voyage.stops
            if not judged.stop.purposes or MOVES_CARGO.intersection(judged.stop.purposes)
        ]
        on_voyage = self.log.during(voyage.start, voyage.end)
        for index, group in groupby(on_voyage, lambda entry: bisect_right(changes, entry.start)):
            entries = list(group)
            at_departure = self.log.ending_at([voyage.start, *changes][index])
            load = _first(read, [*entries, *at_departure])
            for entry in entries:
                load = load if (stated := read(entry)) is None else stated
                yield entry.start, load

    def _containers_t(self, entry: LogEntry) -> Decimal | None:
        """Guidance, 8.4.2.5. A container is full unless the log says how many are."""
        carried = operations_of(entry)
        if carried.teu is None:
            return None
        full = carried.teu if carried.full_teu is None else min(carried.full_teu, carried.teu)
        return full * self.rules.full_teu_t + (carried.teu - full) * self.rules.empty_teu_t

    def _deadweight_carried_t(self, entry: LogEntry) -> Decimal | None:
        """Regulation (EU) 2016/1928, Articles 2(12) and 3: zero in ballast."""
        carried = operations_of(entry)
        if entry.cargo_t == 0:
            return ZERO
        if carried.deadweight_carried_t is not None:
            return carried.deadweight_carried_t
        # Without a cargo figure, a displacement may be that of a ballast voyage.
        if not (entry.cargo_t and carried.displacement_t and self.lightweight_t):
            return None
        readings = [*self.log.ending_at(entry.start), entry] if entry.distance_nm else [entry]
        on_board = next((one for one in readings if one.remaining_t), None)
        if on_board is None:
            return None
        fuel_t = _fuel_on_board_t(on_board)
        if on_board is entry and entry.distance_nm:
            fuel_t += total(line.tonnes for line in entry.lines)
        carried_t = carried.displacement_t - self.lightweight_t - fuel_t
        return carried_t if carried_t > 0 else None

    def _volume_m3(self, entry: LogEntry) -> Decimal | None:
        carried = operations_of(entry)
        if carried.cargo_m3 is not None:
            return carried.cargo_m3
        if carried.ro_ro_m3 is not None and carried.teu is not None:
            return carried.ro_ro_m3 + carried.teu * self.rules.teu_m3
        return ZERO if entry.cargo_t == 0 else None

    def _to_discharge(self, voyage: Leg) -> Decimal | None:
        """Regulation (EU) 2016/1928, Article 3(c): all that is discharged until the next loading.

        A port of call at which nothing is discharged is one of loading.
        """
        volume_m3 = ZERO
        ahead = [one for one in self.voyages if one.start >= voyage.start]
        for one, following in zip(ahead, [*ahead[1:], None], strict=True):
            if not self.log.during(one.start, one.end):
                break
            if (discharged_m3 := self._discharged_after(one, following)) is None:
                return None
            if not discharged_m3:
                break
            volume_m3 += discharged_m3
        return volume_m3

    def _discharged_after(self, voyage: Leg, following: Leg | None) -> Decimal | None:
        """As stated, or else the fall in the volume on board during the stay."""
        until = following.start if following else self.legs[-1].end
        inbound = self.log.during(voyage.start, voyage.end)
        in_port = [one for one in self.log.during(voyage.end, until) if one.start >= voyage.end]
        # Whoever states it for the stay may have stated it for the voyage too.
        for entries in (in_port, [one for one in inbound if one.start >= voyage.start]):
            stated = [operations_of(entry).discharged_m3 for entry in entries]
            if any(volume_m3 is not None for volume_m3 in stated):
                return total(filter(None, stated))
        before = _first(_on_board_m3, inbound[::-1])
        if before == 0:
            return ZERO
        outbound = self.log.during(following.start, following.end) if following else ()
        after = _first(_on_board_m3, [*self.log.ending_at(until), *outbound])
        if before is None or after is None:
            return None
        return before - after if before - after > before * CARGO_NOISE else ZERO


def _first(read: Reading, entries: Sequence[LogEntry]) -> Decimal | None:
    return next((value for value in map(read, entries) if value is not None), None)


def _on_board_m3(entry: LogEntry) -> Decimal | None:
    volume_m3 = operations_of(entry).cargo_m3
    return ZERO if volume_m3 is None and entry.cargo_t == 0 else volume_m3


def _fuel_on_board_t(entry: LogEntry) -> Decimal:
    """A log may give its stock by fuel and again by delivery note."""
    by_note = total(tonnes for name, tonnes in entry.remaining_t if name.startswith("note "))
    return max(by_note, total(tonnes for _, tonnes in entry.remaining_t) - by_note)
