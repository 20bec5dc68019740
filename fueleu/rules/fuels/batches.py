"""A fuel as it was delivered, and the values that may be certified for it."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fueleu.rules.figures import plain
from fueleu.rules.findings import RuleError
from fueleu.rules.parameters import FactorTable, FuelRow, GradeRules, RuleSet
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Feedstock, FuelClass

LCV_SPREAD = Decimal("0.25")
ESTIMATED = "estimates"
"""The label of fuel that rests on surrogate data, in place of a delivery note's."""


@dataclass(frozen=True, slots=True)
class Batch:
    """One fuel with one set of papers. Intensities are in gCO2eq/MJ, the LCV in MJ/g."""

    fuel: str
    grade: str = ""
    lcv: Decimal | None = None
    e: Decimal | None = None
    eu: Decimal | None = None
    wtt: Decimal | None = None
    wtt_per_g: Decimal | None = None
    feedstock: Feedstock | None = None
    plant_started: date | None = None
    lacks: str = ""
    """Why its values are not backed by a proof; empty when they are."""
    label: str = ""
    record: str | None = None
    imo_intensity: Decimal | None = None
    imo_lcv: Decimal | None = None
    imo_cf: Decimal | None = None

    def __hash__(self) -> int:
        """It is a key for every line of a log, and hashing all its fields is slow."""
        return hash(self.fuel)

    @property
    def is_estimated(self) -> bool:
        return self.label == ESTIMATED

    @property
    def claims_own_value(self) -> bool:
        stated = self.e, self.wtt, self.wtt_per_g, self.imo_intensity, self.imo_cf
        return not self.lacks and any(value is not None for value in stated)


@dataclass(frozen=True, slots=True)
class Measured:
    """Tank-to-wake values certified for one fuel in one consumer, in g per g of fuel."""

    co2: Decimal | None = None
    ch4: Decimal | None = None
    n2o: Decimal | None = None
    slip_percent: Decimal | None = None


def class_of_grade(grade: str, grades: GradeRules | None = None) -> str | None:
    """The Annex II row of an ISO 8217 grade such as "RMG 380", "DMA" or a bare viscosity."""
    grade, grades = grade.strip().upper(), grades or rule_set().factors.grades
    if re.match(r"D[MF][XAZBC]\b", grade):
        return "mdo"
    if letter := re.match(r"R[MF]([A-K])", grade):
        return "lfo" if letter[1] <= grades.last_lfo_letter else "hfo"
    if with_fame := re.match(r"RF\s*([0-9]{2,3})\b", grade):  # ETS and MRV guidance, Table 6
        return "lfo" if int(with_fame[1]) < grades.highest_lfo_viscosity else "hfo"
    if viscosity := re.fullmatch(r"(?:IFO)?\s*([0-9]{2,3})(?:\s*CST)?", grade):
        return "lfo" if int(viscosity[1]) <= grades.highest_lfo_viscosity else "hfo"
    return None


def _graded_row(fuel: str, grade: str, table: FactorTable) -> str:
    return class_of_grade(grade, table.grades) or table.without_grade.get(fuel, "hfo")


def row_for(fuel: str, rules: RuleSet, grade: str = "") -> FuelRow:
    table = rules.factors
    if fuel in table.classed_by_grade:
        fuel = _graded_row(fuel, grade, table)
    if fuel not in table.fuels:
        known = ", ".join([*table.fuels, *table.classed_by_grade])
        raise RuleError(f'There is no fuel "{fuel}". Use one of: {known}.')
    return table.fuels[fuel]


def listed_as(batch: Batch, table: Container[str], rules: RuleSet | None = None) -> str | None:
    """The batch's row in another regime's table: its own, its grade's or its fossil twin's."""
    rules, fuel = rules or rule_set(), batch.fuel
    if fuel in rules.factors.classed_by_grade:
        fuel = _graded_row(fuel, batch.grade, rules.factors)
    return next((code for code in (fuel, row_for(fuel, rules).twin or "") if code in table), None)


def is_fossil(fuel: str, rules: RuleSet) -> bool:
    return row_for(fuel, rules).fuel_class is FuelClass.FOSSIL


def lcv_of(batch: Batch, rules: RuleSet) -> Decimal:
    """A fossil fuel always has its default value, whatever its delivery note says."""
    row = row_for(batch.fuel, rules, batch.grade)
    return row.lcv if row.fuel_class is FuelClass.FOSSIL else batch.lcv or row.lcv


def fossil_override(what: str, rules: RuleSet) -> str:
    return (
        f"A fossil fuel's {what} is always the Annex II default and cannot be overridden "
        f"({rules.certification.own_values_source})."
    )


def implausible_values(batch: Batch, rules: RuleSet) -> Iterator[tuple[str, str]]:
    """Each stated value that the fuel's chemistry rules out, with the reason."""
    row = row_for(batch.fuel, rules, batch.grade)
    if batch.lcv and not row.lcv_varies and abs(batch.lcv / row.lcv - 1) > LCV_SPREAD:
        per_kg = f"That is {plain(row.lcv * 1000)} MJ/kg, not {plain(batch.lcv * 1000)}."
        yield "lcv", f"{row.name} has about {row.lcv} MJ/g, not {plain(batch.lcv)}. {per_kg}"
    if batch.eu and batch.eu > (1 + LCV_SPREAD) * row.co2 / row.lcv + 1:
        yield "eu", f"{row.name} does not hold enough carbon to emit this when it burns."
