"""Records in, stored results out. Each year hands its ledger to the next."""

import hashlib
from dataclasses import replace
from datetime import date
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from bunkering.rules_input import records_of
from fueleu.rules.assessment import Assessment
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.figures import rounded
from fueleu.rules.findings import RuleError, Severity, most_severe_first
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.records import ShipRecords
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Allocation
from fueleu.rules.year_records import trimmed
from fueleu.web.fields import FIRST_RECORD_YEAR
from reports.models import AllowanceShare, Explanation, Revision, ShipYear
from reports.results.identity import Identity
from reports.results.ledger_history import History
from reports.results.rules_version import engine_digest
from reports.results.staleness import mark_stale
from ships.models import Ship
from ships.rules_input import optional


@transaction.atomic
def recompute(ship_id: int) -> None:
    """Holds the ship's lock, so the results and their revision belong to one set of records."""
    locked = Ship.objects.select_for_update(of=["self"]).select_related("company")
    try:
        ship = locked.get(pk=ship_id)
    except Ship.DoesNotExist:
        return
    revision, _ = Revision.objects.select_for_update().get_or_create(ship=ship)
    if revision.is_stale:
        _compute_years(ship)
        revision.computed, revision.engine = revision.changed, engine_digest()
        revision.save()


def refresh(ship: Ship) -> None:
    """After a step of the review or the ledger, whose next step must see it at once."""
    mark_stale(ship)
    recompute(ship.pk)


def live_inputs(records: ShipRecords, year: int, history: History, carried: Carried) -> Inputs:
    company = history.company_on(date(year, 12, 31))
    records = replace(records, allocation=optional(Allocation, company.allocation))
    return Inputs(
        year,
        rule_set(company.rules),
        trimmed(records, year),
        carried,
        earlier_ratings="".join(history.ratings.get(y) or "-" for y in (year - 2, year - 1)),
        handovers=history.handovers_in(year),
    )


def _compute_years(ship: Ship) -> None:
    records, history = records_of(ship), History(ship)
    wanted = {year for year in records.years() if year >= cii_rules().first_year} | history.years
    kept, carried, answerable = [], Carried(), None
    history.ratings.clear()
    for year in range(min(wanted, default=1), min(max(wanted, default=0) + 1, LAST_YEAR) + 1):
        company = history.company_on(date(year, 12, 31))
        if company != answerable:  # Article 23(2) counts one company's run of penalties.
            carried, answerable = replace(carried, penalty_years_before=0), company
        if year in wanted or carried.has_amounts:
            carried = _compute_year(records, year, history, carried)
            kept.append(year)
        else:
            carried = Carried()
    if gone := history.ids.keys() - kept:
        ship.years.filter(year__in=gone).delete()


def _compute_year(records: ShipRecords, year: int, history: History, carried: Carried) -> Carried:
    ship, company = history.ship, history.company_on(date(year, 12, 31))
    frozen = history.frozen.get(year)
    carried, flags = history.brought_in(
        year, carried, frozen.inputs.rules.code if frozen else company.rules
    )
    if frozen:
        assessment, rules = frozen.assessment, frozen.inputs.rules
        said: Any = frozen.pk, frozen.state
    else:
        inputs = live_inputs(records, year, history, carried)
        assessment, rules, said = inputs.assessed(), inputs.rules, Identity.of(ship, company)
    assessment = history.settle(assessment, rules)
    result, approved_g = assessment.result, history.banking.get(year, 0)
    banked_g = ledger.banked_g(result, approved_g) if result else 0
    digest = hashlib.sha256(msgspec.json.encode([said, assessment, banked_g])).hexdigest()
    if flags := [*flags, *history.flags(assessment, records, carried)]:
        assessment = replace(assessment, findings=most_severe_first([*flags, *assessment.findings]))

    columns = _columns(assessment) | {"company": company, "banked_g": banked_g, "digest": digest}
    warnings = {found.key for found in assessment.findings if found.severity is Severity.WARNING}
    if warnings and year in history.ids:
        explained = Explanation.objects.filter(ship_year=history.ids[year])
        warnings -= set(explained.values_list("finding", flat=True))
    columns["warnings"] = len(warnings)
    stored = ShipYear(pk=history.ids.get(year), ship=ship, year=year, **columns)
    if stored.pk:
        AllowanceShare.objects.filter(ship_year=stored).delete()
    stored.save(update_fields=list(columns) if stored.pk else None)
    history.ratings[year] = stored.cii_rating
    for day, tonnes in assessment.ets.periods if assessment.ets else ():
        holder = history.company_on(day)
        AllowanceShare.objects.create(
            ship_year=stored, company=holder, first_day=day, allowances_t=rounded(tonnes, 6)
        )
    history.computed[year] = stored
    if result:
        return ledger.carried_forward(result, approved_g, rules)
    run = carried.penalty_years_before
    return Carried(penalty_years_before=run + 1 if run and assessment.applies else 0)


def current_assessment(ship: Ship, year: int, rules_code: str | None = None) -> Assessment:
    """Never stale, and needs no worker. Under another rule set the year stands on its own."""
    if not FIRST_RECORD_YEAR <= year <= LAST_YEAR:
        raise RuleError(f"The year must be from {FIRST_RECORD_YEAR} to {LAST_YEAR}.")
    recompute(ship.pk)
    stored = ship.years.filter(year=year).first()
    if stored and stored.assessment and rules_code in (None, stored.rules):
        return stored.assessment
    return standalone_inputs(ship, year, rules_code).assessed()


def standalone_inputs(ship: Ship, year: int, rules_code: str | None) -> Inputs:
    rules = rule_set(rules_code or ship.company.rules)
    return Inputs(year, rules, trimmed(records_of(ship), year))


def inputs_of(ship_year: ShipYear) -> Inputs:
    """What a current ship-year was computed from."""
    if ship_year.is_frozen:
        return ship_year.submissions.all()[0].inputs
    result = ship_year.assessment and ship_year.assessment.result
    carried = result.carried if result else Carried()
    ship = ship_year.ship
    return live_inputs(records_of(ship), ship_year.year, History(ship), carried)


def locked_and_current(ship_year: ShipYear) -> ShipYear:
    """Call it in a transaction. Until that ends, nothing else can change the ship or its ledger."""
    recompute(ship_year.ship_id)
    found = ShipYear.objects.select_related("ship", "company").filter(pk=ship_year.pk).first()
    if found is None:
        raise ValidationError("The ship has no records in that year any more.")
    return found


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
    result, severities = assessment.result, [found.severity for found in assessment.findings]
    return {
        "rules": assessment.rules,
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
