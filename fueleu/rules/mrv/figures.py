"""The figures of an emissions report. Each is a sum over its legs."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, total
from fueleu.rules.findings import Finding
from fueleu.rules.mrv.cargo import Carriage, Measure
from fueleu.rules.mrv.emissions import Emissions, Fuel, summed
from fueleu.rules.mrv.ets_steps import Steps, summed_steps
from fueleu.rules.vocabulary import Labelled

KG_PER_TONNE = Decimal(1000)


class LegKind(Labelled):
    BETWEEN = "between", "Between EEA ports"
    DEPARTED = "departed", "From an EEA port"
    ARRIVED = "arrived", "To an EEA port"
    IN_PORT = "in_port", "In an EEA port"


@dataclass(frozen=True, slots=True)
class MrvLeg:
    start: datetime
    end: datetime
    title: str
    kind: LegKind
    by_fuel: dict[Fuel, Emissions]
    at_berth: Emissions
    distance_nm: Decimal
    ice_distance_nm: Decimal
    hours_at_sea: Decimal
    heating_t: Decimal
    carried: dict[Measure, Carriage]
    """Empty for a stay."""
    steps: Steps | None
    is_another_companys: bool
    """A company outside this installation had the ship, and surrenders for this leg."""

    @property
    def emissions(self) -> Emissions:
        return summed(self.by_fuel.values())


@dataclass(frozen=True, slots=True)
class Indicator:
    """Fuel, CO2 and CO2e for one unit of something."""

    fuel: Decimal
    co2: Decimal
    co2e: Decimal

    @classmethod
    def of(cls, emitted: Emissions, per: Decimal | None, scale: Decimal) -> "Indicator | None":
        if not per:
            return None
        return cls(*(t * scale / per for t in (emitted.fuel_t, emitted.co2_t, emitted.co2e_t)))


@dataclass(frozen=True, slots=True)
class Mrv:
    """Part D is never halved or zero-rated. The indicators include port and ballast fuel."""

    legs: tuple[MrvLeg, ...]
    measure: Measure
    second_measure: Measure | None
    is_ro_pax: bool
    passenger_share: Decimal | None
    is_in_ets: bool
    doubts: tuple[Finding, ...]

    @property
    def emissions(self) -> Emissions:
        return summed(leg.emissions for leg in self.legs)

    @property
    def by_fuel(self) -> dict[Fuel, Emissions]:
        by_fuel: dict[Fuel, Emissions] = defaultdict(Emissions)
        for leg in self.legs:
            for fuel, emitted in leg.by_fuel.items():
                by_fuel[fuel] += emitted
        return dict(sorted(by_fuel.items()))

    @property
    def by_fuel_type(self) -> dict[Fuel, Emissions]:
        """Fuels of one name and the same factors are one type, as is VLSFO classed as HFO."""
        by_type: dict[Fuel, Emissions] = defaultdict(Emissions)
        for fuel, emitted in self.by_fuel.items():
            by_type[replace(fuel, code="")] += emitted
        return dict(by_type)

    @property
    def at_berth(self) -> Emissions:
        return summed(leg.at_berth for leg in self.legs)

    @property
    def distance_nm(self) -> Decimal:
        return total(leg.distance_nm for leg in self.legs)

    @property
    def ice_distance_nm(self) -> Decimal:
        return total(leg.ice_distance_nm for leg in self.legs)

    @property
    def hours_at_sea(self) -> Decimal:
        return total(leg.hours_at_sea for leg in self.legs)

    @property
    def heating_t(self) -> Decimal:
        return total(leg.heating_t for leg in self.legs)

    @property
    def steps(self) -> Steps | None:
        return summed_steps(leg.steps for leg in self.legs if leg.steps) if self.is_in_ets else None

    @property
    def own_steps(self) -> Steps | None:
        """Without an outside seller's legs, so they end at the allowances that are billed here."""
        return replace(
            self, legs=tuple(leg for leg in self.legs if not leg.is_another_companys)
        ).steps

    @property
    def transport_work(self) -> Decimal | None:
        """None unless the cargo of every mile is known."""
        return self.carriage(self.measure).work

    def carriage(self, measure: Measure) -> Carriage:
        return sum((leg.carried[measure] for leg in self.legs if leg.carried), Carriage())

    def only(self, kind: LegKind) -> "Mrv":
        return replace(self, legs=tuple(leg for leg in self.legs if leg.kind is kind))

    def laden(self) -> "Mrv | None":
        """The voyages with cargo or passengers. None if one of them may have had either."""
        measures = [self.measure, *([Measure.MASS] if self.is_ro_pax else [])]
        if any(self.carriage(measure).work is None for measure in measures):
            return None
        voyages = (leg for leg in self.legs if leg.carried)
        legs = (leg for leg in voyages if any(leg.carried[one].known_work for one in measures))
        return replace(self, legs=tuple(legs))

    def assigned_to(self, measure: Measure) -> Emissions | None:
        """A ro-pax ship divides its fuel between passengers and freight (guidance, 8.3.3)."""
        if not self.is_ro_pax:
            return self.emissions
        if (share := self.passenger_share) is None:
            return None
        return self.emissions.times(share if measure is Measure.PASSENGERS else ONE - share)

    def kg_per_nm(self) -> Indicator | None:
        return Indicator.of(self.emissions, self.distance_nm, KG_PER_TONNE)

    def t_per_hour(self) -> Indicator | None:
        return Indicator.of(self.emissions, max(self.hours_at_sea, ZERO), ONE)

    def g_per_work(self, measure: Measure) -> Indicator | None:
        if (assigned := self.assigned_to(measure)) is None:
            return None
        return Indicator.of(assigned, self.carriage(measure).work, GRAMS_PER_TONNE)
