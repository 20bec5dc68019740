"""A list of ship-years as CSV or Excel, by adding ?export=csv or ?export=xlsx to its address."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from fueleu.accounts.models import Company
from fueleu.accounts.views import user_of
from fueleu.rules.figures import GRAMS_PER_TONNE
from fueleu.rules.regime_interface import Regime
from fueleu.rules.regime_registry import all_regimes
from fueleu.web.spreadsheets import Rows, table_response, workbook_response
from reports.exports.cost_sheet import COST_HEADINGS, cost_cells
from reports.models import ShipYear
from reports.presentation.costs import ship_cost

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
IN_TONNES = {"balance_g": "Balance (t CO2eq)", "banked_g": "Banked for next year (t CO2eq)"}


def exported_ship_years(
    request: HttpRequest,
    ship_years: QuerySet[ShipYear],
    more_sheets: Mapping[str, Rows] | None = None,
) -> HttpResponse | None:
    """None if no export is asked for."""
    kind = request.GET.get("export", "")
    if kind == "xlsx":
        own = {company.pk: company for company in user_of(request).companies()}
        sheets = {"ship-years": _rows_in_words(ship_years, own), **(more_sheets or {})}
        return workbook_response(sheets, "ship-years")
    return table_response(_rows(ship_years), "ship-years", kind) if kind == "csv" else None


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
    return IN_TONNES.get(field_name) or str(capfirst(field.verbose_name))


def _later_regimes() -> list[Regime[Any]]:
    return [regime for regime in all_regimes() if regime.column not in FIELDS]


def _listed(ship_years: QuerySet[ShipYear]) -> Iterator[ShipYear]:
    return ship_years.defer("report_json").select_related("ship", "company").iterator(2000)


def _cells(ship_year: ShipYear, value_of: Callable[[ShipYear, str], Any]) -> Iterator[Any]:
    yield ship_year.ship.imo
    yield from (value_of(ship_year, field) for field in FIELDS)
    for regime in _later_regimes():
        headline = ship_year.headline_of(regime)
        yield headline.value
        if regime.is_rated:
            yield headline.rating
    yield ship_year.data_until


def _rows(ship_years: QuerySet[ShipYear]) -> Iterator[list[Any]]:
    yield list(_headings(_later_regimes()))
    for ship_year in _listed(ship_years):
        yield list(_cells(ship_year, getattr))


def _as_read(ship_year: ShipYear, field: str) -> Any:
    """As the pages have it: tonnes for grams, and words for codes."""
    value = getattr(ship_year, field)
    if field == "rules":
        return ship_year.rule_set.title
    if field in IN_TONNES and value is not None:
        return value / GRAMS_PER_TONNE
    display = getattr(ship_year, f"get_{field}_display", None)
    return display() if display else value


def _rows_in_words(
    ship_years: QuerySet[ShipYear], own: Mapping[int, Company]
) -> Iterator[list[Any]]:
    """A cost rests on its company's prices, so only the years of `own` companies have one."""
    yield [*_headings(_later_regimes()).values(), *COST_HEADINGS]
    for ship_year in _listed(ship_years):
        company = own.get(ship_year.company_id)
        cost = ship_cost(ship_year, company) if company else None
        yield [*_cells(ship_year, _as_read), *(cost_cells(cost) if cost else ())]
