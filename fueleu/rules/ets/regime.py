"""The EU Emissions Trading System, as a regime."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from fueleu.rules.ets.assessment import Ets, assess_ets
from fueleu.rules.ets.steps import ets_working
from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from fueleu.rules.inputs import Inputs
from fueleu.rules.regime_interface import Headline, Regime, Sheets
from fueleu.rules.steps import Step


class EuEtsRegime(Regime[Ets]):
    key = "ets"
    result_type = Ets
    title = "EU ETS"
    headline_label = "EU ETS allowances (t)"
    measure = "allowances"
    unit = "t"
    price_field = "allowance_price_eur"
    column = "allowances_t"
    fleet_template = "reports/regimes/ets_fleet_tile.html"

    def assess(self, inputs: Inputs) -> tuple[Ets | None, list[Finding]]:
        return assess_ets(
            inputs.records, inputs.year, inputs.ets_rules, inputs.handovers, log=inputs.log
        )

    def headline(self, result: Ets) -> Headline:
        return Headline(result.allowances_t)

    def periods(self, result: Ets) -> tuple[tuple[date, Decimal], ...]:
        return result.periods

    def steps(self, result: Ets, year: int) -> Iterator[Step]:
        return ets_working(result, year)

    def json(self, result: Ets) -> Json:
        return {
            "allowances_t": figure(result.allowances_t, 8),
            "phase_in": figure(result.phase_in, 2),
            **{f"{gas}_t": figure(getattr(result.gases, gas), 8) for gas in ("co2", "ch4", "n2o")},
            "periods": [
                {"from": str(day), "allowances_t": figure(t, 8)} for day, t in result.periods
            ],
            "legs": [
                {
                    "start": leg.start.isoformat(),
                    "end": leg.end.isoformat(),
                    "title": leg.title,
                    "share": figure(leg.share, 1),
                    "reason": leg.reason,
                    "allowances_t": figure(leg.allowances_t, 8),
                }
                for leg in result.legs
            ],
        }

    def sheets(self, result: Ets | None, inputs: Inputs, imo: str) -> Sheets:
        return {self.title: _leg_rows(result)}


def _leg_rows(ets: Ets | None) -> Iterator[tuple[Any, ...]]:
    yield (
        "Start (UTC)",
        "End (UTC)",
        "Leg",
        "Share",
        "Reason",
        "Before the share (t)",
        "Allowances (t)",
    )
    for leg in ets.legs if ets else ():
        yield (
            leg.start,
            leg.end,
            leg.title,
            leg.share,
            leg.reason,
            leg.chargeable_t,
            leg.allowances_t,
        )
