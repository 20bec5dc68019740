"""Fuel with its gases, as every line of an emissions report gives them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsRules, gases_per_tonne
from fueleu.rules.figures import ONE, ZERO
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.voyages.log_walk import BurnKey


@dataclass(frozen=True, slots=True)
class Emissions:
    """In tonnes."""

    fuel_t: Decimal = ZERO
    co2_t: Decimal = ZERO
    ch4_t: Decimal = ZERO
    n2o_t: Decimal = ZERO
    ch4_co2e_t: Decimal = ZERO
    n2o_co2e_t: Decimal = ZERO
    zero_rated_fuel_t: Decimal = ZERO
    zero_rated_co2_t: Decimal = ZERO
    """Part of `co2_t`. Only the EU ETS deducts it."""

    @property
    def co2e_t(self) -> Decimal:
        return self.co2_t + self.ch4_co2e_t + self.n2o_co2e_t

    def __add__(self, other: "Emissions") -> "Emissions":
        return Emissions(*(getattr(self, name) + getattr(other, name) for name in self.__slots__))

    def times(self, factor: Decimal) -> "Emissions":
        return Emissions(*(getattr(self, name) * factor for name in self.__slots__))

    def co2_alone(self) -> "Emissions":
        return replace(self, ch4_t=ZERO, n2o_t=ZERO, ch4_co2e_t=ZERO, n2o_co2e_t=ZERO)

    def after_zero_rating(self) -> "Emissions":
        return replace(self, co2_t=self.co2_t - self.zero_rated_co2_t, zero_rated_co2_t=ZERO)


@dataclass(frozen=True, slots=True, order=True)
class Fuel:
    """A fuel with its factors in t per t, after slip. It has one for each slip that applies."""

    name: str
    code: str
    co2: Decimal
    ch4: Decimal
    n2o: Decimal


def summed(parts: Iterable[Emissions]) -> Emissions:
    return sum(parts, Emissions())


def emissions_by_fuel(tonnes: Mapping[BurnKey, Decimal], rules: EtsRules) -> dict[Fuel, Emissions]:
    """Annex I, which the EU ETS uses too."""
    by_fuel: dict[Fuel, Emissions] = defaultdict(Emissions)
    for key, burnt_t in tonnes.items():
        if not burnt_t:
            continue
        gases, code = gases_per_tonne(key, rules), key[0].fuel
        per_tonne = Emissions(
            fuel_t=ONE,
            co2_t=gases.co2,
            ch4_t=gases.ch4,
            n2o_t=gases.n2o,
            ch4_co2e_t=gases.ch4 * rules.gwp_ch4,
            n2o_co2e_t=gases.n2o * rules.gwp_n2o,
            zero_rated_fuel_t=ONE if gases.zero_rated_co2 else ZERO,
            zero_rated_co2_t=gases.zero_rated_co2,
        )
        name = row_for(code, rules.fueleu, key[0].grade).name
        by_fuel[Fuel(name, code, gases.co2, gases.ch4, gases.n2o)] += per_tonne.times(burnt_t)
    return dict(by_fuel)
