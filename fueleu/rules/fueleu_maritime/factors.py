"""Annexes I and II: what one megajoule of a fuel emits in a given consumer."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, plain
from fueleu.rules.findings import Finding, RuleError, Severity
from fueleu.rules.fuels.batches import (
    Batch,
    Measured,
    class_of_grade,
    fossil_override,
    row_for,
)
from fueleu.rules.fuels.certification import counted_lcv, stated_values, why_unproven
from fueleu.rules.parameters import FuelRow, RuleSet, WarmingPotentials
from fueleu.rules.vocabulary import Consumer, Feedstock, FuelClass

HEAVIER_OILS = {"mdo": ("lfo", "hfo"), "lfo": ("hfo",)}
USUAL_LCV_SPREAD = Decimal("0.05")


@dataclass(frozen=True, slots=True)
class Factors:
    """The LCV is in MJ/g; wtt and ttw are in gCO2eq/MJ."""

    name: str
    fuel_class: FuelClass
    lcv: Decimal
    wtt: Decimal
    ttw: Decimal
    slip_percent: Decimal
    basis: str
    reward: Decimal = ONE
    unproven: str = ""
    counted_as: str = ""
    meets_subtarget: bool = False

    @property
    def wtw(self) -> Decimal:
        return self.wtt + self.ttw


def factors_of(
    batch: Batch,
    consumer: Consumer,
    rules: RuleSet,
    year: int,
    measured: Measured | None = None,
    gwp: WarmingPotentials | None = None,
) -> Factors:
    row = row_for(batch.fuel, rules, batch.grade)
    gwp = gwp or rules.warming_potentials(year)
    own = measured or Measured()
    lcv = counted_lcv(batch, rules)
    slip = default_slip(row, consumer, rules) if own.slip_percent is None else own.slip_percent
    ttw = _emitted_per_gram(row, consumer, own, slip, gwp) / lcv
    tested = "; certified tank-to-wake values" if measured else ""

    if row.fuel_class is FuelClass.FOSSIL:
        if own.co2 is not None:
            raise RuleError(fossil_override("CO2 factor", rules))
        assert row.wtt is not None
        return Factors(row.name, row.fuel_class, lcv, row.wtt, ttw, slip, f"Default{tested}")

    if reason := why_unproven(batch, rules):
        twin = _fossil_twin(row, consumer, rules, year, own, gwp)
        return replace(
            twin,
            name=row.name,
            lcv=lcv,
            basis=f"Unproven: as {twin.name}",
            unproven=reason,
            counted_as=twin.name,
        )

    stated = stated_values(batch, rules)
    assert stated is not None
    wtt = stated.wtt
    if row.fuel_class is FuelClass.BIO and own.co2 is not None:
        wtt = stated.e - own.co2 / lcv  # Annex II takes off the CO2 that the tank-to-wake adds.
    return Factors(
        row.name,
        row.fuel_class,
        lcv,
        wtt,
        ttw,
        slip,
        basis=f"E = {plain(round(stated.e, 5))}{tested}",
        reward=_reward(row, rules, year),
        meets_subtarget=_meets_subtarget(batch, row, stated.e, rules),
    )


def default_slip(row: FuelRow, consumer: Consumer, rules: RuleSet) -> Decimal:
    """A consumer of unknown class takes the highest default. Boilers have none."""
    if not row.slips or consumer is Consumer.BOILER:
        return ZERO
    defaults = rules.factors.slip_percent
    return defaults.get(consumer, max(defaults.values()))


def _emitted_per_gram(
    row: FuelRow, consumer: Consumer, own: Measured, slip_percent: Decimal, gwp: WarmingPotentials
) -> Decimal:
    """Annex I, Equation 2. What slips through unburnt is all methane."""
    co2, ch4, n2o = _gases(row, consumer, own)
    burnt = co2 + ch4 * gwp.ch4 + n2o * gwp.n2o
    slip = slip_percent / 100
    return (1 - slip) * burnt + slip * gwp.ch4


def _gases(row: FuelRow, consumer: Consumer, own: Measured) -> tuple[Decimal, Decimal, Decimal]:
    n2o = row.n2o
    if consumer is Consumer.FUEL_CELL and row.fuel_cell_n2o is not None:
        n2o = row.fuel_cell_n2o
    return (
        row.co2 if own.co2 is None else own.co2,
        row.ch4 if own.ch4 is None else own.ch4,
        n2o if own.n2o is None else own.n2o,
    )


def counted_gases(
    batch: Batch, consumer: Consumer, rules: RuleSet, factors: Factors, measured: Measured | None
) -> Measured:
    """The tank-to-wake values behind `factors`. An unproven fuel has its fossil twin's."""
    row, own = row_for(batch.fuel, rules, batch.grade), measured or Measured()
    if factors.counted_as:
        rows = rules.factors.fuels.values()
        row, own = next(one for one in rows if one.name == factors.counted_as), Measured()
    return Measured(*_gases(row, consumer, own), factors.slip_percent)


def _fossil_twin(
    row: FuelRow,
    consumer: Consumer,
    rules: RuleSet,
    year: int,
    own: Measured,
    gwp: WarmingPotentials,
) -> Factors:
    """The least favourable fossil pathway; the worst liquid fuel for a type that has none."""
    liquids = [code for code, fuel in rules.factors.fuels.items() if fuel.liquid]
    # Slip belongs to the engine, so a measured value outlives the fuel's proof.
    slip = Measured(slip_percent=own.slip_percent)
    twins = [row.twin] if row.twin else liquids
    candidates = [factors_of(Batch(code), consumer, rules, year, slip, gwp) for code in twins]
    return max(candidates, key=lambda factors: factors.wtw)


def _reward(row: FuelRow, rules: RuleSet, year: int) -> Decimal:
    """Article 5(1)."""
    if rules.rfnbo and row.fuel_class is FuelClass.RFNBO and year <= rules.rfnbo.reward_until_year:
        return rules.rfnbo.reward
    return ONE


def _meets_subtarget(batch: Batch, row: FuelRow, e: Decimal, rules: RuleSet) -> bool:
    """Article 5(9): as great a saving as an RFNBO's, and no Annex IX Part B biofuel."""
    if row.fuel_class is FuelClass.BIO and batch.feedstock in (None, Feedstock.ANNEX_IX_B):
        return False
    return e <= rules.certification.other_highest_e


def has_unusual_lcv(batch: Batch, rules: RuleSet) -> bool:
    """Whether a proof puts a calorific value far from Annex II's in its place."""
    row = row_for(batch.fuel, rules, batch.grade)
    if row.fuel_class is FuelClass.FOSSIL or row.lcv_varies:
        return False
    return abs(counted_lcv(batch, rules) / row.lcv - 1) > USUAL_LCV_SPREAD


def assumptions(
    batch: Batch, consumer: Consumer, measured: Measured | None, rules: RuleSet
) -> Iterator[Finding]:
    """Whatever stood in for a value that the annex or the records do not give."""
    table, row = rules.factors, row_for(batch.fuel, rules, batch.grade)
    if batch.fuel in table.classed_by_grade and not class_of_grade(batch.grade, table.grades):
        yield Finding(
            "grade-assumed",
            Severity.INFO,
            f"{batch.fuel.upper()} has no row in Annex II and no ISO 8217 grade is given, so it "
            f"counts as {row.name}. Give the grade on its delivery note.",
        )
    if (graded := class_of_grade(batch.grade, table.grades) or "") in HEAVIER_OILS.get(
        batch.fuel, ()
    ):
        yield Finding(
            "grade-differs",
            Severity.BLOCKING,
            f"{row.name} is recorded with the grade {batch.grade}, which Annex II lists under "
            f"{table.fuels[graded].name}. Correct the fuel or the grade.",
        )
    if row.lcv_varies and batch.lcv is None:
        message = f"{row.name} has no one calorific value. Without its own it takes {row.lcv} MJ/g."
        yield Finding("lcv-assumed", Severity.WARNING, message, record=batch.record)
    if row.caveat:
        yield Finding("fuel-not-in-annex", Severity.WARNING, f"{row.name}: {row.caveat}")
    if table.flag_open_cells and (row.open_cells or (row.slips and consumer in table.open_slip)):
        yield Finding("open-cell", Severity.INFO, f"{row.name}: {table.open_cell_rule}")
    unclassed = consumer is not Consumer.BOILER and consumer not in table.slip_percent
    if row.slips and unclassed and (measured is None or measured.slip_percent is None):
        yield Finding(
            "slip-assumed",
            Severity.WARNING,
            f"{row.name} is used in a consumer whose LNG class is unknown, so it takes the highest "
            f"default slip, {default_slip(row, consumer, rules)} %. Give the consumer's class.",
        )
    if row.fuel_class is FuelClass.FOSSIL or why_unproven(batch, rules):
        return
    if batch.e is not None and batch.eu is None and row.standard_eu:
        yield Finding(
            "eu-assumed",
            Severity.INFO,
            f"{row.name}: no eu is given, so the standard {row.standard_eu} gCO2eq/MJ is used.",
            record=batch.record,
        )
    if batch.e is None and batch.wtt is None and batch.wtt_per_g is None:
        yield Finding(
            "default-needs-certificate",
            Severity.WARNING,
            f"{row.name} takes the Annex II well-to-tank default, which holds only with a "
            f"certificate ({rules.certification.source}).",
            record=batch.record,
        )
