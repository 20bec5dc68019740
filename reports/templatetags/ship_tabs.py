from dataclasses import dataclass

from django import template

from reports.models import ShipYear
from reports.presentation.ship_navigation import PARENT_ROUTES, Tab, tabs_of
from reports.workflow.current_year import year_needing_work
from ships.models import Ship

register = template.Library()


@dataclass(frozen=True)
class Navigation:
    tabs: list[Tab]
    parent_route: str = ""

    @property
    def _pages(self) -> tuple[Tab, ...]:
        return next((tab.tabs for tab in self.tabs if tab.is_current), ())

    @property
    def title(self) -> str:
        return next((page.label for page in self._pages if page.is_current), "")

    @property
    def related(self) -> list[Tab]:
        return [page for page in self._pages if not page.is_current]


@register.simple_tag(takes_context=True)
def ship_navigation(context: template.RequestContext, ship: Ship) -> Navigation:
    request, here = context["request"], context.get("section", "")
    if ship_year := context.get("ship_year"):
        regime = context.get("current_regime")
        here = regime.key if regime else request.resolver_match.url_name
    else:
        years = ShipYear.objects.for_user(request.user).filter(ship=ship)
        ship_year = year_needing_work(years, unless_chosen=request.GET.get("year", ""))
    with_records = not context.get("handed_over")
    parent = PARENT_ROUTES.get(str(here), "")
    return Navigation(
        tabs_of(ship, parent or str(here), ship_year, with_records=with_records), parent
    )


@register.simple_tag
def ship_tabs(ship: Ship, section: str) -> list[Tab]:
    """The tabs that need no year."""
    return tabs_of(ship, section, None, with_records=True)


@register.simple_tag
def locked_years(ship: Ship) -> list[int]:
    frozen = ship.years.filter(stage__in=ShipYear.FROZEN_STAGES).order_by("year")
    return list(frozen.values_list("year", flat=True))
