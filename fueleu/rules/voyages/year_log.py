"""What the regimes and the checks all need of one year's log, worked out once between them."""

from collections.abc import Sequence
from functools import cached_property

from fueleu.rules.parameters import RuleSet, ScopeRules
from fueleu.rules.records import ShipRecords
from fueleu.rules.voyages.hours import Stretch, stretches_of
from fueleu.rules.voyages.legs import Leg, legs_of
from fueleu.rules.voyages.log_walk import LegActivity, LogWalk


class YearLog:
    """A regime may judge stops and ports in its own way, but must leave the log as it is."""

    def __init__(self, records: ShipRecords, year: int) -> None:
        self.records, self.year = records, year
        self._legs: list[tuple[ShipRecords, ScopeRules, list[Leg]]] = []
        self._walks: list[LogWalk] = []

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches_of(self.records, self.year)

    def legs(self, records: ShipRecords, scope: ScopeRules) -> list[Leg]:
        """Of the records as a regime reads them."""
        for known_records, known_scope, legs in self._legs:
            if known_records is records and known_scope is scope:
                return legs
        legs = legs_of(records, self.year, scope)
        self._legs.append((records, scope, legs))
        return legs

    def walk_over(self, legs: Sequence[LegActivity], rules: RuleSet) -> LogWalk:
        """Regimes with the same ports of call share a walk, whatever shares they give the legs."""
        for walk in self._walks:
            if walk.also_fits(legs, rules):
                return walk
        walk = LogWalk(self.records, self.year, rules, legs, self.stretches)
        self._walks.append(walk)
        return walk
