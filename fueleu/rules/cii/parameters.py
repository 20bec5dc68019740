"""The shape of data/cii.toml. A field that is added needs a default, as in ../parameters.py."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import ADOPTED, rule_set
from fueleu.rules.vocabulary import CiiType, Exclusion, IceClass, ShipType


@dataclass(frozen=True)
class PowerLaw:
    a: Decimal
    c: Decimal

    def at(self, size: int) -> Decimal:
        return self.a * Decimal(size) ** -self.c


@dataclass(frozen=True)
class ReferenceLine(PowerLaw):
    from_size: int
    fixed_size: int | None = None


@dataclass(frozen=True)
class Bands:
    from_size: int
    factors: tuple[Decimal, ...]


@dataclass(frozen=True)
class TypeRules:
    by_gross_tonnage: bool
    lines: tuple[ReferenceLine, ...]
    bands: tuple[Bands, ...]


@dataclass(frozen=True)
class ImoFuel:
    name: str
    cf: Decimal
    lcv: Decimal


@dataclass(frozen=True)
class BiofuelRules:
    highest_intensity: Decimal
    applies_from: date
    revised_from_year: int


@dataclass(frozen=True)
class CorrectionRules:
    first_weight: Decimal
    yearly_fall: Decimal
    reefer_kw: Decimal
    default_sfoc: Decimal
    sts: PowerLaw
    shuttle: PowerLaw
    longest_sts_nm: Decimal
    longest_sts_hours: Decimal
    ice_classes_without_fm: tuple[IceClass, ...] = (IceClass.IC, IceClass.IB)


@dataclass(frozen=True)
class GapLimits:
    """The most that a ship could sail or burn, in a log entry or in a gap."""

    knots: Decimal
    daily_t: Decimal
    daily_t_per_gt: Decimal
    passenger_knots: Decimal
    passenger_fuel_factor: Decimal

    def knots_of(self, ship_type: ShipType) -> Decimal:
        return self.passenger_knots if ship_type.is_passenger_ship else self.knots

    def daily_t_of(self, ship_type: ShipType, gross_tonnage: int) -> Decimal:
        daily_t = self.daily_t + self.daily_t_per_gt * gross_tonnage
        return daily_t * self.passenger_fuel_factor if ship_type.is_passenger_ship else daily_t


@dataclass(frozen=True)
class CiiRules:
    from_gross_tonnage: int
    first_year: int
    reduction: dict[int, Decimal]
    fuels: dict[str, ImoFuel]
    biofuel: BiofuelRules
    corrections: CorrectionRules
    types: dict[CiiType, TypeRules]
    exclusions: tuple[Exclusion, ...] = (
        Exclusion.WARSHIP,
        Exclusion.UNPOWERED,
        Exclusion.GOVERNMENT,
    )
    d_years_for_corrective_action: int = 3
    fueleu: RuleSet = field(default_factory=rule_set)
    """It says what kind of fuel a batch is, and gives the calorific values that IMO does not."""
    supplier_factor_fuels: tuple[str, ...] = ("biodiesel", "hvo", "bio-other", "e-dme")
    gap_limits: GapLimits | None = None
    """Without them, a gap could change any letter."""


@cached_law
def cii_rules(year: int | None = None) -> CiiRules:
    """As they stand in that year. Without a year, as first enacted."""
    rules = as_parameters("cii", read_data("cii", year), CiiRules)
    return replace(rules, fueleu=rule_set(ADOPTED, year))
