"""Records in, stored results out. Each year hands its ledger to the next."""

import hashlib
from dataclasses import replace
from datetime import date
from typing import Any
from uuid import uuid4

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from bunkering.rules_input import records_of
from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.figures import rounded
from fueleu.rules.findings import Finding, RuleError, Severity, most_severe_first
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.fueleu_maritime.responsibility import (
    departure_in,
    is_with_another_company,
    lacks_other_company_part,
    purchase_days,
)
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import LAST_YEAR, RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import AbsenceReason, Allocation
from fueleu.rules.voyages.coverage import coverage_of
from fueleu.rules.year_records import trimmed
from fueleu.web.fields import FIRST_RECORD_YEAR
from fueleu.web.locking import lock_rows
from fueleu.web.write_lock import taking_turns
from reports.models import AllowanceShare, Explanation, Revision, ShipYear
from reports.results import outside
from reports.results.cost_columns import cost_columns
from reports.results.finding_counts import count_open
from reports.results.identity import Identity
from reports.results.ledger_history import LedgerHistory
from reports.results.reach import EVERY_YEAR, records_from
from reports.results.rules_version import calculation_digest
from reports.results.staleness import mark_stale
from reports.results.uk_shares import store_uk_shares
from ships.models import Ship
from ships.rules_input import optional

# Without these two figures the year stays out of its fleet's totals, plans and pools.
SETTLED_BY_ANOTHER = {
    "status": ShipYear.Status.OTHER_COMPANY,
    "balance_g": None,
    "penalty_eur": None,
}
SETTLED_OUTSIDE = SETTLED_BY_ANOTHER | {
    "status": ShipYear.Status.SETTLED_OUTSIDE,
    "blocking": 0,
    "warnings": 0,
}


@transaction.atomic
def recompute(ship_id: int) -> None:
    """Holds the ship's lock, so the results and their revision belong to one set of records."""
    lock_rows(Ship.objects.filter(pk=ship_id))
    try:
        ship = Ship.objects.select_related("company").get(pk=ship_id)
    except Ship.DoesNotExist:
        return
    revision, _ = Revision.objects.get_or_create(ship=ship)
    if revision.is_stale:
        has_same_rules = revision.engine == calculation_digest()
        _compute_years(ship, revision.first_year if has_same_rules else EVERY_YEAR)
        revision.computed, revision.engine = revision.changed, calculation_digest()
        revision.first_year = EVERY_YEAR
        revision.stamp = uuid4()
        revision.save()


def refresh(ship: Ship) -> None:
    """After a step of the review or the ledger, whose next step must see it at once."""
    mark_stale(ship)
    recompute(ship.pk)


def stale_among(ships: QuerySet[Ship]) -> QuerySet[Ship]:
    return ships.filter(Revision.stale("revision__")).order_by("pk")


def bring_up_to_date(ships: QuerySet[Ship]) -> None:
    """Locks only a ship that is stale, and outside a transaction only one at a time."""
    for ship_id in taking_turns(list(stale_among(ships).values_list("pk", flat=True))):
        recompute(ship_id)


def live_inputs(
    records: ShipRecords, year: int, history: LedgerHistory, carried: Carried
) -> Inputs:
    company = history.company_on(date(year, 12, 31))
    records = replace(records, allocation=optional(Allocation, company.allocation))
    records = history.records_known_in(records, year, company.rules)
    inputs = Inputs.for_year(year, company.rules, trimmed(records, year))
    earlier_years = range(year + 1 - inputs.cii_rules.d_years_for_corrective_action, year)
    return replace(
        inputs,
        carried=carried,
        earlier_ratings="".join(map(history.rating_of, earlier_years)),
        handovers=tuple(sorted({*history.handovers_in(year), *purchase_days(records, year)})),
    )


def _compute_years(ship: Ship, first_year: int) -> None:
    """The years before `first_year` stand as they are stored."""
    history = LedgerHistory(ship)
    carry_over, responsible_company = Carried(), None
    if year_before := history.stored_year(first_year - 1):
        carry_over, responsible_company = year_before.carry_over, year_before.company
        history.computed[year_before.year] = year_before
    else:
        first_year = EVERY_YEAR
    records = records_from(ship, first_year)
    if position := history.positions.get(first_year - 1):
        carry_over = outside.opening_carry_over(position, records)
    standing = {year for year in history.ship_year_ids if year < first_year}
    history.ratings = {year: history.ratings[year] for year in standing}
    years_with_records = {year for year in records.years() if year >= cii_rules().first_year}
    years = years_with_records | history.years_in_ledger | standing
    known = years | history.positions.keys()
    last_year = min(max(known, default=0) + 1, LAST_YEAR)
    for year in range(max(min(known, default=1), first_year), last_year + 1):
        company = history.company_on(date(year, 12, 31))
        # Article 23(2) counts one company's run of penalties.
        if company != responsible_company or purchase_days(records, year):
            carry_over, responsible_company = replace(carry_over, penalty_years_before=0), company
        # A year with no records is missing, and ends no run of penalties, until it is excused.
        is_between = min(known, default=year) < year < max(known, default=year)
        if position := history.positions.get(year):
            if year in years:
                _compute_year(records, year, history, carry_over)
            carry_over = outside.opening_carry_over(position, records)
        elif (
            year in years
            or carry_over.has_amounts
            or (is_between and year >= rule_set(company.rules, year).first_year)
        ):
            carry_over = _compute_year(records, year, history, carry_over)
        else:
            carry_over = Carried()
    if emptied_years := history.ship_year_ids.keys() - history.computed.keys() - standing:
        ship.years.filter(year__in=emptied_years).delete()


def _compute_year(
    records: ShipRecords, year: int, history: LedgerHistory, carry_over: Carried
) -> Carried:
    """Stores the year's result, and returns what it hands to the next."""
    company, submission = history.company_on(date(year, 12, 31)), history.frozen.get(year)
    rules_code = submission.inputs.rules.code if submission else company.rules
    carry_over, ledger_findings = history.carry_over_into(year, carry_over, rules_code)
    statement_identity: object
    if submission:
        inputs, assessment = submission.inputs, submission.assessment
        statement_identity = submission.pk, submission.state
    else:
        inputs = live_inputs(records, year, history, carry_over)
        assessment = inputs.assessed()
        statement_identity = Identity.of(history.ship, company)
    rules, departure = inputs.rules, departure_in(inputs.records, year)
    is_sold = departure is not None and departure.reason is AbsenceReason.OTHER_COMPANY
    assessment = history.settle(assessment, rules)
    result, approved_g = assessment.result, history.banking.get(year, 0)
    banked_g = ledger.banked_g(result, approved_g) if result else 0
    recorded = list(outside.recorded_by_operator(assessment, history, carry_over, rules))
    statement_content = msgspec.json.encode([statement_identity, assessment, banked_g, *recorded])
    ledger_findings += recorded
    ledger_findings += outside.unknown_year_before(assessment, history, records, rules)
    ledger_findings += history.changes_since_settled(assessment, records, carry_over)
    if is_sold and result:
        message = "Another company settles this year, so this balance and penalty are not owed."
        ledger_findings.append(Finding("settled-by-another", Severity.INFO, message))
    if ledger_findings:
        findings = most_severe_first([*ledger_findings, *assessment.findings])
        assessment = replace(assessment, findings=findings)

    if submission and not assessment.coverage:  # An earlier release froze it without one.
        coverage = coverage_of(submission.inputs.records, year, rules.scope)
        assessment = replace(assessment, coverage=coverage)

    columns = {
        "company": company,
        "banked_g": banked_g,
        "digest": hashlib.sha256(statement_content).hexdigest(),
        "left_at": departure and departure.at,
        "lacks_other_company_part": lacks_other_company_part(inputs.records, year),
        "is_verified_outside": year in history.verified_outside,
    }
    if year in history.positions and assessment.applies:
        columns |= SETTLED_OUTSIDE
    elif (is_sold or history.ship.released_at) and assessment.applies:
        columns |= SETTLED_BY_ANOTHER
    columns |= cost_columns(assessment, inputs, records, history, is_sold=is_sold)
    handed_on = Carried() if is_sold else _handed_on(assessment, carry_over, history, rules)
    columns["carry_over_json"] = msgspec.json.encode(handed_on).decode()
    _store(assessment, history, columns)
    _store_allowance_shares(assessment, inputs.records, history)
    store_uk_shares(assessment, inputs.records, history)
    return handed_on


def _handed_on(
    assessment: Assessment, carry_over: Carried, history: LedgerHistory, rules: RuleSet
) -> Carried:
    year, result = assessment.year, assessment.result
    if result:
        if verification := history.verified_outside.get(year):
            result = outside.result_by_verifier(result, verification, rules)
        handed_on = ledger.carried_forward(result, history.banking.get(year, 0), rules)
        if (
            year in history.frozen
            or carry_over.penalty_years_before
            or not outside.is_fragment(assessment)
        ):
            return handed_on
        return replace(handed_on, penalty_years_before=0)
    penalty_years = carry_over.penalty_years_before
    run_goes_on = penalty_years and assessment.applies
    return Carried(penalty_years_before=penalty_years + 1 if run_goes_on else 0)


def _store(assessment: Assessment, history: LedgerHistory, other_columns: dict[str, Any]) -> None:
    year = assessment.year
    ship_year_id = history.ship_year_ids.get(year)
    columns = _columns(assessment) | _open_finding_columns(assessment, ship_year_id) | other_columns
    ship_year = ShipYear(pk=ship_year_id, ship=history.ship, year=year, **columns)
    if ship_year_id:
        AllowanceShare.objects.filter(ship_year=ship_year).delete()
    ship_year.save(update_fields=list(columns) if ship_year_id else None)
    history.ratings[year] = ship_year.cii_rating
    history.computed[year] = ship_year


def _store_allowance_shares(
    assessment: Assessment, records: ShipRecords, history: LedgerHistory
) -> None:
    """A company outside the installation has no share here."""
    for first_day, tonnes in assessment.ets.periods if assessment.ets else ():
        if not is_with_another_company(records, first_day):
            AllowanceShare.objects.create(
                ship_year=history.computed[assessment.year],
                company=history.company_on(first_day),
                first_day=first_day,
                allowances_t=rounded(tonnes, 6),
            )


def _open_finding_columns(assessment: Assessment, ship_year_id: int | None) -> dict[str, Any]:
    keys = {finding.key for finding in assessment.findings if finding.severity is Severity.WARNING}
    explained: set[str] = set()
    if keys and ship_year_id:
        explanations = Explanation.objects.filter(ship_year=ship_year_id)
        explained = set(explanations.values_list("finding", flat=True))
    counts = msgspec.json.encode(count_open(assessment.findings, explained)).decode()
    return {"warnings": len(keys - explained), "open_findings_json": counts}


def check_year(year: int) -> None:
    if not FIRST_RECORD_YEAR <= year <= LAST_YEAR:
        raise RuleError(f"The year must be from {FIRST_RECORD_YEAR} to {LAST_YEAR}.")


def current_assessment(ship: Ship, year: int, rules_code: str | None = None) -> Assessment:
    """Never stale, and needs no worker. Under another rule set the year stands on its own."""
    check_year(year)
    bring_up_to_date(Ship.objects.filter(pk=ship.pk))
    stored = ship.years.filter(year=year).first()
    if stored and stored.assessment and rules_code in (None, stored.rules):
        return stored.assessment
    return standalone_inputs(ship, year, rules_code).assessed()


def standalone_inputs(ship: Ship, year: int, rules_code: str | None) -> Inputs:
    rules_code = rules_code or ship.company.rules
    records = LedgerHistory(ship).records_known_in(records_of(ship), year, rules_code)
    return Inputs.for_year(year, rules_code, trimmed(records, year))


def unstored_year(ship: Ship, year: int) -> ShipYear:
    """Stands in for a year that has no stored result, because the ship has no records in it."""
    assessment = standalone_inputs(ship, year, None).assessed()
    return ShipYear(ship=ship, company=ship.company, year=year, **_columns(assessment))


def inputs_of(ship_year: ShipYear) -> Inputs:
    """What a current ship-year was computed from."""
    if ship_year.is_frozen:
        return ship_year.submissions.all()[0].inputs
    result = ship_year.assessment and ship_year.assessment.result
    carried = result.carried if result else Carried()
    ship = ship_year.ship
    return live_inputs(
        records_from(ship, ship_year.year), ship_year.year, LedgerHistory(ship), carried
    )


def locked_and_current(ship_year: ShipYear) -> ShipYear:
    """Call it in a transaction. Until that ends, nothing else can change the ship or its ledger."""
    recompute(ship_year.ship_id)
    return reloaded(ship_year)


def reloaded(ship_year: ShipYear) -> ShipYear:
    current = ShipYear.objects.select_related("ship", "company").filter(pk=ship_year.pk).first()
    if current is None:
        raise ValidationError("The ship has no records in that year any more.")
    return current


def status_of(assessment: Assessment) -> ShipYear.Status:
    if not assessment.applies:
        return ShipYear.Status.OUT_OF_SCOPE
    if assessment.result is None:
        return ShipYear.Status.NO_FIGURE
    if assessment.result.verified_balance_g < 0:
        return ShipYear.Status.DEFICIT
    owes_nothing = assessment.total_penalty_eur == 0
    return ShipYear.Status.COMPLIANT if owes_nothing else ShipYear.Status.PENALTY_DUE


def _columns(assessment: Assessment) -> dict[str, Any]:
    result, severities = assessment.result, [finding.severity for finding in assessment.findings]
    coverage = assessment.coverage or None
    return {
        "rules": assessment.rules,
        "data_until": coverage.data_until if coverage and coverage.is_partial else None,
        "coverage_json": msgspec.json.encode(coverage).decode(),
        "status": status_of(assessment),
        "energy_mj": result and rounded(result.energy_mj, 3),
        "intensity": result and result.intensity and rounded(result.intensity, 10),
        "balance_g": result and rounded(result.verified_balance_g, 3),
        "penalty_eur": assessment.total_penalty_eur,
        "cii": assessment.cii and rounded(assessment.cii.corrected, 6),
        "cii_rating": (assessment.cii and assessment.cii.rating) or "",
        "allowances_t": assessment.ets and rounded(assessment.ets.allowances_t, 6),
        "headlines": ShipYear.headlines_from(assessment),
        "blocking": severities.count(Severity.BLOCKING),
        "report_json": msgspec.json.encode(assessment).decode(),
        "computed_at": timezone.now(),
    }
