"""A list of ship-years as CSV or Excel, by adding ?export=csv or ?export=xlsx to its address."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from fueleu.rules.regime_registry import all_regimes
from fueleu.web.spreadsheets import table_response
from reports.models import ShipYear

# Programs read these by position too, so a later regime's columns come after them.
FIELDS = [
    "ship",
    "company",
    "year",
    "rules",
    "status",
    "stage",
    "energy_mj",
    "intensity",
    "balance_g",
    "penalty_eur",
    "cii",
    "cii_rating",
    "allowances_t",
    "blocking",
    "warnings",
    "banked_g",
    "computed_at",
]


def exported_ship_years(
    request: HttpRequest, ship_years: QuerySet[ShipYear]
) -> HttpResponse | None:
    """None if no export is asked for."""
    kind = request.GET.get("export", "")
    if kind not in ("csv", "xlsx"):
        return None
    return table_response(_rows(ship_years), "ship-years", kind)


def _rows(ship_years: QuerySet[ShipYear]) -> Iterator[list[Any]]:
    regimes = [regime for regime in all_regimes() if regime.column not in FIELDS]
    headings = ["imo", *FIELDS]
    for regime in regimes:
        headings.append(regime.column)
        if regime.is_rated:
            headings.append(f"{regime.column}_rating")
    yield [*headings, "data_until"]

    listed = ship_years.defer("report_json").select_related("ship", "company")
    for ship_year in listed.iterator(chunk_size=2000):
        cells = [ship_year.ship.imo, *(getattr(ship_year, field) for field in FIELDS)]
        for regime in regimes:
            headline = ship_year.headline_of(regime)
            cells.append(headline.value)
            if regime.is_rated:
                cells.append(headline.rating)
        yield [*cells, ship_year.data_until]
