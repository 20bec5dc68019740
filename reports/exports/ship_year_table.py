"""A list of ship-years as CSV or Excel, by adding ?export=csv or ?export=xlsx to its address."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from fueleu.rules.regime_interface import Regime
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
    return table_response(_rows(ship_years, in_words=kind == "xlsx"), "ship-years", kind)


def _headings(regimes: list[Regime[Any]]) -> dict[str, str]:
    """The name of each column in CSV, which programs read, with its words for Excel."""
    headings = {"imo": "IMO number"} | {name: _label(name) for name in FIELDS}
    for regime in regimes:
        headings[regime.column] = regime.headline_label
        if regime.is_rated:
            headings[f"{regime.column}_rating"] = f"{regime.title} rating"
    return headings | {"data_until": _label("data_until")}


def _label(field_name: str) -> str:
    field: Any = ShipYear._meta.get_field(field_name)
    return str(capfirst(field.verbose_name))


def _rows(ship_years: QuerySet[ShipYear], *, in_words: bool) -> Iterator[list[Any]]:
    regimes = [regime for regime in all_regimes() if regime.column not in FIELDS]
    headings = _headings(regimes)
    yield list(headings.values() if in_words else headings)

    listed = ship_years.defer("report_json").select_related("ship", "company")
    for ship_year in listed.iterator(chunk_size=2000):
        cells = [ship_year.ship.imo, *(getattr(ship_year, field) for field in FIELDS)]
        for regime in regimes:
            headline = ship_year.headline_of(regime)
            cells.append(headline.value)
            if regime.is_rated:
                cells.append(headline.rating)
        yield [*cells, ship_year.data_until]
