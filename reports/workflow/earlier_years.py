"""Article 24: the earlier years for which a ship must hold a Document of Compliance."""

from dataclasses import dataclass, replace
from datetime import timedelta

from fueleu.rules.assessment import why_outside
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LATEST, ShipRecords
from fueleu.rules.rulesets import rule_set
from fueleu.rules.voyages.activity import activity_of
from fueleu.rules.voyages.hours import HAS_DATA, Cover, stretches_of
from reports.models import ShipYear
from reports.results.recomputation import inputs_of
from ships import rules_input
from ships.holdings import Holdings
from ships.models import Ship

IDLE = (Cover.LAID_UP, Cover.OUTSIDE_LIFE)
SLACK = timedelta(days=1)
ADD_THE_NUMBER = "Add the document's number to the ship's opening position."
OR_A_POSITION = "If it was settled elsewhere, record that as the ship's opening position."


@dataclass(frozen=True)
class Unsettled:
    year: int
    advice: str


def first_unsettled_before(ship_year: ShipYear) -> Unsettled | None:
    """Every year since the limits began counts, whether or not it has records here."""
    years = range(ship_year.rule_set.first_year, ship_year.year)
    if not years:
        return None
    positions = {one.year: one for one in ship_year.ship.positions.filter(year__in=years)}
    # Article 22(1): a document is issued only to a ship that held the one before.
    documented = (year for year, position in positions.items() if position.document_number)
    years = range(max(documented, default=years.start - 1) + 1, years.stop)
    earlier = ship_year.ship.years.filter(year__in=years).select_related("company")
    stored = {one.year: one for one in earlier.defer("report_json").prefetch_related("documents")}
    for year in years:
        if advice := _what_is_owed(ship_year.ship, year, stored.get(year), ship_year.rules):
            return Unsettled(year, ADD_THE_NUMBER if year in positions else advice)
    return None


def _what_is_owed(ship: Ship, year: int, stored: ShipYear | None, rules_code: str) -> str:
    """The one place that decides whether a year stands in the way. Empty if it does not."""
    if stored and stored.documents.all():
        return ""
    company = stored.company if stored else ship.company
    settle_it = (
        f"{company} must report and settle {year}, and record its document first. {OR_A_POSITION}"
    )
    if stored and stored.energy_mj and not stored.is_another_companys:
        return settle_it
    records = inputs_of(stored).records if stored else _whereabouts(ship)
    rules = rule_set(rules_code, year)
    stretches = stretches_of(records, year)
    if why_outside(records, year, rules) or all(one.cover in IDLE for one in stretches):
        return ""
    # A log of the scope alone omits what lies between its stops. A year with no log shows nothing.
    stops = records.stops if any(one.cover in HAS_DATA for one in stretches) else ()
    first_seen = min((stop.start for stop in stops), default=LATEST)
    unseen = {one.cover for one in stretches if min(one.end, first_seen) - one.start > SLACK}
    if Cover.OTHER_COMPANY in unseen or (stored and stored.is_another_companys):
        return (
            f"Another company had the ship in {year}. Record what it handed over, with the number "
            "of that year's document, as the ship's opening position."
        )
    # Without stops, nothing shows that a logged ship stayed away.
    if _traded_in_scope(records, year, rules) or (records.entries and not records.stops):
        return settle_it
    if Cover.MISSING in unseen:
        return (
            f"The records do not show where the ship was in {year}. If it was not yet delivered, "
            'laid up or outside the EEA, record that under "Periods without a log" on its Voyages '
            f"tab. Otherwise add its log, settle {year} and record its document. {OR_A_POSITION}"
        )
    return ""


def _whereabouts(ship: Ship) -> ShipRecords:
    """A year with no result has no log entries, so the log need not be loaded."""
    held = Holdings(ship)
    return replace(
        rules_input.particulars_of(ship),
        stops=rules_input.stops_of(held),
        absences=rules_input.absences_of(held),
        decisions=rules_input.decisions(held),
    )


def _traded_in_scope(records: ShipRecords, year: int, rules: RuleSet) -> bool:
    """A call or a voyage in the scope brings the duty, whether or not any fuel was logged."""
    return any(
        part.lasts and part.leg.share.value for part in activity_of(records, year, rules).legs
    )
