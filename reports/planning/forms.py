from decimal import Decimal
from typing import Any, ClassVar

from django import forms

from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.records import ShipRecords
from fueleu.rules.rulesets import fuel_choices, rule_set
from fueleu.web.fields import MomentInput, TypedNumberField
from fueleu.web.forms import PlainForm
from reports.planning import changes
from reports.planning.outcome import Outcome
from reports.planning.planned_voyage import (
    PlannedVoyage,
    SeaHistory,
    route_nm,
    voyage_as_given,
    voyage_from_history,
)
from reports.planning.prices import LONGEST_SECONDS, MASS, OWN_RANGES, PRICE, USUAL_SECONDS
from ships.fields import PortFormField
from ships.models.ship import SFOC

USUAL_SFOC = Decimal(210)


def quantity(label: str, within: Range, **more: Any) -> TypedNumberField:
    return TypedNumberField(
        label=label, min_value=within.lowest, max_value=within.highest, required=False, **more
    )


def any_fuel(label: str, if_empty: str = "None") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", if_empty), *fuel_choices()], required=False)


def fossil_fuel(label: str, usual: str) -> forms.ChoiceField:
    rules = rule_set()
    fossils = [
        (code, row.name) for code, row in rules.factors.fuels.items() if is_fossil(code, rules)
    ]
    return forms.ChoiceField(label=label, choices=fossils, initial=usual, required=False)


def port(label: str) -> Any:
    return PortFormField(label=label, required=False)


class GroupedForm(PlainForm):
    column = "col-sm-6 col-lg-3"

    def uses(self, lead: str, *needed: str) -> bool:
        """Filling in the first field makes the others necessary."""
        if not self.cleaned_data.get(lead):
            return False
        for name in needed:
            if name not in self.errors and self.cleaned_data.get(name) in (None, ""):
                self.add_error(name, "This is needed too.")
        return not self.errors


class BlendForm(GroupedForm):
    fuel = any_fuel("New fuel")
    e = quantity(
        "Its E value (gCO2eq/MJ)", RANGES["e"], help_text="From its proof of sustainability."
    )
    percent = quantity("Its share of the blend (% by mass)", OWN_RANGES["percent"], initial=100)
    replaces = fossil_fuel("In place of", "hfo")

    def blend(self) -> changes.Blend | None:
        data = self.cleaned_data
        percent = data["percent"] or Decimal(100)
        return (
            changes.Blend(data["fuel"], data["replaces"] or "hfo", data["e"], percent)
            if data["fuel"]
            else None
        )


class WhatIfForm(BlendForm):
    sections = {
        "Swap fuel": ["fuel", "e", "percent", "replaces", "tonnes", "replaced_price_eur"],
        "Use shore power": ["shore_kwh", "shore_replaces", "sfoc"],
        "Add wind": ["wind_ratio", "wind_saving"],
        "Add a voyage": ["origin", "destination", "knots", "voyage_nm", "voyage_fuel", "voyage_t"],
    }
    folded: ClassVar[tuple[str, ...]] = ("Add wind", "Add a voyage")

    tonnes = quantity("Tonnes of it", MASS, help_text="If empty, enough to reach zero.")
    replaced_price_eur = quantity("The old fuel's price (EUR/t)", PRICE)
    shore_kwh = quantity("More shore power (kWh)", MASS)
    shore_replaces = fossil_fuel("In place of", "mdo")
    sfoc = quantity("The generators burn (g/kWh)", SFOC, initial=USUAL_SFOC)
    wind_ratio = quantity("Wind power over propulsion power", Range(Decimal(0), Decimal(1), ""))
    wind_saving = quantity("Fuel that it saves (%)", Range(Decimal(0), Decimal(90), "%"))
    origin, destination = port("From"), port("To")
    knots = quantity(
        "Speed (knots)", Range(Decimal(1), Decimal(60), "knots"), help_text="If empty, its usual."
    )
    voyage_nm = quantity(
        "Distance (nm)",
        Range(Decimal(0), Decimal(100_000), "nm"),
        help_text="If empty, by the shortest sea route.",
    )
    voyage_fuel = any_fuel("Fuel", "The ship's usual fuels")
    voyage_t = quantity("Tonnes", MASS, help_text="If empty, from the ship's last twelve months.")

    def clean(self) -> None:
        for lead, *needed in (
            ("tonnes", "fuel"),
            ("wind_saving", "wind_ratio"),
            ("voyage_t", "voyage_fuel"),
            *((name, "origin", "destination") for name in self.sections["Add a voyage"]),
        ):
            self.uses(lead, *needed)

    def voyage(self, outcome: Outcome, records: ShipRecords) -> PlannedVoyage | None:
        data, year = self.cleaned_data, outcome.year
        if not data["origin"]:
            return None
        distance_nm = data["voyage_nm"] or route_nm(data["origin"], data["destination"])
        fuel = data["voyage_fuel"]
        if data["voyage_t"]:
            return voyage_as_given(records, year, fuel, data["voyage_t"], distance_nm)
        history = SeaHistory(records, year)
        return voyage_from_history(history, distance_nm, data["knots"], fuel, outcome.rules)

    def before_the_swap(self, outcome: Outcome, records: ShipRecords) -> Outcome:
        data = self.cleaned_data
        if voyage := self.voyage(outcome, records):
            ports = data["origin"], data["destination"]
            outcome = changes.with_planned_voyage(outcome, records, ports, voyage)
        if data["wind_ratio"]:
            outcome = changes.with_wind(
                outcome, data["wind_ratio"], data["wind_saving"] or Decimal(0)
            )
        if data["shore_kwh"]:
            fuel, sfoc = data["shore_replaces"] or "mdo", data["sfoc"] or USUAL_SFOC
            outcome = changes.with_shore_power(outcome, data["shore_kwh"], fuel, sfoc)
        return outcome


class VoyageFirstForm(WhatIfForm):
    """The same what-if, for someone who comes to plan a voyage."""

    sections = {"Add a voyage": WhatIfForm.sections["Add a voyage"]} | WhatIfForm.sections
    folded = ("Swap fuel", "Use shore power", "Add wind")


class OfferForm(BlendForm):
    price_eur = quantity("Its price (EUR/t)", PRICE)
    replaced_price_eur = quantity("The old fuel's price (EUR/t)", PRICE)
    most_t = quantity("On offer (t)", MASS, help_text="If empty, any amount.")

    def clean(self) -> None:
        self.uses("fuel", "price_eur", "replaced_price_eur")


class PricesForm(GroupedForm):
    sections = {
        "Surplus, in EUR per tonne of CO2eq": [
            "buy_eur",
            "buy_most_t",
            "sell_eur",
            "sell_most_t",
            "banked_eur",
            "next_year_eur",
            "allowance_eur",
            "seconds",
            "forecast",
        ],
    }

    buy_eur = quantity("Buy at", PRICE, help_text="If empty, none is bought.")
    buy_most_t = quantity("Buy at most (t)", MASS)
    sell_eur = quantity("Sell at", PRICE, help_text="If empty, none is sold.")
    sell_most_t = quantity("Sell at most (t)", MASS)
    banked_eur = quantity("Banked surplus is worth", PRICE)
    next_year_eur = quantity("A deficit next year costs", PRICE, help_text="If empty, the penalty.")
    allowance_eur = quantity("An EU ETS allowance costs", PRICE)
    seconds = forms.IntegerField(
        label="Time limit (s)",
        min_value=1,
        max_value=LONGEST_SECONDS,
        initial=USUAL_SECONDS,
        required=False,
    )
    forecast = forms.BooleanField(
        label="Plan on the year-end forecast", required=False, initial=True
    )

    def __init__(self, *args: Any, year_is_open: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not year_is_open:
            del self.fields["forecast"], self.fields["allowance_eur"]


class UnitPriceForm(PlainForm):
    price = TypedNumberField(min_value=PRICE.lowest, max_value=PRICE.highest)


class PeriodForm(PlainForm):
    start = forms.DateTimeField(label="From (UTC)", widget=MomentInput)
    end = forms.DateTimeField(label="To (UTC)", widget=MomentInput)
