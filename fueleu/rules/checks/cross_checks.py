"""Holds a year's records against each other, and against the map."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fueleu.rules.checks.distances import distances_against_routes
from fueleu.rules.checks.excess_fuel import fuel_above_history
from fueleu.rules.checks.fuel_history import fuel_against_history
from fueleu.rules.checks.fuel_supply import fuel_against_supply
from fueleu.rules.checks.logbook import Logbook
from fueleu.rules.checks.stakes import Stakes
from fueleu.rules.checks.unreported_calls import unreported_calls
from fueleu.rules.checks.unused_consumers import unused_consumers
from fueleu.rules.findings import Finding

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs

CHECKS = (
    fuel_against_history,
    fuel_above_history,
    unused_consumers,
    unreported_calls,
    distances_against_routes,
    fuel_against_supply,
)


def cross_checks(inputs: "Inputs", stakes: Stakes | None) -> Iterator[Finding]:
    book = Logbook(inputs, stakes)
    if book.rows:
        for check in CHECKS:
            yield from check(book)
