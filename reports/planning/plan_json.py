"""The JSON that `fueleu plan` and the API read and write."""

from typing import Any

import msgspec

from fueleu.rules.findings import RuleError
from reports.planning.prices import Prices
from reports.planning.settlement import Settlement


def prices_from(given: Any) -> Prices:
    try:
        return msgspec.convert(given, Prices)
    except msgspec.ValidationError as error:
        raise RuleError(f"The prices cannot be used: {error}") from error


def plan_json(plan: Settlement) -> dict[str, Any]:
    actions = [{"action": one.kinds} | msgspec.to_builtins(one) for one in plan.actions]
    return msgspec.to_builtins(
        {
            "cost_without_plan_eur": plan.cost_without_plan_eur,
            "cost_eur": plan.cost_eur,
            "saving_eur": plan.saving_eur,
            "gap_eur": plan.gap_eur,
            "bought_g": max(plan.bought_g, 0),
            "sold_g": max(-plan.bought_g, 0),
            "trade_eur": plan.trade_eur,
            "planned_trades_eur": plan.planned_trades_eur,
            "data_until": plan.data_until,
            "actions": actions,
        }
    )
