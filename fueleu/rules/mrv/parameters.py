"""EU MRV's dated parameters, and the ships that it covers."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.parameters import Deadline, TransferRules
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import Exclusion, ShipType
from fueleu.rules.voyages.offshore import exclusion_of, is_offshore


@dataclass(frozen=True)
class MrvRules:
    """The shape of data/mrv.toml. An added field needs a default, as in ../parameters.py."""

    first_year: int
    from_gross_tonnage: int
    small_types: tuple[ShipType, ...]
    exclusions: tuple[Exclusion, ...]
    full_teu_t: Decimal
    empty_teu_t: Decimal
    teu_m3: Decimal
    report: Deadline
    transfer: TransferRules
    small_from_gross_tonnage: int | None = None
    """For `small_types` and offshore ships."""


@cached_law
def mrv_rules(year: int) -> MrvRules:
    return as_parameters("mrv", read_data("mrv", year), MrvRules)


def why_outside(records: ShipRecords, year: int, rules: MrvRules) -> str:
    """Article 2. Empty for a ship that is covered."""
    if year < rules.first_year:
        return f"it is computed from {rules.first_year}, since when it has covered three gases"
    if (exclusion := exclusion_of(records)) and exclusion in rules.exclusions:
        how = "recorded as" if records.exclusion else "taken to be an"
        return f'the ship is {how} "{exclusion.label}", which it does not cover in {year}'
    may_be_small = records.ship_type in rules.small_types or is_offshore(records)
    smallest = (may_be_small and rules.small_from_gross_tonnage) or rules.from_gross_tonnage
    if records.gross_tonnage < smallest:
        return f"the ship is below {smallest:,} GT, where it starts for this type in {year}"
    return ""
