"""Everything that one ship-year is computed from, small enough to freeze or attach."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import msgspec

from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.parameters import CiiRules, cii_rules
from fueleu.rules.ets.assessment import EtsRules, ets_rules
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.law import Parameters, Table, as_parameters, law_names, read_data
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.regimes import assess_year
from fueleu.rules.release import FIRST_RELEASE, this_release
from fueleu.rules.rulesets import CODES, rule_set
from fueleu.rules.voyages.year_log import YearLog

LAWS_WITH_A_FIELD = (*CODES, "cii", "ets", "territories")


@dataclass(frozen=True)
class Inputs:
    """A part that stored inputs lack takes the law as first enacted, which they were computed by.

    New inputs come from `for_year`, so that every regime has the year's own law.
    """

    year: int
    rules: RuleSet
    records: ShipRecords
    carried: Carried = field(default_factory=Carried)
    cii_rules: CiiRules = field(default_factory=cii_rules)
    ets_rules: EtsRules = field(default_factory=ets_rules)
    earlier_ratings: str = ""
    handovers: tuple[date, ...] = ()
    release: str = FIRST_RELEASE
    """The release that supplied the parameters."""
    other_laws: dict[str, Table] = field(default_factory=dict)
    """Every other file in data/ as it stood in the year, so that a new regime is frozen too."""

    @classmethod
    def for_year(cls, year: int, rules_code: str, records: ShipRecords) -> "Inputs":
        return cls(
            year,
            rule_set(rules_code, year),
            records,
            cii_rules=cii_rules(year),
            ets_rules=ets_rules(year),
            release=this_release(),
            other_laws={
                name: msgspec.to_builtins(read_data(name, year))
                for name in law_names()
                if name not in LAWS_WITH_A_FIELD
            },
        )

    @cached_property
    def log(self) -> YearLog:
        """Regimes pass it on, so that they go through the log once between them."""
        return YearLog(self.records, self.year)

    def parameters(self, name: str, shape: type[Parameters]) -> Parameters:
        """The frozen contents of data/<name>.toml, for a regime that has no field here."""
        return as_parameters(name, self.other_laws.get(name) or read_data(name), shape)

    def assessed(self) -> Assessment:
        return assess_year(self)

    def under_current_law(self) -> "Inputs":
        """With the parameters that this release has for the year, in place of its own."""
        return replace(
            self.for_year(self.year, self.rules.code, self.records),
            carried=self.carried,
            earlier_ratings=self.earlier_ratings,
            handovers=self.handovers,
        )
