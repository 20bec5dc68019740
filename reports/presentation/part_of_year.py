"""What pages and statements say of a report that is not of a whole year."""

from dataclasses import dataclass, replace
from datetime import date

from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import new_year
from fueleu.web.templatetags.figures import tonnes
from reports.models import ShipYear
from reports.workflow.periods import why_not_whole


@dataclass(frozen=True)
class PartOfYear:
    title: str
    text: str
    is_owed: bool = True
    """False where another company answers for the year's penalty."""


def partial_report_notice(transferred_on: date, rules: RuleSet) -> PartOfYear:
    transfer = rules.transfer
    return PartOfYear(
        "Partial report.",
        f"It ends with the ship's transfer on {transferred_on}, and must be verified by "
        f"{transfer.report_due(transferred_on)} ({transfer.source}). The company that has the "
        "ship on 31 December answers for the whole year, so the balance and the penalty here are "
        "only this part's, and are not owed.",
        is_owed=False,
    )


def part_of_year(ship_year: ShipYear) -> PartOfYear | None:
    left_at, rules = ship_year.left_at, ship_year.rule_set
    if ship_year.is_settled_outside:
        text = "The ship's opening position closes this year, so nothing is owed for it here."
        return PartOfYear("Settled elsewhere.", text, is_owed=False)
    if ship_year.transferred_on:
        notice = partial_report_notice(ship_year.transferred_on, rules)
        result = ship_year.assessment and ship_year.assessment.result
        if result and result.carried.has_amounts:
            text = (
                f"{notice.text} They include last year's banking or borrowing, which goes with the "
                f"ship. Without it, the balance is {tonnes(result.balance_g)} t CO2eq."
            )
            return replace(notice, text=text)
        return notice
    if ship_year.is_another_companys:
        return PartOfYear("Another company's year.", why_not_whole(ship_year), is_owed=False)
    if ship_year.lacks_other_company_part:
        return PartOfYear("Part of the year is lacking.", why_not_whole(ship_year))
    if left_at and left_at > new_year(ship_year.year):
        report = rules.deadlines["report"]
        return PartOfYear(
            "The ship's last report.",
            f"It was scrapped or lost on {left_at.date()}. The report can be submitted from then, "
            f"and is due by {report.of(ship_year.year)} ({report.source}).",
        )
    return None
