"""No year is reported or settled before it has ended. Days are in UTC, as the log is."""

from datetime import date

from django.utils import timezone

from reports.models import Handover, ShipYear
from reports.models.review import FROZEN


def why_not_submit_yet(ship_year: ShipYear) -> str:
    today, year = timezone.now().date(), ship_year.year
    if today.year > year or _ends_at_handover(ship_year, today):
        return ""
    source = ship_year.rule_set.deadlines["report"].source
    return (
        f"{year} has not ended. Complete its log, and submit it from 1 January {year + 1} "
        f"({source})."
    )


def why_not_verify(ship_year: ShipYear) -> str:
    """Earlier releases accepted a submission on any day."""
    day = _submitted_early_on(ship_year)
    if day is None or _ends_at_handover(ship_year, day):
        return ""
    return (
        f"{ship_year} was submitted on {day}, before the year had ended. Return it, so that the "
        f"whole year is submitted from 1 January {ship_year.year + 1}."
    )


def why_not_settle(ship_year: ShipYear) -> str:
    """Article 15(4)(c): the balance is that of the whole year, never of a partial report."""
    if (day := _submitted_early_on(ship_year)) is None:
        return ""
    return (
        f"{ship_year} was submitted on {day}, before the year had ended, and only a whole year is "
        f"settled. Its company must reopen it, and submit it from 1 January {ship_year.year + 1}."
    )


def _submitted_early_on(ship_year: ShipYear) -> date | None:
    in_force = ship_year.submissions.filter(state__in=FROZEN)
    moment = in_force.values_list("submitted_at", flat=True).first()
    return moment.date() if moment and moment.year <= ship_year.year else None


def _ends_at_handover(ship_year: ShipYear, today: date) -> bool:
    """Article 15(4)(a): the part of the year up to a change of company is reported at once."""
    logged = ship_year.assessment and ship_year.assessment.logged
    if not logged:
        return False
    return ship_year.ship.handovers.filter(
        state=Handover.State.DONE,
        day__gt=date(ship_year.year, 1, 1),
        day__range=(logged[1].date(), today),
    ).exists()
