"""The UK Emissions Trading Scheme, as a regime."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from fueleu.rules.figures import plain
from fueleu.rules.findings import Finding
from fueleu.rules.fueleu_maritime.calculation_json import Json, figure
from fueleu.rules.inputs import Inputs
from fueleu.rules.regime_interface import Headline, Regime, Sheets
from fueleu.rules.steps import Step, number
from fueleu.rules.uk_ets.assessment import UkEts, assess_uk_ets
from fueleu.rules.uk_ets.emissions import Emissions, Tally, UkActivity
from fueleu.rules.uk_ets.parameters import KEY, ORDER, TITLE, UkEtsRules, has_uk_code, uk_ets_rules


class UkEtsRegime(Regime[UkEts]):
    key = KEY
    result_type = UkEts
    title = TITLE
    headline_label = "UK ETS allowances (t)"
    measure = "allowances"
    unit = "t"
    price_field = "uk_allowance_price_eur"
    price_advice = (
        "They trade in pounds. Convert your price to euros, since all costs are in euros."
    )

    def assess(
        self, inputs: Inputs, cuts: Sequence[datetime] = ()
    ) -> tuple[UkEts | None, list[Finding]]:
        """A leg that spans one of the `cuts` comes in two parts."""
        if not _stops_in_uk(inputs):
            return None, []
        rules = inputs.parameters(KEY, UkEtsRules)
        return assess_uk_ets(
            inputs.records, inputs.year, rules, inputs.ets_rules, inputs.handovers, cuts, inputs.log
        )

    def counts_from(self, inputs: Inputs) -> datetime:
        return inputs.parameters(KEY, UkEtsRules).counts_from(inputs.year)

    def as_if_all_year(self, inputs: Inputs) -> UkEts | None:
        if not _stops_in_uk(inputs):
            return None
        rules = replace(inputs.parameters(KEY, UkEtsRules), in_force_from=date(inputs.year, 1, 1))
        return assess_uk_ets(inputs.records, inputs.year, rules, inputs.ets_rules, log=inputs.log)[
            0
        ]

    def headline(self, result: UkEts) -> Headline:
        return Headline(None if result.tally.lacks_data else result.tally.allowances_t)

    def periods(self, result: UkEts) -> list[tuple[date, Decimal]]:
        return [(period.first_day, period.tally.allowances_t) for period in result.periods]

    def steps(self, result: UkEts, year: int) -> Iterator[Step]:
        rules, tally = uk_ets_rules(year), result.tally
        for activity in UkActivity:
            if (gases := tally.of(activity)).co2e:
                how = (
                    f"{number(gases.co2, 3)} t from CO2 + {number(gases.ch4, 3)} t from CH4 + "
                    f"{number(gases.n2o, 3)} t from N2O"
                )
                yield Step(activity.label, how, number(gases.co2e, 3), "t", _cite("7 and 35"))
        since, reported_t = rules.counts_from(year), tally.reported.co2e
        how = f"From {since.day} {since:%B %Y}"
        yield Step("Emissions to report", how, number(reported_t, 3), "t", _cite("38"))
        if tally.of(UkActivity.NORTHERN_IRELAND).co2e:
            how = f"{plain(rules.northern_ireland_share * 100)}% of those voyages is surrendered"
            deducted = number(tally.allowances_t - reported_t, 3)
            yield Step("Northern Ireland deduction", how, deducted, "t", _cite("15(1)"))
        due = rules.due("surrender", year)
        how = f"Before the operator's fuel claims. To surrender by {due.day} {due:%B %Y}"
        yield Step("Allowances", how, number(tally.allowances_t, 3), "t", _cite("15"), True)

    def json(self, result: UkEts) -> Json:
        return {
            **tally_json(result.tally),
            "periods": [
                {"from": str(one.first_day), "until": str(one.last_day), **tally_json(one.tally)}
                for one in result.periods
            ],
            "legs": [
                {
                    "start": leg.start.isoformat(),
                    "end": leg.end.isoformat(),
                    "title": leg.title,
                    "activity": leg.activity.value,
                    "share": figure(leg.share, 1),
                    **_amounts_json(leg.tally),
                }
                for leg in result.legs
            ],
        }

    def sheets(self, result: UkEts | None, inputs: Inputs, imo: str) -> Sheets:
        return {self.title: _leg_rows(result)}


def tally_json(tally: Tally) -> Json:
    return {
        **_amounts_json(tally),
        "fuel_t": {fuel: figure(tonnes, 6) for fuel, tonnes in tally.fuel_t.items()},
        "emissions": {one.value: _emissions_json(tally.of(one)) for one in UkActivity},
    }


def _amounts_json(tally: Tally) -> Json:
    return {
        "reported_t": None if tally.lacks_data else figure(tally.reported.co2e, 8),
        "allowances_t": None if tally.lacks_data else figure(tally.allowances_t, 8),
        "missing_hours": figure(tally.missing_hours, 3),
        "estimated_hours": figure(tally.estimated_hours, 3),
    }


def _emissions_json(gases: Emissions) -> Json:
    named = {"co2_t": gases.co2, "ch4_co2e_t": gases.ch4, "n2o_co2e_t": gases.n2o}
    return {name: figure(tonnes, 8) for name, tonnes in named.items()}


def _stops_in_uk(inputs: Inputs) -> bool:
    return any(has_uk_code(stop.place) for stop in inputs.records.stops)


def _cite(paragraph: str) -> str:
    return f"{ORDER}, Schedule 2A, {paragraph}"


def _leg_rows(result: UkEts | None) -> Iterator[tuple[Any, ...]]:
    figures = "Fuel (t)", "Reported (t CO2eq)", "Share", "Allowances (t)", "Hours missing"
    yield "Start (UTC)", "End (UTC)", "Leg", "Activity", *figures
    for leg in result.legs if result else ():
        tally = leg.tally
        amounts = tally.all_fuel_t, tally.reported.co2e, leg.share, tally.allowances_t
        yield leg.start, leg.end, leg.title, leg.activity.label, *amounts, tally.missing_hours
