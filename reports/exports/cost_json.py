"""A cost as JSON, for `fueleu report` and the API."""

from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from reports.planning.cost import Cost


def cost_json(cost: Cost | None) -> Json | None:
    """A total that lacks a part is null, so that no program takes it for the whole."""
    if cost is None:
        return None
    charges = {one.regime.key: one for one in cost.regimes if one.regime}
    so_far = {
        "fueleu_eur": figure(cost.fueleu.so_far_eur, 0),
        "trade_eur": figure(cost.trade_eur, 0),
        **{f"{key}_eur": figure(one.so_far_eur, 0) for key, one in charges.items()},
        "total_eur": figure(cost.so_far_eur if cost.is_whole else None, 0),
    }
    totals = {"total_eur": cost.year_eur, "low_eur": cost.low_eur, "high_eur": cost.high_eur}
    forecast = {
        "fueleu_eur": figure(cost.fueleu.year_eur, 0),
        "trade_eur": figure(cost.trade_eur, 0),
        **{f"{key}_eur": figure(one.year_eur, 0) for key, one in charges.items()},
        **{f"{key}_units": figure(one.year_units, 3) for key, one in charges.items()},
        **{name: figure(eur if cost.is_whole else None, 0) for name, eur in totals.items()},
    }
    return {
        "so_far": so_far,
        "forecast": forecast if cost.forecast_ships else None,
        "is_short": bool(cost.short_ships),
        "prices_missing": [regime.key for regime in cost.unpriced],
    }
