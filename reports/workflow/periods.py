"""No year is reported before it, or the ship's part in it, has ended, and no part is settled.

Days are in UTC, as the log is.
"""

from datetime import datetime

from django.utils import timezone

from fueleu.rules.records import new_year
from reports.models import ShipYear
from reports.models.review import FROZEN


def why_not_submit_yet(ship_year: ShipYear) -> str:
    year, left_at = ship_year.year, ship_year.left_at
    if ship_year.is_settled_outside or ship_year.ship.released_at:
        return why_not_whole(ship_year)
    if ship_year.is_another_companys and not ship_year.transferred_on:
        return f"Another company had the ship for all of {year}, and reports that year itself."
    if timezone.now() >= _ends_at(ship_year):
        return ""
    if left_at:
        return f"The ship is yours until {left_at.date()}. Submit its part of {year} from then."
    source = ship_year.rule_set.deadlines["report"].source
    return (
        f"{year} has not ended. Complete its log, and submit it from 1 January {year + 1} "
        f"({source})."
    )


def why_not_verify(ship_year: ShipYear) -> str:
    """Earlier releases accepted a submission on any day."""
    if (submitted_at := _submitted_early_at(ship_year)) is None:
        return ""
    return (
        f"{ship_year} was submitted on {submitted_at.date()}, before the year had ended. Return "
        f"it, so that the whole year is submitted from 1 January {ship_year.year + 1}."
    )


def why_not_whole(ship_year: ShipYear) -> str:
    """The balance is that of the whole year, whichever companies had the ship in it."""
    source = ship_year.rule_set.transfer.source
    if ship_year.ship.released_at:
        return ship_year.ship.why_released
    if ship_year.is_settled_outside:
        return (
            f"{ship_year} is recorded as settled elsewhere, so nothing is submitted, banked, "
            "pooled or paid for it here. To settle it here, delete the ship's opening position."
        )
    if ship_year.is_another_companys:
        return (
            f"{ship_year} is not settled here. The company that has the ship on 31 December "
            f"answers for the whole year ({source})."
        )
    if ship_year.lacks_other_company_part:
        return (
            f"Another company had {ship_year.ship} for part of {ship_year.year}, and only the "
            f"whole year is banked, borrowed, pooled or paid for ({source}). Enter the totals of "
            "that company's verified partial report as log entries, with their stops."
        )
    return ""


def why_submitted_too_early(ship_year: ShipYear) -> str:
    if (submitted_at := _submitted_early_at(ship_year)) is None:
        return ""
    return (
        f"{ship_year} was submitted on {submitted_at.date()}, before the year had ended, and only "
        "a whole year is settled. Its company must reopen it, and submit it from 1 January "
        f"{ship_year.year + 1}."
    )


def why_not_settle(ship_year: ShipYear) -> str:
    year = ship_year.year
    if reason := why_not_whole(ship_year) or why_submitted_too_early(ship_year):
        return reason
    if timezone.now() < new_year(year + 1):
        return f"{year} has not ended. {ship_year} can be settled from 1 January {year + 1}."
    return ""


def _ends_at(ship_year: ShipYear) -> datetime:
    return ship_year.left_at or new_year(ship_year.year + 1)


def _submitted_early_at(ship_year: ShipYear) -> datetime | None:
    in_force = ship_year.submissions.filter(state__in=FROZEN)
    submitted_at = in_force.values_list("submitted_at", flat=True).first()
    return submitted_at if submitted_at and submitted_at < _ends_at(ship_year) else None
