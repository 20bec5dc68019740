"""The regimes that are assessed beside FuelEU Maritime."""

from functools import cache
from pkgutil import resolve_name
from typing import Any

from fueleu.rules.regime_interface import Regime

# In the order of their tabs and columns. They are named, not imported, so that a regime may itself
# import any of the rules.
REGISTERED = [
    "fueleu.rules.cii.regime:CiiRegime",
    "fueleu.rules.ets.regime:EuEtsRegime",
    "fueleu.rules.uk_ets.regime:UkEtsRegime",
]


def all_regimes() -> list[Regime[Any]]:
    return [_load(path) for path in REGISTERED]


def priced_regimes() -> list[Regime[Any]]:
    return [regime for regime in all_regimes() if regime.price_field]


@cache
def _load(path: str) -> Regime[Any]:
    return resolve_name(path)()
