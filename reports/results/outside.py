"""What a year takes from outside this installation, and what it must say about that."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.assessment import Assessment, why_outside
from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, grouped, rounded
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import Carried, Result, extra_cost_eur, settled
from fueleu.rules.fueleu_maritime.responsibility import departure_in
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.rules.voyages.coverage import coverage_of, length_of
from fueleu.rules.voyages.hours import Cover
from fueleu.rules.year_records import trimmed
from reports.results.ledger_history import LedgerHistory
from ships.models import OpeningPosition, OutsideTrade
from ships.models.outside import ROUNDING_T, VerifiersFigures

RECORDED = "recorded-by-operator"
RECORDED_LEAD = "Recorded by the operator: "
POSITION_MISSING = "opening-position-missing"
HALF_A_YEAR = timedelta(days=183)


def opening_carry_over(position: OpeningPosition, records: ShipRecords) -> Carried:
    """A bought ship brings its amounts, but Article 23(2) counts one company's run of penalties."""
    if _was_another_companys(records, position.year):
        return replace(position.carried, penalty_years_before=0)
    return position.carried


def _was_another_companys(records: ShipRecords, year: int) -> bool:
    departure = departure_in(records, year)
    return departure is not None and departure.reason is AbsenceReason.OTHER_COMPANY


def is_fragment(assessment: Assessment) -> bool:
    """A log that lacks most of its year cannot show that the year had a penalty."""
    coverage = assessment.coverage or None
    return coverage is not None and length_of(coverage.of(Cover.MISSING)) > HALF_A_YEAR


def result_by_verifier(own: Result, figures: VerifiersFigures, rules: RuleSet) -> Result:
    """The year on the verifier's figures. One that was not recorded stays the product's own."""
    balance_g = own.balance_g
    # A report may give the same balance in whole tonnes.
    if figures.balance_t is not None and figures.balance_t != rounded(balance_g / GRAMS_PER_TONNE):
        balance_g = figures.balance_t * GRAMS_PER_TONNE
    theirs = replace(
        own,
        energy_mj=figures.energy_mj or own.energy_mj,
        intensity=figures.intensity or own.intensity,
        balance_g=balance_g,
        adjusted_balance_g=own.adjusted_balance_g - own.balance_g + balance_g,
    )
    # Borrowing clears the deficit that the verifier found, whatever its size.
    borrowed_g = own.borrowed_g and max(-int(rounded(theirs.adjusted_balance_g)), 0)
    return settled(theirs, rules, borrowed_g, own.pooled_g)


def unknown_year_before(
    assessment: Assessment, history: LedgerHistory, records: ShipRecords, rules: RuleSet
) -> Iterator[Finding]:
    result, before = assessment.result, assessment.year - 1
    if (
        result is None
        or history.positions.keys() & {before, assessment.year}
        or _was_another_companys(records, assessment.year)
        or _is_known(before, history, records, rules)
    ):
        return
    unknown = f"{before} has no opening position and no whole log"
    advice = f"Record how {before} ended as the ship's opening position."
    if result.carried.penalty_years_before:
        message = f"{unknown}. It is taken to have had a penalty, which raises any for this year."
        yield Finding(POSITION_MISSING, Severity.WARNING, f"{message} {advice}")
        return
    if not result.penalty_eur or _was_another_companys(records, before):
        message = f"{unknown}, so this balance assumes that nothing was banked or borrowed in it."
        yield Finding(POSITION_MISSING, Severity.WARNING, f"{message} {advice}")
        return
    euros = rounded(result.penalty_eur * rules.penalty.repeat_step)
    message = (
        f"{unknown}, so this penalty assumes no earlier deficit, and nothing banked or borrowed. "
        f"A penalty for {before} would add EUR {grouped(euros)} ({rules.penalty.source}). {advice}"
    )
    yield Finding(POSITION_MISSING, Severity.WARNING, message, euros)


def _is_known(year: int, history: LedgerHistory, records: ShipRecords, rules: RuleSet) -> bool:
    if year < rules.first_year:
        return True
    if _was_another_companys(records, year):
        return False
    # By its particulars alone: what its stops show is of the year at hand.
    if year in history.frozen or why_outside(replace(records, stops=()), year, rules):
        return True
    stored = history.computed.get(year)
    coverage = (stored and stored.coverage) or coverage_of(
        trimmed(records, year), year, rules.scope
    )
    return not coverage.is_partial


def recorded_by_operator(
    assessment: Assessment, history: LedgerHistory, carried: Carried, rules: RuleSet
) -> Iterator[Finding]:
    """One note for each thing that the year rests on and that no verifier has confirmed here."""
    for fact in _recorded_facts(assessment.year, history, carried):
        yield Finding(RECORDED, Severity.INFO, RECORDED_LEAD + fact)
    year, own = assessment.year, assessment.result
    figures = history.verified_outside.get(year) or history.positions.get(year)
    coverage = assessment.coverage or None
    if figures and own and coverage and not coverage.is_partial:
        yield from _difference(own, result_by_verifier(own, figures, rules), rules)


def _recorded_facts(year: int, history: LedgerHistory, carried: Carried) -> Iterator[str]:
    if opening := history.positions.get(year - 1):
        yield _opening(opening, carried)
    if year in history.positions:
        yield f"{year} was settled elsewhere. The figures here are only those of the log."
    if verification := history.verified_outside.get(year):
        attached = "" if verification.report else " No report is attached."
        yield f"{verification.verifier} verified {year} on {verification.verified_on}.{attached}"
    if request := history.approved_outside.get(year):
        kind = request.get_kind_display().lower()
        yield f"{request.outside_verifier} approved the {kind} of {_tonnes(request.amount_g)}."
    if (member := history.pooled.get(year)) and member.pool.outside_verifier:
        yield f"{member.pool.outside_verifier} verified the pool {member.pool}."
    if (trade := history.trades.get(year)) and trade.verified_on:
        yield _trade(trade)


def _opening(position: OpeningPosition, carried: Carried) -> str:
    run = carried.penalty_years_before
    parts = [
        f"{_tonnes(carried.banked_g)} banked" if carried.banked_g else "",
        f"{_tonnes(carried.borrowed_last_year_g)} borrowed" if carried.borrowed_last_year_g else "",
        "" if carried.has_amounts else "nothing banked or borrowed",
        f"{run} {'year' if run == 1 else 'years'} in a row with a penalty" if run else "",
        "" if run else "no run of penalties for this company",
    ]
    return f"{position.year} was settled elsewhere, with {' and '.join(filter(None, parts))}."


def _trade(trade: OutsideTrade) -> str:
    way = "bought from" if trade.received_g > 0 else "sold to"
    attached = "" if trade.document else " No evidence is attached."
    return (
        f"{_tonnes(abs(trade.received_g))} of surplus was {way} the outside pool "
        f"{trade.pool_name}, verified on {trade.verified_on}.{attached}"
    )


def _difference(own: Result, theirs: Result, rules: RuleSet) -> Iterator[Finding]:
    if abs(theirs.balance_g - own.balance_g) <= ROUNDING_T * GRAMS_PER_TONNE:
        return
    euros = extra_cost_eur(own, theirs, rules) or extra_cost_eur(theirs, own, rules) or ZERO
    message = (
        f"The verifier's balance is {_tonnes(theirs.balance_g)}, and the records here give "
        f"{_tonnes(own.balance_g)}: a difference worth EUR {grouped(euros)}. The State goes by "
        "the verifier's. Correct the records, or the figure copied from the report."
    )
    yield Finding("verifier-differs", Severity.WARNING, message, rounded(euros))


def _tonnes(grams: int | Decimal) -> str:
    return f"{grouped(grams / GRAMS_PER_TONNE, 3)} t CO2eq"
