"""Stores a year's forecast and its amounts, so that a fleet's pages read no log."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

import msgspec

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO, rounded, total
from fueleu.rules.fueleu_maritime.responsibility import is_with_another_company
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import ShipRecords
from fueleu.rules.regime_registry import priced_regimes
from reports.planning.cost import Bill, Bills
from reports.planning.projection import Projection, hours_to_fill, project
from reports.results.ledger_history import LedgerHistory


def cost_columns(
    assessment: Assessment,
    inputs: Inputs,
    records: ShipRecords,
    history: LedgerHistory,
    *,
    is_sold: bool,
) -> dict[str, Any]:
    """A year that is submitted, or was settled elsewhere, is not forecast."""
    is_closed = inputs.year in history.frozen or inputs.year in history.positions
    projection = None if is_closed else project(assessment, inputs, records)
    bills = _bills(assessment, projection, records, history, is_sold)
    return {
        "forecast_penalty_eur": bills.forecast and bills.forecast.penalty_eur,
        "bills_json": msgspec.json.encode(bills).decode(),
        "projection_json": msgspec.json.encode(projection).decode(),
    }


def _bills(
    assessment: Assessment,
    projection: Projection | None,
    records: ShipRecords,
    history: LedgerHistory,
    is_sold: bool,
) -> Bills:
    position, trade = history.positions.get(assessment.year), history.trades.get(assessment.year)
    not_ours = _others_part(assessment, records, history).times(Decimal(-1))

    def own(bill: Bill) -> Bill:
        bill += not_ours
        if is_sold:
            return replace(bill, penalty_eur=ZERO)
        if position:
            recorded_eur = position.penalty_eur and rounded(position.penalty_eur)
            return replace(bill, penalty_eur=recorded_eur if position.penalty_years else ZERO)
        return bill

    # Like its surplus, a trade's price counts once its pool is verified.
    trade_eur = rounded(trade.cost_eur or ZERO) if trade and trade.verified_on else ZERO
    bills = Bills(own(Bill.of(assessment)), trade_eur=trade_eur)
    if projection is None:
        is_charged = assessment.applies or bool(bills.so_far.units)
        return replace(bills, is_short=is_charged and bool(hours_to_fill(assessment)))
    return replace(
        bills,
        forecast=own(projection.likely),
        extremes=tuple(map(own, projection.extremes)),
        if_all_bought=own(projection.if_all_bought),
    )


def _others_part(assessment: Assessment, records: ShipRecords, history: LedgerHistory) -> Bill:
    """What the companies that handed the ship over in the year pay for their own periods."""
    company = history.company_on(date(assessment.year, 12, 31))
    units = {
        regime.key: total(
            part
            for first_day, part in regime.periods(result)
            if history.company_on(first_day) != company
            or is_with_another_company(records, first_day)
        )
        for regime in priced_regimes()
        if (result := assessment.result_of(regime))
    }
    return Bill(units=units)
