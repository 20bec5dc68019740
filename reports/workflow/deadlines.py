"""The legal calendar. A deadline that has passed is flagged, never enforced."""

from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.parameters import RuleSet
from fueleu.rules.rulesets import rule_set
from reports.models import ShipYear

STEP_AT = {
    ShipYear.Stage.OPEN: "report",
    ShipYear.Stage.RETURNED: "report",
    ShipYear.Stage.SUBMITTED: "verification",
}


@dataclass(frozen=True)
class Due:
    step: str
    day: date
    task: str
    year: int
    source: str

    @property
    def has_passed(self) -> bool:
        return self.day < timezone.now().date()


def due(rules: RuleSet, step: str, year: int) -> Due:
    deadline = rules.deadlines[step]
    return Due(step, deadline.of(year), deadline.task, year, deadline.source)


def partial_report_due(rules: RuleSet, transferred_on: date) -> Due:
    day, task = rules.transfer.report_due(transferred_on), "Verification of the partial report"
    return Due("partial report", day, task, transferred_on.year, rules.transfer.source)


def verification_due(ship_year: ShipYear) -> Due:
    if transferred_on := ship_year.transferred_on:
        return partial_report_due(ship_year.rule_set, transferred_on)
    return due(ship_year.rule_set, "verification", ship_year.year)


def report_due(ship_year: ShipYear) -> Due:
    if ship_year.transferred_on:
        return verification_due(ship_year)
    return due(ship_year.rule_set, "report", ship_year.year)


def surrender_due(year: int) -> Due:
    deadline = ets_rules(year).surrender
    return Due("surrender", deadline.of(year), deadline.task, year, deadline.source)


def next_deadline(rules: RuleSet) -> Due:
    this_year = max(timezone.now().year, rules.first_year + 1)
    laws = {year: rule_set(rules.code, year) for year in (this_year - 1, this_year)}
    deadlines = (due(law, step, year) for year, law in laws.items() for step in law.deadlines)
    return min(
        (deadline for deadline in deadlines if not deadline.has_passed),
        key=lambda deadline: deadline.day,
    )


def deadline_of(ship_year: ShipYear, *, has_document: bool) -> Due | None:
    """The first step that the year has not been through."""
    if (
        has_document
        or ship_year.is_settled_outside
        or ship_year.status == ShipYear.Status.OUT_OF_SCOPE
    ):
        return None
    rules, year = ship_year.rule_set, ship_year.year
    if ship_year.is_another_companys:
        is_awaited = ship_year.transferred_on and ship_year.stage != ShipYear.Stage.VERIFIED
        return verification_due(ship_year) if is_awaited else None
    if step := STEP_AT.get(ShipYear.Stage(ship_year.stage)):
        return due(rules, step, year)
    flexibility = due(rules, "flexibility", year)
    return due(rules, "document", year) if flexibility.has_passed else flexibility
