"""G1: tonnes of CO2 for a tonne of fuel."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fueleu.rules.cii.parameters import CiiRules
from fueleu.rules.figures import ZERO, plain, total
from fueleu.rules.fuels.batches import Batch, lcv_of, listed_as, row_for
from fueleu.rules.fuels.certification import stated_values
from fueleu.rules.vocabulary import FuelClass


@dataclass(frozen=True, slots=True)
class Carbon:
    name: str
    cf: Decimal
    lcv: Decimal
    basis: str

    def __hash__(self) -> int:
        return hash(self.name)


TABLE = "MEPC.364(79)"
CERTIFIED = "Certified, MEPC.1/Circ.905"
FROM_E = "Certified E value, MEPC.1/Circ.905"
SUPPLIER = "Supplier's documented factor"
HIGHEST = "No factor: the highest of the table"


def carbon_of(batch: Batch, burnt_on: date, rules: CiiRules) -> Carbon:
    row = row_for(batch.fuel, rules.fueleu, batch.grade)
    listed = rules.fuels.get(listed_as(batch, rules.fuels, rules.fueleu) or "")
    if listed and row.fuel_class is FuelClass.FOSSIL:
        return Carbon(listed.name, listed.cf, listed.lcv, TABLE)
    lcv = batch.imo_lcv or lcv_of(batch, rules.fueleu)
    if _is_under_circular(batch, burnt_on, rules):
        intensity = _intensity(batch, rules)
        if intensity is not None and not why_uncredited(batch, burnt_on, rules):
            cf = max(intensity * lcv, ZERO)
            if batch.imo_cf is not None and batch.imo_cf >= cf:
                return Carbon(row.name, batch.imo_cf, lcv, SUPPLIER)
            return Carbon(row.name, cf, lcv, FROM_E if batch.imo_intensity is None else CERTIFIED)
    elif batch.imo_cf is not None and not why_uncredited(batch, burnt_on, rules):
        return Carbon(row.name, batch.imo_cf, lcv, SUPPLIER)
    if listed:
        return Carbon(row.name, listed.cf, lcv, f"As {listed.name}, {TABLE}")
    return Carbon(row.name, max(fuel.cf for fuel in rules.fuels.values()), lcv, HIGHEST)


def why_uncredited(batch: Batch, burnt_on: date, rules: CiiRules) -> str:
    """Why a biofuel, or a fuel with a supplier's factor, takes its Cf from the table after all."""
    if _is_under_circular(batch, burnt_on, rules):
        intensity, highest = _intensity(batch, rules), rules.biofuel.highest_intensity
        if batch.lacks:
            return batch.lacks
        if intensity is None:
            return "its delivery note gives no certified intensity, which MEPC.1/Circ.905 needs"
        if intensity > highest:
            return f"its intensity is above the {plain(highest)} gCO2eq/MJ of MEPC.1/Circ.905"
        return ""
    if batch.imo_cf is None:
        return ""
    if batch.fuel not in rules.supplier_factor_fuels:
        return "G1 allows a supplier's factor only for a fuel that IMO's table lacks"
    return batch.lacks


def _is_under_circular(batch: Batch, burnt_on: date, rules: CiiRules) -> bool:
    is_biofuel = row_for(batch.fuel, rules.fueleu).fuel_class is FuelClass.BIO
    return is_biofuel and burnt_on >= rules.biofuel.applies_from


def _intensity(batch: Batch, rules: CiiRules) -> Decimal | None:
    """Well-to-wake, in gCO2eq/MJ. A well-to-tank factor gives the E value by Annex II."""
    if batch.imo_intensity is not None:
        return batch.imo_intensity
    stated = stated_values(batch, rules.fueleu)
    return stated.e if stated else None


def blend_cf(parts: Sequence[tuple[Carbon, Decimal]]) -> Decimal:
    """MEPC.1/Circ.905 weights a blend's parts by energy. Each part comes with its mass."""
    if len(parts) == 1:
        return parts[0][0].cf
    energy = total(carbon.lcv * mass for carbon, mass in parts)
    return total(carbon.cf * carbon.lcv * mass for carbon, mass in parts) / energy
