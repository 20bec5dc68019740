"""Emissions as the annual report divides them: by gas, and by activity (paragraph 38)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from fueleu.rules.figures import ZERO, total
from fueleu.rules.vocabulary import Labelled


class UkActivity(Labelled):
    IN_PORT = "in-port", "In UK ports"
    NORTHERN_IRELAND = "northern-ireland", "Between Great Britain and Northern Ireland"
    DOMESTIC = "domestic", "Other voyages between UK ports"


@dataclass(frozen=True, slots=True)
class Emissions:
    """Each gas in tonnes of CO2eq."""

    co2: Decimal = ZERO
    ch4: Decimal = ZERO
    n2o: Decimal = ZERO

    @property
    def co2e(self) -> Decimal:
        return self.co2 + self.ch4 + self.n2o

    def __add__(self, other: "Emissions") -> "Emissions":
        return Emissions(self.co2 + other.co2, self.ch4 + other.ch4, self.n2o + other.n2o)

    def __sub__(self, other: "Emissions") -> "Emissions":
        return Emissions(self.co2 - other.co2, self.ch4 - other.ch4, self.n2o - other.n2o)

    def times(self, factor: Decimal) -> "Emissions":
        return Emissions(self.co2 * factor, self.ch4 * factor, self.n2o * factor)


@dataclass(frozen=True, slots=True)
class Tally:
    """Of a leg, a ship or an operator, before any claim."""

    emissions: dict[str, Emissions] = field(default_factory=dict)
    """By the activity's value."""
    fuel_t: dict[str, Decimal] = field(default_factory=dict)
    allowances_t: Decimal = ZERO
    missing_hours: Decimal = ZERO
    estimated_hours: Decimal = ZERO

    def of(self, activity: UkActivity) -> Emissions:
        return self.emissions.get(activity.value, Emissions())

    @property
    def reported(self) -> Emissions:
        return sum(self.emissions.values(), Emissions())

    @property
    def all_fuel_t(self) -> Decimal:
        return total(self.fuel_t.values())

    @property
    def lacks_data(self) -> bool:
        """Hours are missing, and the others show no fuel, so that zero would mislead."""
        return bool(self.missing_hours) and not self.fuel_t


def by_fuel(masses: Iterable[tuple[str, Decimal]]) -> dict[str, Decimal]:
    summed: dict[str, Decimal] = defaultdict(Decimal)
    for fuel, tonnes in masses:
        summed[fuel] += tonnes
    return dict(sorted(summed.items()))


def summed_tallies(tallies: Sequence[Tally]) -> Tally:
    return Tally(
        {kind.value: sum((one.of(kind) for one in tallies), Emissions()) for kind in UkActivity},
        by_fuel(mass for one in tallies for mass in one.fuel_t.items()),
        total(one.allowances_t for one in tallies),
        total(one.missing_hours for one in tallies),
        total(one.estimated_hours for one in tallies),
    )
