"""A ship's tabs, and the pages that each leads on to.

The pages come from three apps, and this is the one that may know them all.
"""

from dataclasses import dataclass
from typing import Any

from django.urls import reverse

from fueleu.rules.regime_interface import Regime
from reports.models import ShipYear
from reports.templatetags.regimes import tab_label
from ships.models import Ship
from ships.registry import RECORD_KINDS

OVERVIEW, SETTLING = "Overview", "Submit and settle"


@dataclass(frozen=True)
class Page:
    route: str
    label: str
    is_of_a_year: bool = False
    section: str = ""
    """Names a page that has others beneath it, as a list has its records' forms."""


@dataclass(frozen=True)
class Tab:
    label: str
    url: str
    is_current: bool
    tabs: tuple["Tab", ...] = ()
    """Its pages. The tab opens the first, and each links to the others."""


def _of_year(route: str, label: str) -> Page:
    return Page(route, label, is_of_a_year=True)


# In the order of the work. Each kind of record adds its list to the tab that it declares.
TABS: dict[str, tuple[Page, ...]] = {
    OVERVIEW: (
        _of_year("ship-year", "FuelEU"),
        _of_year("ship-year-forecast", "Forecast"),
        _of_year("ship-year-what-if", "What if"),
        _of_year("ship-year-comparison", "Both rule sets"),
        Page("ship-years", "All years", section="years"),
    ),
    "Voyages": (
        _of_year("year-voyages", "Voyages"),
        _of_year("year-gaps", "Gaps in the log"),
        _of_year("ship-year-charters", "Charterers' statements"),
    ),
    "Fuel": (),
    "Shore power": (),
    SETTLING: (
        _of_year("ship-year-review", "Submit for verification"),
        _of_year("ship-year-settle", "Settle the balance"),
    ),
    "Filings": (_of_year("year-filings", "Filings"),),
    "Particulars": (
        Page("ship-detail", "Ship", section="ship"),
        Page("monitoring-plan", "Monitoring plan", section="monitoring-plan"),
        Page("ship-trail", "Audit trail", section="trail"),
    ),
}

# A page of something that is in one year only, with the list that it is opened from.
PARENT_ROUTES = {"year-leg": "year-voyages", "year-filing": "year-filings"}


def tabs_of(ship: Ship, here: str, ship_year: ShipYear | None, *, with_records: bool) -> list[Tab]:
    """`here` is the open page's section, or for a year's page its route or its regime's key."""
    tabs = []
    for title, pages in _pages_by_tab().items():
        links = [
            Tab(page.label, _url(page, ship, ship_year), here == (page.section or page.route))
            for page in pages
            if (ship_year if page.is_of_a_year else with_records)
        ]
        if ship_year and title == OVERVIEW:
            links[1:1] = _regime_links(ship_year, here)
        if ship_year and title == SETTLING and ship_year.stage == ShipYear.Stage.VERIFIED:
            submitting, settling, *others = links
            links = [settling, submitting, *others]
        if links:
            is_current = any(link.is_current for link in links)
            tabs.append(Tab(title, links[0].url, is_current, tuple(links)))
    return tabs


def _pages_by_tab() -> dict[str, list[Page]]:
    pages = {title: list(own) for title, own in TABS.items()}
    for kind in sorted(RECORD_KINDS.values(), key=lambda kind: kind.tab.position):
        name = str(kind.model._meta.model_name)
        listing = Page(f"{name}-list", kind.tab.label, section=name)
        pages.setdefault(kind.tab.group, []).append(listing)
    return pages


def _url(page: Page, ship: Ship, ship_year: ShipYear | None) -> str:
    """A page that is of no one year is still told it, so that the way back keeps the year."""
    if ship_year is None:
        return reverse(page.route, args=[ship.pk])
    if page.is_of_a_year:
        return reverse(page.route, args=[ship.pk, ship_year.year])
    return reverse(page.route, args=[ship.pk], query={"year": ship_year.year})


def _regime_links(ship_year: ShipYear, here: str) -> list[Tab]:
    return [
        Tab(
            regime.title if here == regime.key else tab_label(ship_year, regime),
            reverse("ship-year-regime", args=[ship_year.ship_id, ship_year.year, regime.slug]),
            here == regime.key,
        )
        for regime in ship_year.regimes
        if here == regime.key or not _is_out_of_scope(ship_year, regime)
    ]


def _is_out_of_scope(ship_year: ShipYear, regime: Regime[Any]) -> bool:
    """All that the regime has to say is that it does not apply."""
    if ship_year.headline_of(regime).value is not None or not (assessment := ship_year.assessment):
        return False
    own = filter(regime.owns, assessment.findings)
    has_result = assessment.result_of(regime) is not None
    return not has_result and all(one.code.endswith("out-of-scope") for one in own)
