from typing import Any

from django import template
from django.utils.formats import date_format

from reports.models import ShipYear
from reports.presentation.coverage_view import CoverageView, last_day

register = template.Library()


@register.filter
def coverage_of(ship_year: ShipYear) -> CoverageView | None:
    return CoverageView(ship_year.coverage) if ship_year.coverage else None


@register.filter
def data_until(ship_year: ShipYear) -> str:
    view = coverage_of(ship_year)
    return view.data_until if view else ""


@register.filter
def fleet_data_until(totals: dict[str, Any]) -> str:
    if not totals["partial"]:
        return ""
    first, last = (last_day(totals[f"{end}_data_until"]) for end in ("first", "last"))
    return f"Data until {date_format(first)}{'' if first == last else ' at the earliest'}"


@register.filter
def to_fix(ship_year: ShipYear) -> int:
    """The rest of a running year stands in the way of its submission, but is nothing to fix."""
    view = coverage_of(ship_year)
    return max(ship_year.blocking - 1, 0) if view and view.is_up_to_date else ship_year.blocking


register.filter(last_day)
