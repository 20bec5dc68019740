"""The euros that rest on a doubt: what the year would cost more, if the doubt were borne out."""

from collections.abc import Container
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation import (
    Calculation,
    Result,
    extra_cost_eur,
    figures_only,
)
from fueleu.rules.fueleu_maritime.from_log import calculation_of, least_favourable_activity
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import Purpose
from fueleu.rules.voyages.electricity import electricity_of


@dataclass(frozen=True, slots=True)
class Stakes:
    """A year as it stands. Each method gives None where the other reading costs no more."""

    records: ShipRecords
    rules: RuleSet
    calculation: Calculation
    result: Result

    def if_records_were(self, records: ShipRecords) -> Decimal | None:
        """It goes through the log again, so price like doubts together."""
        year = self.calculation.year
        electricity = electricity_of(records, year)
        activity = least_favourable_activity(records, year, self.rules, electricity)
        other = calculation_of(records, year, self.rules, activity, electricity)
        return self.if_calculation_were(replace(other, carried=self.calculation.carried))

    def if_calculation_were(self, calculation: Calculation) -> Decimal | None:
        """The rise in the penalty. A surplus that only shrinks is valued at the penalty's rate."""
        return extra_cost_eur(self.result, figures_only(calculation, self.rules), self.rules)


def with_purposes(
    records: ShipRecords, stop_ids: Container[int], *purposes: Purpose
) -> ShipRecords:
    stops = (replace(s, purposes=purposes) if s.id in stop_ids else s for s in records.stops)
    return replace(records, stops=tuple(stops))


def price_yard_voyages(findings: list[Finding], stakes: Stakes) -> list[Finding]:
    """Each gets what it would cost as an ordinary voyage, with the yard as its port of call."""

    def priced(finding: Finding) -> Finding:
        yard = {stop.id for stop in stakes.records.stops if finding.record == f"stop/{stop.id}"}
        counted = with_purposes(stakes.records, yard, Purpose.REPORTED_CALL)
        return replace(finding, euros=stakes.if_records_were(counted))

    return [priced(finding) if finding.code == "yard-voyage" else finding for finding in findings]


def price_transhipment_doubts(findings: list[Finding], stakes: Stakes) -> list[Finding]:
    """The first of them gets what is at stake if all were at the listed terminals."""
    doubts = [finding for finding in findings if finding.code == "maybe-transhipment"]
    if not doubts:
        return findings
    terminals = stakes.rules.scope.territories.maybe_transhipment
    stops = tuple(
        replace(stop, place=replace(stop.place, locode=terminal))
        if (terminal := terminals.get(stop.place.locode))
        else stop
        for stop in stakes.records.stops
    )
    priced = replace(doubts[0], euros=stakes.if_records_were(replace(stakes.records, stops=stops)))
    return [priced if finding == doubts[0] else finding for finding in findings]
