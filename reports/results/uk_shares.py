"""Stores each company's part of a ship's UK ETS year, so that the operator's total reads no log."""

import msgspec

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import rounded
from fueleu.rules.fueleu_maritime.responsibility import is_with_another_company
from fueleu.rules.records import ShipRecords
from fueleu.rules.uk_ets.parameters import uk_ets_rules
from fueleu.rules.uk_ets.regime import UkEtsRegime
from reports.models import UkShare
from reports.results.ledger_history import LedgerHistory


def store_uk_shares(assessment: Assessment, records: ShipRecords, history: LedgerHistory) -> None:
    if assessment.year < uk_ets_rules().in_force_from.year:
        return
    ship_year, result = history.computed[assessment.year], assessment.result_of(UkEtsRegime())
    UkShare.objects.filter(ship_year=ship_year).delete()
    for period in result.periods if result else ():
        if not is_with_another_company(records, period.first_day):
            UkShare.objects.create(
                ship_year=ship_year,
                company=history.company_on(period.first_day),
                allowances_t=rounded(period.tally.allowances_t, 6),
                period_json=msgspec.json.encode(period).decode(),
            )
