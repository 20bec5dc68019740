"""Annex V: the energy that an ice-class ship may leave out."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO
from fueleu.rules.parameters import IceRules
from fueleu.rules.vocabulary import IceClass


@dataclass(frozen=True, slots=True)
class IceClaim:
    """Voyages only, and all after the scope shares."""

    ice_class: IceClass
    distance_nm: Decimal
    ice_distance_nm: Decimal
    voyage_energy_mj: Decimal
    ice_energy_mj: Decimal
    part_in_class: Decimal = ONE
    """Of the voyages' energy. It is less than all where the class changed in the year."""

    @property
    def has_open_water(self) -> bool:
        return self.distance_nm > self.ice_distance_nm


@dataclass(frozen=True, slots=True)
class IceDeduction:
    claim: IceClaim
    conditions_mj: Decimal
    design_mj: Decimal

    @property
    def total_mj(self) -> Decimal:
        return self.conditions_mj + self.design_mj


def ice_deduction(claim: IceClaim, rules: IceRules, year: int) -> IceDeduction:
    conditions_mj = design_mj = ZERO
    if year <= rules.conditions_until_year and claim.ice_distance_nm and claim.has_open_water:
        open_mj = claim.voyage_energy_mj - claim.ice_energy_mj
        usual_mj = claim.ice_distance_nm * open_mj / (claim.distance_nm - claim.ice_distance_nm)
        extra_mj = max(claim.ice_energy_mj - usual_mj, ZERO)
        conditions_mj = min(extra_mj, rules.conditions_cap * open_mj)
    if claim.ice_class in rules.design_classes:
        in_class_mj = claim.part_in_class * (claim.voyage_energy_mj - conditions_mj)
        design_mj = rules.design_share * in_class_mj
    return IceDeduction(claim, conditions_mj, design_mj)
