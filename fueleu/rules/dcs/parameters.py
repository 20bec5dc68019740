"""The contents of data/dcs.toml."""

from dataclasses import dataclass

from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.vocabulary import Exclusion


@dataclass(frozen=True, slots=True)
class DcsRules:
    from_gross_tonnage: int
    exclusions: tuple[Exclusion, ...]
    months_to_report: int
    split_from_year: int
    """From then on fuel is split by consumer, and under way means on sea passage."""

    def covers(self, gross_tonnage: int, exclusion: str | None) -> bool:
        """Unlike the CII, it does not depend on the ship's type."""
        return gross_tonnage >= self.from_gross_tonnage and exclusion not in self.exclusions


@cached_law
def dcs_rules(year: int) -> DcsRules:
    return as_parameters("dcs", read_data("dcs", year), DcsRules)
