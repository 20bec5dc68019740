"""One ship, one year, one rule set: from its records to everything that its statement says."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from msgspec import UNSET, UnsetType, convert

from fueleu.rules.checks.shore_power import shore_power_doubts
from fueleu.rules.checks.stakes import Stakes, price_transhipment_doubts, price_yard_voyages
from fueleu.rules.cii.assessment import Cii
from fueleu.rules.estimates.surrogate_data import SurrogateData
from fueleu.rules.ets.assessment import Ets
from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, moment, rounded, total
from fueleu.rules.findings import Finding, Severity, most_severe_first
from fueleu.rules.fueleu_maritime.calculation import (
    Calculation,
    Carried,
    Result,
    calculate,
)
from fueleu.rules.fueleu_maritime.from_log import (
    calculation_of,
    least_favourable_activity,
    wind_ratio,
)
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance, BerthJudge, has_duty
from fueleu.rules.fuels.stock import StockLine
from fueleu.rules.parameters import LAST_YEAR, RuleSet
from fueleu.rules.records import ShipRecords, new_year
from fueleu.rules.regime_interface import Headline, Regime, ResultT
from fueleu.rules.regime_registry import all_regimes
from fueleu.rules.vocabulary import Exclusion
from fueleu.rules.voyages.activity import Activity
from fueleu.rules.voyages.coverage import Coverage, coverage_of
from fueleu.rules.voyages.coverage_findings import coverage_findings
from fueleu.rules.voyages.electricity import Electricity, electricity_of
from fueleu.rules.voyages.itinerary import LegLine, itinerary
from fueleu.rules.voyages.offshore import HOW_TO_RECORD, seems_offshore
from fueleu.rules.voyages.year_log import YearLog

SLACK_AT_YEAR_ENDS = timedelta(days=1)
REGIMES_WITH_A_FIELD = ("cii", "ets")
"""Stored results and issued statements have these two as fields of `Assessment`."""


@dataclass(frozen=True, slots=True)
class Assessment:
    rules: str
    year: int
    findings: tuple[Finding, ...]
    applies: bool = True
    result: Result | None = None
    legs: tuple[LegLine, ...] = ()
    stock: tuple[StockLine, ...] = ()
    logged: tuple[datetime, datetime] | None = None
    berth: BerthCompliance | None = None
    berth_if_every_port: BerthCompliance | None = None
    calculation: Calculation | None = None
    cii: Cii | None = None
    ets: Ets | None = None
    other_regimes: dict[str, Any] | UnsetType = UNSET
    """The later regimes' results, by key. Unset, it is left out of the JSON and so of digests."""
    estimates: SurrogateData | UnsetType = UNSET
    """Unset in a year that has none."""
    coverage: Coverage | UnsetType = UNSET
    """Unset in a result that an earlier release froze."""

    def __post_init__(self) -> None:
        """JSON does not say of which type each regime's result is, so they are converted here."""
        if self.other_regimes:
            results = dict(self.other_regimes)
            for regime in all_regimes():
                if isinstance(stored := results.get(regime.key), dict):
                    results[regime.key] = convert(stored, regime.result_type, str_keys=True)
            object.__setattr__(self, "other_regimes", results)

    def result_of(self, regime: Regime[ResultT]) -> ResultT | None:
        if regime.key in REGIMES_WITH_A_FIELD:
            return getattr(self, regime.key)
        return (self.other_regimes or {}).get(regime.key)

    def with_result(self, regime: Regime[ResultT], result: ResultT | None) -> "Assessment":
        if result is None:
            return self
        results: dict[str, Any] = {regime.key: result}
        if regime.key in REGIMES_WITH_A_FIELD:
            return replace(self, **results)
        return replace(self, other_regimes=(self.other_regimes or {}) | results)

    def headline_of(self, regime: Regime[Any]) -> Headline:
        result = self.result_of(regime)
        return Headline() if result is None else regime.headline(result)

    def regime_headlines(self) -> dict[Regime[Any], Headline]:
        """Of the regimes that touch this ship-year: those that gave a result or a finding."""
        return {
            regime: self.headline_of(regime)
            for regime in all_regimes()
            if self.result_of(regime) is not None or any(map(regime.owns, self.findings))
        }

    @property
    def berth_duty_in_force(self) -> bool:
        return self.berth is not None and self.berth.rule_year == self.year

    def headline(self) -> tuple[tuple[str, Decimal | None], ...]:
        """Every assessment has the same labels here, so that any two can be compared."""
        regimes = [(one.headline_label, self.headline_of(one).value) for one in all_regimes()]
        return (*self.fueleu_headline(), *regimes)

    def fueleu_headline(self) -> tuple[tuple[str, Decimal | None], ...]:
        result = self.result
        return (
            ("Energy in scope (MJ)", result.energy_mj if result else None),
            ("Intensity (gCO2eq/MJ)", result.intensity if result else None),
            ("Balance (t CO2eq)", result.adjusted_balance_g / GRAMS_PER_TONNE if result else None),
            ("Penalties (EUR)", self.total_penalty_eur),
        )

    @property
    def total_penalty_eur(self) -> Decimal | None:
        """The sum of the penalties, each to the nearest euro. None if any is unknown."""
        if self.result is None:
            return None
        parts = [self.result.penalty_eur]
        if self.result.subtarget:
            parts.append(self.result.subtarget.penalty_eur)
        if self.berth and self.berth_duty_in_force:
            parts.append(self.berth.penalty_eur)
        return None if None in parts else total(rounded(part or ZERO) for part in parts)


def assess(
    records: ShipRecords,
    year: int,
    rules: RuleSet,
    carried: Carried | None = None,
    log: YearLog | None = None,
) -> Assessment:
    log = log or YearLog(records, year)
    coverage = coverage_of(records, year, rules.scope, log)
    return replace(_assess(log, rules, carried or Carried(), coverage), coverage=coverage)


def _assess(log: YearLog, rules: RuleSet, carried: Carried, coverage: Coverage) -> Assessment:
    records, year = log.records, log.year
    if finding := why_outside(records, year, rules) or _why_absent(coverage, year):
        return _without_energy(year, rules, carried, finding, applies=False)
    electricity = electricity_of(records, year)
    activity = least_favourable_activity(records, year, rules, electricity, log=log)
    logged = _logged_span(records, year)
    if finding := _why_no_figure(year, activity, electricity, logged):
        traded = any(leg.leg.is_stay and leg.leg.share.value for leg in activity.legs if leg.lasts)
        return _without_energy(year, rules, carried, finding, traded=traded)

    calculation = calculation_of(records, year, rules, activity, electricity)
    calculation = replace(calculation, carried=carried)
    result = calculate(calculation, rules)
    berth = every_port = None
    findings = [*result.findings, *activity.findings, *electricity.findings]
    findings += coverage_findings(coverage, records, year, activity.legs)
    findings += _year_doubts(records, year, rules, coverage)
    stakes = Stakes(records, rules, calculation, result)
    findings = price_yard_voyages(price_transhipment_doubts(findings, stakes), stakes)
    findings += shore_power_doubts(stakes, activity, electricity)
    if has_duty(records.ship_type, rules):
        rule_year = max(year, rules.shore_power.from_year)
        berth = BerthJudge(records, electricity, rules, rule_year).judge(activity.legs)
        if rule_year == year:
            findings += berth.findings
        elif rules.shore_power.coverage_years:
            judge = BerthJudge(records, electricity, rules, rule_year, every_port=True)
            every_port = judge.judge(activity.legs)
    return Assessment(
        rules.code,
        year,
        most_severe_first(findings),
        result=result,
        legs=itinerary(activity.legs, electricity, result, rules),
        stock=activity.stock,
        logged=logged,
        berth=berth,
        berth_if_every_port=every_port,
        calculation=calculation,
    )


def _without_energy(
    year: int,
    rules: RuleSet,
    carried: Carried,
    why: Finding,
    *,
    applies: bool = True,
    traded: bool = False,
) -> Assessment:
    """A year away from the Union still holds what was banked or borrowed."""
    if not carried.has_amounts or why.code == "no-stops":
        return Assessment(rules.code, year, (why,), applies)
    calculation = Calculation(year, (), carried=carried)
    result = calculate(calculation, rules)
    why = why if traded else replace(why, severity=Severity.WARNING)
    findings = most_severe_first([*result.findings, why])
    return Assessment(rules.code, year, findings, result=result, calculation=calculation)


def why_outside(records: ShipRecords, year: int, rules: RuleSet) -> Finding | None:
    scope = rules.scope
    if not rules.first_year <= year <= LAST_YEAR:
        reason = f"its limits run from {rules.first_year}"
    elif records.gross_tonnage <= scope.above_gross_tonnage:
        reason = f"the ship is not above {scope.above_gross_tonnage:,} GT ({scope.source})"
    elif records.exclusion and records.exclusion in scope.exclusions:
        reason = f'the ship is recorded as "{records.exclusion.label}" ({scope.source})'
    elif Exclusion.OFFSHORE in scope.exclusions and seems_offshore(records):
        return Finding(
            "offshore-assumed",
            Severity.WARNING,
            f"{rules.title} does not apply: the ship stops to relieve its crew and never for cargo "
            f"or passengers, so it is taken to be an offshore ship ({scope.source}). Confirm that "
            f"{HOW_TO_RECORD}, or give the stops at which it worked cargo or passengers.",
        )
    else:
        return None
    return Finding("out-of-scope", Severity.INFO, f"{rules.title} does not apply: {reason}.")


def _why_absent(coverage: Coverage, year: int) -> Finding | None:
    """A year with no log is not missing if the operator has recorded why, for all of it."""
    if any(not one.record or not one.record.startswith("absence/") for one in coverage.stretches):
        return None
    reasons = " or ".join(dict.fromkeys(one.cover.label.lower() for one in coverage.stretches))
    message = f"The ship has no log in {year}. For all of the year it is recorded as {reasons}."
    return Finding("absent-all-year", Severity.INFO, message, record=coverage.stretches[0].record)


def _logged_span(records: ShipRecords, year: int) -> tuple[datetime, datetime] | None:
    opens, closes = new_year(year), new_year(year + 1)
    entries = [entry for entry in records.entries if entry.end > opens and entry.start < closes]
    if not entries:
        return None
    start, end = min(entry.start for entry in entries), max(entry.end for entry in entries)
    return max(start, opens), min(end, closes)


def _why_no_figure(
    year: int,
    activity: Activity,
    electricity: Electricity,
    logged: tuple[datetime, datetime] | None,
) -> Finding | None:
    if not logged and not any(drawn.kwh for drawn in electricity.by_stop.values()):
        return Finding("no-records", Severity.BLOCKING, f"The ship has no log entries in {year}.")
    if not activity.legs:
        message = (
            "The log has no arrivals or departures, so its voyages and their shares are unknown. "
            "Add the ship's stops."
        )
        return Finding("no-stops", Severity.BLOCKING, message)
    return None


def _year_doubts(
    records: ShipRecords, year: int, rules: RuleSet, coverage: Coverage
) -> Iterator[Finding]:
    yield from part_year_warning(records, year, coverage)
    if wind_ratio(records, year, rules) is None:
        message = "The wind reward needs the ship's installed power. Add it to the plan."
        yield Finding("wind-power-missing", Severity.WARNING, message)


def part_year_warning(records: ShipRecords, year: int, coverage: Coverage) -> Iterator[Finding]:
    ends = filter(None, (coverage.head, coverage.tail))
    if any(end.length > SLACK_AT_YEAR_ENDS for end in ends) and (
        logged := _logged_span(records, year)
    ):
        yield Finding(
            "part-year",
            Severity.WARNING,
            f"The log runs from {moment(logged[0])} to {moment(logged[1])}. The figures are for "
            "that part of the year only.",
        )
