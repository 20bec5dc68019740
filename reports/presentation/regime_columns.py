"""The regimes' columns in a table of ship-years."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from fueleu.rules.figures import total
from fueleu.rules.regime_interface import Regime
from fueleu.rules.regime_registry import all_regimes
from reports.models import ShipYear


@dataclass(frozen=True)
class RegimeColumn:
    regime: Regime[Any]
    values: list[Decimal]
    """The headline of each ship-year that has one."""

    @property
    def total(self) -> Decimal | None:
        return total(self.values) if self.values else None


def regime_columns(ship_years: QuerySet[ShipYear]) -> list[RegimeColumn]:
    """One for each regime that touches any of them, in one query."""
    stored = list(ship_years.order_by().values_list("headlines", flat=True))
    columns = []
    for regime in all_regimes():
        if values := [row[regime.key]["value"] for row in stored if regime.key in row]:
            columns.append(RegimeColumn(regime, [Decimal(v) for v in values if v is not None]))
    return columns
