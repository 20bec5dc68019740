"""Which jurisdiction a port is under."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

import msgspec

from fueleu.rules.rulesets import read_data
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

    @cached_property
    def outermost_codes(self) -> frozenset[str]:
        return frozenset().union(*self.outermost_ports.values())


@cache
def territories() -> Territories:
    return msgspec.convert(read_data("territories"), Territories)


def zone_of(locode: str, on: date = date.min, eea_from: Mapping[str, date] | None = None) -> Zone:
    """A port whose code is unclear counts as a Member State's, which brings the most into scope."""
    known, country = territories(), locode[:2]
    if locode in known.third_country_ports:
        return Zone.THIRD_COUNTRY
    if country in known.outermost_prefixes or locode in known.outermost_codes:
        return Zone.OUTERMOST
    joined = (eea_from or {}).get(country, date.max) <= on
    if country in known.member_states or joined or locode in known.unclear_ports:
        return Zone.MEMBER_STATE
    return Zone.THIRD_COUNTRY


def member_state_of(locode: str) -> str:
    """The French outermost regions and Åland have prefixes of their own."""
    country = locode[:2]
    return "FR" if country in territories().outermost_prefixes else country.replace("AX", "FI")


def doubt_about(locode: str, *, listed: bool) -> str | None:
    """Why the code does not settle the jurisdiction, if it does not."""
    known = territories()
    if not listed and locode[:2] in known.mixed_prefixes and locode not in known.outermost_codes:
        return "the code could be on the mainland or in an outermost region"
    return known.unclear_ports.get(locode)
