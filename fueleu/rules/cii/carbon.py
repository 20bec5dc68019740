"""G1: tonnes of CO2 for a tonne of fuel."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fueleu.rules.cii.parameters import CiiRules
from fueleu.rules.figures import ZERO, total
from fueleu.rules.fuels.batches import Batch, lcv_of, listed_as, row_for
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
    if batch.imo_cf is not None and not batch.lacks:
        return Carbon(row.name, batch.imo_cf, lcv, SUPPLIER)
    intensity = batch.e if batch.imo_intensity is None else batch.imo_intensity
    is_biofuel = row.fuel_class is FuelClass.BIO and burnt_on >= rules.biofuel.applies_from
    if (
        is_biofuel
        and not batch.lacks
        and intensity is not None
        and intensity <= rules.biofuel.highest_intensity
    ):
        basis = FROM_E if batch.imo_intensity is None else CERTIFIED
        return Carbon(row.name, max(intensity * lcv, ZERO), lcv, basis)
    if listed:
        return Carbon(row.name, listed.cf, lcv, f"As {listed.name}, {TABLE}")
    return Carbon(row.name, max(fuel.cf for fuel in rules.fuels.values()), lcv, HIGHEST)


def blend_cf(parts: Sequence[tuple[Carbon, Decimal]]) -> Decimal:
    """MEPC.1/Circ.905 weights a blend's parts by energy. Each part comes with its mass."""
    if len(parts) == 1:
        return parts[0][0].cf
    energy = total(carbon.lcv * mass for carbon, mass in parts)
    return total(carbon.cf * carbon.lcv * mass for carbon, mass in parts) / energy
