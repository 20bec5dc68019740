"""Which jurisdiction a port is under."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.vocabulary import Zone


@dataclass(frozen=True)
class Territories:
    member_states: frozenset[str]
    eea_states: frozenset[str]
    outermost_prefixes: frozenset[str]
    mixed_prefixes: frozenset[str]
    third_country_ports: frozenset[str]
    unclear_ports: dict[str, str]
    maybe_transhipment: dict[str, str]
    outermost_ports: dict[str, frozenset[str]]
    state_of_prefix: dict[str, str] = field(default_factory=dict)

    @cached_property
    def outermost_codes(self) -> frozenset[str]:
        return frozenset().union(*self.outermost_ports.values())

    def zone_of(
        self, locode: str, on: date = date.min, eea_from: Mapping[str, date] | None = None
    ) -> Zone:
        """An unclear code counts as a Member State's, which brings the most into scope."""
        country = locode[:2]
        if locode in self.third_country_ports:
            return Zone.THIRD_COUNTRY
        if country in self.outermost_prefixes or locode in self.outermost_codes:
            return Zone.OUTERMOST
        joined = (eea_from or {}).get(country, date.max) <= on
        if country in self.member_states or joined or locode in self.unclear_ports:
            return Zone.MEMBER_STATE
        return Zone.THIRD_COUNTRY

    def member_state_of(self, locode: str) -> str:
        return self.state_of_prefix.get(locode[:2], locode[:2])

    def doubt_about(self, locode: str, *, listed: bool) -> str | None:
        """Why the code does not settle the jurisdiction, if it does not."""
        if not listed and locode[:2] in self.mixed_prefixes and locode not in self.outermost_codes:
            return "the code could be on the mainland or in an outermost region"
        return self.unclear_ports.get(locode)


@cached_law
def territories(year: int | None = None) -> Territories:
    """As they stand in that year. Without a year, as first enacted."""
    return as_parameters("territories", read_data("territories", year), Territories)


# These three serve forms and imports. A figure asks its own `ScopeRules.territories`, which are
# frozen with it.


def zone_of(locode: str, on: date = date.min, eea_from: Mapping[str, date] | None = None) -> Zone:
    return territories(on.year).zone_of(locode, on, eea_from)


def member_state_of(locode: str, year: int | None = None) -> str:
    return territories(year).member_state_of(locode)


def doubt_about(locode: str, *, listed: bool, year: int | None = None) -> str | None:
    return territories(year).doubt_about(locode, listed=listed)
