"""Everything that one ship-year is computed from, small enough to freeze or attach."""

from dataclasses import dataclass, field, replace
from datetime import date

from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.parameters import CiiRules, cii_rules
from fueleu.rules.ets.assessment import EtsRules, ets_rules
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.regimes import assess_year
from fueleu.rules.rulesets import rule_set


@dataclass(frozen=True, slots=True)
class Inputs:
    year: int
    rules: RuleSet
    records: ShipRecords
    carried: Carried = field(default_factory=Carried)
    cii_rules: CiiRules = field(default_factory=cii_rules)
    ets_rules: EtsRules = field(default_factory=ets_rules)
    earlier_ratings: str = ""
    handovers: tuple[date, ...] = ()

    def assessed(self) -> Assessment:
        return assess_year(self)

    def under_current_law(self) -> "Inputs":
        rules = rule_set(self.rules.code)
        return replace(self, rules=rules, cii_rules=cii_rules(), ets_rules=ets_rules())
