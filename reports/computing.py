"""Records in, stored results out."""

from typing import Any

import msgspec
from django.db import transaction
from django.utils import timezone

from bunkering.plain import records_of
from fueleu.rules.assessment import Assessment, assess
from fueleu.rules.figures import rounded
from fueleu.rules.findings import RuleError, Severity
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.rulesets import rule_set
from fueleu.web.fields import FIRST_RECORD_YEAR
from reports.engine import engine_digest
from reports.models import Revision, ShipYear
from ships.models import Ship


@transaction.atomic
def recompute(ship_id: int) -> None:
    """Holds the ship's lock, so the results and their revision belong to one set of records."""
    ship = Ship.objects.select_for_update().filter(pk=ship_id).first()
    if ship is None:
        return
    revision, _ = Revision.objects.select_for_update().get_or_create(ship=ship)
    if not revision.is_stale:
        return
    records, rules = records_of(ship), rule_set(ship.company.rules)
    years = [year for year in records.years() if year >= rules.first_year]
    for year in years:
        columns = _columns(assess(records, year, rules))
        ShipYear.objects.update_or_create(ship=ship, year=year, defaults=columns)
    ship.years.exclude(year__in=years).delete()
    revision.computed, revision.engine = revision.changed, engine_digest()
    revision.save()


def current_assessment(ship: Ship, year: int, rules_code: str | None = None) -> Assessment:
    """Never stale, and needs no worker. By default under the company's rule set."""
    if not FIRST_RECORD_YEAR <= year <= LAST_YEAR:
        raise RuleError(f"The year must be from {FIRST_RECORD_YEAR} to {LAST_YEAR}.")
    rules = rule_set(rules_code or ship.company.rules)
    recompute(ship.pk)
    stored = ship.years.filter(year=year, rules=rules.code).first()
    return (stored and stored.assessment) or assess(records_of(ship), year, rules)


def status_of(assessment: Assessment) -> ShipYear.Status:
    if not assessment.applies:
        return ShipYear.Status.OUT_OF_SCOPE
    if assessment.result is None:
        return ShipYear.Status.NO_FIGURE
    in_deficit = assessment.result.adjusted_balance_g < 0
    return ShipYear.Status.DEFICIT if in_deficit else ShipYear.Status.COMPLIANT


def _columns(assessment: Assessment) -> dict[str, Any]:
    result, severities = assessment.result, [found.severity for found in assessment.findings]
    return {
        "rules": assessment.rules,
        "status": status_of(assessment),
        "energy_mj": result and rounded(result.energy_mj, 3),
        "intensity": result and result.intensity and rounded(result.intensity, 10),
        "balance_g": result and rounded(result.adjusted_balance_g, 3),
        "penalty_eur": assessment.total_penalty_eur,
        "blocking": severities.count(Severity.BLOCKING),
        "warnings": severities.count(Severity.WARNING),
        "report_json": msgspec.json.encode(assessment).decode(),
        "computed_at": timezone.now(),
    }
