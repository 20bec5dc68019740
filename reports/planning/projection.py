"""Fills the hours that a year's log lacks, at the pace of the ship's last twelve months."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ONE, ZERO, fraction, hours, total
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.calculation import Calculation
from fueleu.rules.fueleu_maritime.responsibility import departure_in
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LATEST, ShipRecords
from fueleu.rules.regime_registry import priced_regimes
from fueleu.rules.voyages.coverage import HALF_A_DAY, Coverage, cut_by, length_of
from fueleu.rules.voyages.hours import Cover
from reports.planning.cost import Bill
from reports.planning.last_twelve_months import MONTHS, LastTwelveMonths, certified_t
from reports.planning.outcome import CarbonIntensity, Outcome

FEWEST_DAYS_TO_TRUST = 30
HOURS_A_MONTH = Decimal(365 * 24) / MONTHS
# The range is meant to hold nine years in ten. Neither share below is fitted to data.
DEVIATIONS = Decimal("1.645")
CHANGE_OF_TRADE = Decimal("0.1")
VARIATION_IF_UNKNOWN = Decimal("0.5")


@dataclass(frozen=True, slots=True)
class Projection:
    """The whole year, and how it was arrived at. It is stored as JSON."""

    calculation: Calculation
    cii: CarbonIntensity | None
    allowances_t: Decimal | None
    berth_penalty_eur: Decimal
    likely: Bill
    extremes: tuple[Bill, ...]
    """The ends of the range. Which is the cheapest depends on the prices."""
    if_all_bought: Bill
    """If the ship buys the `unbought_t` as well."""
    history_until: datetime
    history_hours: Decimal
    gap_hours: Decimal
    hours_to_come: Decimal
    share_to_come: Decimal
    """Of the year's fuel in scope."""
    in_stock_t: Decimal
    """Certified fuel that is counted, because delivery notes still hold it."""
    unbought_t: Decimal
    """Certified fuel that the ship's habits would add, and that is counted as fossil."""

    @property
    def history_days(self) -> Decimal:
        return self.history_hours / 24

    @property
    def days_to_come(self) -> Decimal:
        return self.hours_to_come / 24

    def outcome(self, rules: RuleSet) -> Outcome:
        return Outcome(self.calculation, rules, self.cii, self.allowances_t, self.berth_penalty_eur)


def hours_to_fill(assessment: Assessment) -> Decimal:
    """A lay-up, a sale or a scrapping accounts for its hours, so they are not among them."""
    missing = assessment.coverage.hours(Cover.MISSING) if assessment.coverage else ZERO
    return missing if missing > hours(HALF_A_DAY) else ZERO


def _sellers_hours(assessment: Assessment, inputs: Inputs) -> Decimal:
    """Article 15(4): a buyer answers for the whole year's balance, but not for its allowances."""
    if not assessment.coverage or departure_in(inputs.records, inputs.year):
        return ZERO
    return assessment.coverage.hours(Cover.OTHER_COMPANY)


def project(assessment: Assessment, inputs: Inputs, records: ShipRecords) -> Projection | None:
    """None if no hour is lacking, or the ship has too little log to go by."""
    own_hours = hours_to_fill(assessment)
    to_fill = own_hours + _sellers_hours(assessment, inputs)
    if not (assessment.applies and assessment.coverage and to_fill):
        return None
    rules, history = inputs.rules, LastTwelveMonths.of(records, inputs)
    if history is None or history.trading_hours < FEWEST_DAYS_TO_TRUST * 24:
        return None
    as_burnt, as_fossil = (
        Outcome.of(one, rules) for one in (history.as_burnt, history.without_proofs)
    )
    if as_burnt is None or as_fossil is None:
        return None
    so_far = Outcome.of(assessment, rules) or as_burnt.scaled(ZERO)
    coverage = assessment.coverage
    pace, stock_t = to_fill / history.trading_hours, _certified_stock_t(assessment, inputs)

    def year_at(
        factor: Decimal, most_certified_t: Decimal | None = stock_t
    ) -> tuple[Outcome, Bill]:
        wanted_t, proven = history.certified_t * factor, ONE
        if most_certified_t is not None and wanted_t > most_certified_t:
            proven = most_certified_t / wanted_t
        with_proof, without = factor * proven, factor * (1 - proven)
        whole = so_far.joined(as_burnt.scaled(with_proof)).joined(as_fossil.scaled(without))
        added = Bill.of(history.as_burnt).times(with_proof)
        added += Bill.of(history.without_proofs).times(without)
        added = _while_in_force(added.times(own_hours / to_fill), coverage, inputs)
        if whole.allowances_t is not None:
            added_t = whole.allowances_t - (so_far.allowances_t or ZERO)
            whole = replace(
                whole, allowances_t=whole.allowances_t - added_t * (1 - own_hours / to_fill)
            )
        return whole, Bill(_penalty_eur(whole, assessment), (Bill.of(assessment) + added).units)

    year_end, likely = year_at(pace)
    spread = _spread(history, to_fill)
    ends = pace * max(1 - spread, ZERO), pace * (1 + spread)
    tail, wanted_t = coverage.tail, history.certified_t * pace
    to_come = hours(tail.length) if tail else ZERO
    filled = 1 - _fuel_t(so_far) / _fuel_t(year_end) if _fuel_t(year_end) else ZERO
    return Projection(
        year_end.calculation,
        year_end.cii,
        year_end.allowances_t,
        year_end.berth_penalty_eur,
        likely,
        extremes=tuple(year_at(end, most_t)[1] for end in ends for most_t in (stock_t, None)),
        if_all_bought=year_at(pace, None)[1],
        history_until=history.until,
        history_hours=history.trading_hours,
        gap_hours=to_fill - to_come,
        hours_to_come=to_come,
        share_to_come=filled * to_come / to_fill,
        in_stock_t=min(wanted_t, stock_t),
        unbought_t=max(wanted_t - stock_t, ZERO),
    )


def _while_in_force(added: Bill, coverage: Coverage, inputs: Inputs) -> Bill:
    """A regime that starts during the year charges only for the hours filled after that."""
    missing, units = coverage.of(Cover.MISSING), {}
    for regime in priced_regimes():
        if regime.key in added.units:
            parts = cut_by(missing, [(regime.counts_from(inputs), LATEST)])
            if in_force := length_of(part for part, inside in parts if inside):
                units[regime.key] = added.units[regime.key] * fraction(in_force, length_of(missing))
    return replace(added, units=units)


def _fuel_t(outcome: Outcome) -> Decimal:
    return total(burn.tonnes * burn.share for burn in outcome.calculation.burns)


def _certified_stock_t(assessment: Assessment, inputs: Inputs) -> Decimal:
    left = {line.note_id: line.closing_t for line in assessment.stock}
    return certified_t(left, inputs.records, inputs.rules)


def _spread(history: LastTwelveMonths, to_fill: Decimal) -> Decimal:
    """How far the filled hours may be out, as a share: a short fill or history varies more."""
    variation = history.monthly_variation()
    variation = VARIATION_IF_UNKNOWN if variation is None else variation
    by_chance = variation**2 * (HOURS_A_MONTH / to_fill + HOURS_A_MONTH / history.trading_hours)
    return DEVIATIONS * (by_chance + CHANGE_OF_TRADE**2).sqrt()


def _penalty_eur(whole: Outcome, so_far: Assessment) -> Decimal | None:
    """After the borrowing and pooling that the figure so far has."""
    if not (so_far.result and so_far.result.moved_g):
        return whole.penalty_eur
    moved = so_far.result.borrowed_g, so_far.result.pooled_g
    return whole.penalty_with(ledger.after_flexibility(whole.result, whole.rules, *moved))
