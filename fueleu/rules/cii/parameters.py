from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

import msgspec

from fueleu.rules.rulesets import read_data
from fueleu.rules.vocabulary import CiiType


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


@dataclass(frozen=True)
class CiiRules:
    from_gross_tonnage: int
    first_year: int
    reduction: dict[int, Decimal]
    fuels: dict[str, ImoFuel]
    biofuel: BiofuelRules
    corrections: CorrectionRules
    types: dict[CiiType, TypeRules]


@cache
def cii_rules() -> CiiRules:
    return msgspec.convert(read_data("cii"), CiiRules, str_keys=True)
