"""A voyage that is not sailed yet: its distance by sea, and its fuel by the ship's own log."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from fueleu.rules.figures import ONE, grouped, hours, rounded, total
from fueleu.rules.findings import RuleError
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import FuelLine, LogEntry, ShipRecords, new_year
from fueleu.rules.voyages.sea_routes import sea_distance_nm

SLOWEST_UNDER_WAY_KNOTS = 5
FEWEST_HOURS_AT_SEA = 48
# The cube of the speed is a fair guide only near the speeds that it was measured at.
SPEEDS_TRUSTED = Decimal("0.6"), Decimal("1.4")
STEADY_ROLES = ("auxiliary-engine", "boiler")

Use = tuple[str, int | None]
"""A fuel, and the consumer that burnt it."""


@dataclass(frozen=True, slots=True)
class PlannedVoyage:
    distance_nm: Decimal
    lines: tuple[FuelLine, ...]
    knots: Decimal | None = None
    """None if the operator gave the tonnes."""

    @property
    def tonnes(self) -> Decimal:
        return total(line.tonnes for line in self.lines)

    @property
    def days(self) -> Decimal | None:
        return self.knots and self.distance_nm / self.knots / 24


class SeaHistory:
    """The entries under way in the twelve months that end with the year's log."""

    def __init__(self, records: ShipRecords, year: int) -> None:
        self.records = records
        earlier = [entry for entry in records.entries if entry.start < new_year(year + 1)]
        since = max((entry.end for entry in earlier), default=new_year(year)) - timedelta(days=365)
        self.entries = [
            entry
            for entry in earlier
            if entry.end > since
            and entry.lines
            and not entry.estimate
            and entry.distance_nm >= SLOWEST_UNDER_WAY_KNOTS * _hours(entry)
        ]
        self.hours = total(map(_hours, self.entries))
        if self.hours < FEWEST_HOURS_AT_SEA:
            raise RuleError(
                f"The log has under {FEWEST_HOURS_AT_SEA} hours at sea with a distance, so the "
                "ship's consumption is not known. Give the voyage's fuel and tonnes."
            )
        self.usual_knots = total(entry.distance_nm for entry in self.entries) / self.hours

    def tonnes_an_hour(self, knots: Decimal) -> dict[Use, Decimal]:
        """Propulsion goes with the cube of the speed, as does fuel that names no consumer."""
        slowest, fastest = (self.usual_knots * share for share in SPEEDS_TRUSTED)
        if not slowest <= knots <= fastest:
            raise RuleError(
                f"The ship usually makes {grouped(self.usual_knots, 1)} knots, so its log says "
                f"little about {grouped(knots, 1)}. Give a speed from {grouped(slowest, 1)} to "
                f"{grouped(fastest, 1)}, or the voyage's fuel and tonnes."
            )
        steady = {one.id for one in self.records.machines if one.role in STEADY_ROLES}
        cubed = total((one.distance_nm / _hours(one)) ** 3 * _hours(one) for one in self.entries)
        rates: dict[Use, Decimal] = defaultdict(Decimal)
        for (fuel, consumer), tonnes in self._burnt():
            share = ONE / self.hours if consumer in steady else knots**3 / cubed
            rates[fuel, consumer] += tonnes * share
        return rates

    def _burnt(self) -> Iterator[tuple[Use, Decimal]]:
        """A delivery note's fuels lose their proofs, because the voyage's are not bought yet."""
        notes = {note.id: note for note in self.records.notes}
        for line in (line for entry in self.entries for line in entry.lines):
            if line.note_id is None:
                yield (line.fuel, line.consumer_id), line.tonnes
                continue
            note = notes[line.note_id]
            for part in note.components:
                yield (part.batch.fuel, line.consumer_id), line.tonnes * part.tonnes / note.tonnes


def _hours(entry: LogEntry) -> Decimal:
    return hours(entry.end - entry.start)


def route_nm(origin: str, destination: str) -> Decimal:
    distance_nm = sea_distance_nm(origin, destination)
    if not distance_nm:
        raise RuleError(f"No sea route from {origin} to {destination} is known. Give the distance.")
    return rounded(Decimal(distance_nm))


def voyage_as_given(
    ship: ShipRecords, year: int, fuel: str, tonnes: Decimal, distance_nm: Decimal
) -> PlannedVoyage:
    engines = (
        consumer.id
        for consumer in ship.machines
        if consumer.role == "main-engine" and date(year, 12, 31) in consumer.in_service
    )
    return PlannedVoyage(distance_nm, (FuelLine(tonnes, fuel, consumer_id=next(engines, None)),))


def voyage_from_history(
    history: SeaHistory, distance_nm: Decimal, knots: Decimal | None, fuel: str, rules: RuleSet
) -> PlannedVoyage:
    """By default at the ship's usual speed. A `fuel` replaces its usual ones, energy for energy."""
    knots = knots or history.usual_knots
    lines = []
    for (usual, consumer), rate in history.tonnes_an_hour(knots).items():
        swap = row_for(usual, rules).lcv / row_for(fuel, rules).lcv if fuel else ONE
        lines.append(FuelLine(rate * distance_nm / knots * swap, fuel or usual, None, consumer))
    return PlannedVoyage(distance_nm, tuple(lines), knots)
