"""What an operator could do differently. Each change takes an outcome and returns another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.ets.assessment import assess_ets, ets_rules
from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, grouped, rounded, total
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.calculation import Burn
from fueleu.rules.fuels.batches import Batch, is_fossil, row_for
from fueleu.rules.fuels.certification import counted_lcv, why_unproven
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LogEntry, Place, ShipRecords, Stop, new_year
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer, Purpose
from fueleu.rules.voyages.activity import activity_of
from reports.planning.outcome import Outcome, allowances_for, cii_co2_t
from reports.planning.planned_voyage import PlannedVoyage, voyage_as_given

KILOGRAM = Decimal("0.001")
OILS = ("hfo", "lfo", "mdo")


def _class_of(batch: Batch) -> str:
    """The fuel's code. VLSFO is classed by its grade, under either rule set."""
    if batch.fuel in rule_set().factors.classed_by_grade:
        name = row_for(batch.fuel, rule_set(), batch.grade).name
        return next(oil for oil in OILS if row_for(oil, rule_set()).name == name)
    return batch.fuel


def burns_of(outcome: Outcome, fuel: str) -> list[Burn]:
    """The in-scope burns of one fuel, with the largest share first."""
    same = (burn for burn in outcome.calculation.burns if _class_of(burn.batch) == fuel)
    return sorted((burn for burn in same if burn.share), key=lambda burn: -burn.share)


def _mj_per_t(batch: Batch, rules: RuleSet) -> Decimal:
    return counted_lcv(batch, rules) * GRAMS_PER_TONNE


def _burns_to_remove(
    burns: list[Burn], energy_mj: Decimal, rules: RuleSet, part: Decimal = ONE
) -> Iterator[Burn]:
    """Negative burns that take away `energy_mj`, using at most `part` of each burn."""
    for burn in burns:
        tonnes = min(burn.tonnes * part, energy_mj / _mj_per_t(burn.batch, rules))
        energy_mj -= tonnes * _mj_per_t(burn.batch, rules)
        if tonnes > 0:
            yield replace(burn, tonnes=-tonnes)


def _co2_t(burns: list[Burn], year: int) -> Decimal:
    return total(cii_co2_t([(burn.batch, burn.tonnes)], year) for burn in burns)


@dataclass(frozen=True, slots=True)
class Blend:
    """A fuel, pure or mixed into the one that it replaces, energy for energy."""

    fuel: str
    replaces: str = "hfo"
    e: Decimal | None = None
    percent: Decimal = Decimal(100)
    """The new fuel's part of the blend, by mass."""

    def name(self, rules: RuleSet) -> str:
        name = row_for(self.fuel, rules).name
        return name if self.percent == 100 else f"{self.percent.normalize():f} % {name}"

    def parts(self, tonnes: Decimal) -> list[tuple[Batch, Decimal]]:
        new_t = tonnes * self.percent / 100
        return [(Batch(self.fuel, e=self.e), new_t), (Batch(self.replaces), tonnes - new_t)]

    def check(self, rules: RuleSet) -> None:
        batch = Batch(self.fuel, e=self.e)
        if not is_fossil(self.replaces, rules):
            raise RuleError("Only a fossil fuel can be replaced.")
        if is_fossil(self.fuel, rules):
            if self.e is not None:
                raise RuleError("A fossil fuel has no E value. Leave it empty.")
        elif reason := why_unproven(batch, rules):
            raise RuleError(f"{self.name(rules)} would count as a fossil fuel: {reason}.")

    def mj_per_t(self, rules: RuleSet) -> Decimal:
        return total(_mj_per_t(batch, rules) * tonnes for batch, tonnes in self.parts(ONE))

    def replaced_per_t(self, rules: RuleSet) -> Decimal:
        return self.mj_per_t(rules) / _mj_per_t(Batch(self.replaces), rules)

    def most_t(self, outcome: Outcome) -> Decimal:
        burns, rules = burns_of(outcome, self.replaces), outcome.rules
        return total(burn.tonnes * _mj_per_t(burn.batch, rules) for burn in burns) / self.mj_per_t(
            rules
        )


def with_blend(outcome: Outcome, blend: Blend, tonnes: Decimal, *, part: Decimal = ONE) -> Outcome:
    """`part` is the share of the year's fuel that has yet to be burnt."""
    rules, year = outcome.rules, outcome.year
    if rounded(tonnes - (most_t := blend.most_t(outcome) * part), 6) > 0:
        replaced_name = row_for(blend.replaces, rules).name
        raise RuleError(
            f"All of the {replaced_name} in scope makes room for only {grouped(most_t, 1)} t."
        )
    mj_per_t = blend.mj_per_t(rules)
    removed = list(
        _burns_to_remove(burns_of(outcome, blend.replaces), tonnes * mj_per_t, rules, part)
    )
    added = [
        Burn(batch, burn.consumer, mass_t, burn.share)
        for burn in removed
        for batch, mass_t in blend.parts(-burn.tonnes * _mj_per_t(burn.batch, rules) / mj_per_t)
    ]
    return outcome.plus(
        [*removed, *added],
        co2_t=_co2_t(removed, year) + cii_co2_t(blend.parts(tonnes), year),
        allowances_t=allowances_for([*removed, *added], year),
    )


def with_shore_power(outcome: Outcome, kwh: Decimal, fuel: str, sfoc: Decimal) -> Outcome:
    """It stops generators in Member States' ports, which burn `sfoc` grams for each kWh."""
    rules, tonnes = outcome.rules, kwh * sfoc / GRAMS_PER_TONNE
    burns = [
        burn
        for burn in burns_of(outcome, fuel)
        if burn.share == 1 and burn.consumer is not Consumer.BOILER
    ]
    if tonnes > (most_t := total(burn.tonnes for burn in burns)):
        raise RuleError(
            f"That would save {grouped(tonnes, 1)} t of {row_for(fuel, rules).name}, but engines "
            f"burnt only {grouped(most_t, 1)} t of it where it counts in full."
        )
    removed = list(_burns_to_remove(burns, tonnes * _mj_per_t(Batch(fuel), rules), rules))
    saved_t = allowances_for(removed, outcome.year)
    return outcome.plus(
        removed, co2_t=_co2_t(removed, outcome.year), allowances_t=saved_t, shore_power_kwh=kwh
    )


def with_wind(outcome: Outcome, ratio: Decimal, saved_percent: Decimal = ZERO) -> Outcome:
    with_saving = outcome.scaled(1 - saved_percent / 100, sailing=ONE)
    return replace(with_saving, calculation=replace(with_saving.calculation, wind_ratio=ratio))


def with_voyage(
    outcome: Outcome,
    ship: ShipRecords,
    ports: tuple[str, str],
    fuel: str,
    tonnes: Decimal,
    distance_nm: Decimal,
) -> Outcome:
    """Adds a voyage on which the main engine burns one fuel."""
    voyage = voyage_as_given(ship, outcome.year, fuel, tonnes, distance_nm)
    return with_planned_voyage(outcome, ship, ports, voyage)


def with_planned_voyage(
    outcome: Outcome, ship: ShipRecords, ports: tuple[str, str], voyage: PlannedVoyage
) -> Outcome:
    """It is assessed alone on 31 December, so each regime applies its own share."""
    year, end = outcome.year, new_year(outcome.year + 1)
    start, cargo = end - timedelta(days=1), (Purpose.CARGO,)
    stops = (
        Stop(1, Place(ports[0]), None, start, cargo),
        Stop(2, Place(ports[1]), end, None, cargo),
    )
    voyage_only = replace(
        ship, stops=stops, entries=(LogEntry(0, start, end, voyage.lines),), connections=()
    )
    ets, _ = assess_ets(voyage_only, year, ets_rules(year))
    return outcome.plus(
        [
            burn
            for leg in activity_of(voyage_only, year, outcome.rules).legs
            for burn in leg.burns()
        ],
        co2_t=total(cii_co2_t([(Batch(line.fuel), line.tonnes)], year) for line in voyage.lines),
        allowances_t=ets.allowances_t if ets else ZERO,
        distance_nm=voyage.distance_nm,
    )


@dataclass(frozen=True, slots=True)
class BreakEven:
    tonnes: Decimal
    clears: bool
    """False if even all of the old fuel, replaced, leaves a deficit."""
    replaced_t: Decimal
    saved_eur: Decimal
    premium_eur_per_t: Decimal
    """What a tonne may cost beyond the fuel that it replaces."""


def break_even(outcome: Outcome, blend: Blend, allowance_eur: Decimal = ZERO) -> BreakEven | None:
    """The fewest kilograms that bring the balance to zero. None if there is nothing to gain."""

    def balance_g(tonnes: Decimal) -> Decimal:
        return with_blend(outcome, blend, tonnes).result.adjusted_balance_g

    low, high = 0, int(blend.most_t(outcome) / KILOGRAM)
    if not balance_g(high * KILOGRAM) > balance_g(ZERO) < 0:
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if balance_g(middle * KILOGRAM) < 0 else (low, middle)
    after = with_blend(outcome, blend, tonnes := high * KILOGRAM)
    saved_eur = (outcome.result.penalty_eur or ZERO) - (after.result.penalty_eur or ZERO)
    saved_eur += ((outcome.allowances_t or ZERO) - (after.allowances_t or ZERO)) * allowance_eur
    replaced_t = tonnes * blend.replaced_per_t(outcome.rules)
    return BreakEven(tonnes, balance_g(tonnes) >= 0, replaced_t, saved_eur, saved_eur / tonnes)
