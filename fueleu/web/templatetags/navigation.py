"""The top bar and the year switcher."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import template
from django.urls import reverse

register = template.Library()

MAIN_MENU = {
    "home": "Fleet",
    "ship-list": "Ships",
    "pools": "Pools",
    "imports": "Import",
    "calculator": "Calculator",
    "reference": "Reference",
}


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool


@register.simple_tag(takes_context=True)
def main_menu(context: template.RequestContext) -> list[Link]:
    # A ship's records have addresses of their own, such as /stops/7/.
    path = reverse("ship-list") if context.get("ship") else context["request"].path
    links = []
    for route, label in MAIN_MENU.items():
        url = reverse(route)
        is_current = path == url or path.startswith("/fleet/" if route == "home" else url)
        links.append(Link(label, url, is_current))
    return links


@register.inclusion_tag("year_switcher.html", takes_context=True)
def year_switcher(
    context: template.RequestContext,
    years: Iterable[int],
    current: int,
    route: str = "",
    **kwargs: Any,
) -> dict[str, Any]:
    """Links to the same page in each year, or else to `route` with its other arguments."""
    request = context["request"]
    if not route:
        assert request.resolver_match
        route, kwargs = request.resolver_match.view_name, request.resolver_match.kwargs
    query = {"company": request.GET["company"]} if "company" in request.GET else None
    links = [
        Link(
            str(year), reverse(route, kwargs=kwargs | {"year": year}, query=query), year == current
        )
        for year in years
    ]
    return {"links": links if any(not link.is_current for link in links) else []}


@register.inclusion_tag("year_switcher.html")
def year_filter(years: list[str], current: str) -> dict[str, Any]:
    """The same control, for a list that can also show all years."""
    links = [Link(year, f"?year={year}", year == current) for year in years]
    every_year = Link("All", "?", current not in years)
    return {"links": [*links, every_year] if len(links) > 1 else []}
