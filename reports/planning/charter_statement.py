"""A charterer's part of a ship-year, as a table, a PDF and a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, moment, total
from fueleu.rules.voyages.electricity import Span
from fueleu.web.spreadsheets import Rows
from reports.models import ShipYear
from reports.planning.attribution import Part, attributed, whole_year, within, without
from reports.results.recomputation import inputs_of, locked_and_current
from ships.models import Charter

METHOD = (
    "FuelEU allocates fuel over the whole year. Each fuel's part of the year's balance is spread "
    "evenly over its tonnes, and a period gets the tonnes burnt in it; a log entry that crosses "
    "its edge is split by time. The exposure is the year's own penalty in proportion to the "
    "balance: negative for a period in surplus, and zero throughout if the year is in surplus. "
    "Allowances follow each leg's own EU ETS share. Shore power and RFNBO penalties are left out."
)


@dataclass(frozen=True)
class Division:
    """A ship-year split into periods that together cover it."""

    ship_year: ShipYear
    parts: list[Part]

    @property
    def whole(self) -> Part:
        def summed(name: str) -> Decimal:
            return total(getattr(part, name) or ZERO for part in self.parts)

        return Part(
            f"The whole of {self.ship_year.year}",
            summed("days"),
            summed("in_scope_mj"),
            summed("balance_g"),
            summed("exposure_eur"),
            None if self.parts[0].allowances_t is None else summed("allowances_t"),
        )

    @property
    def is_verified(self) -> bool:
        return self.ship_year.stage == ShipYear.Stage.VERIFIED


def _divided(ship_year: ShipYear, periods: list[tuple[str, list[Span]]], rest: str) -> Division:
    with transaction.atomic():
        ship_year = locked_and_current(ship_year)
        inputs = inputs_of(ship_year)
    if not (result := ship_year.assessment and ship_year.assessment.result):
        raise ValidationError(f"{ship_year} has no FuelEU figure to divide.")
    year = whole_year(ship_year.year)
    periods = [(name, within(spans, year)) for name, spans in periods]
    periods.append((rest, without([year], (span for _, spans in periods for span in spans))))
    return Division(ship_year, attributed(inputs, result, [one for one in periods if one[1]]))


def _hire_periods(charter: Charter) -> list[tuple[str, list[Span]]]:
    off_hire = [(one.start, one.end) for one in charter.off_hires.all()]
    on_hire = without([(charter.start, charter.end)], off_hire)
    return [(charter.charterer, on_hire), (f"Off-hire from {charter.charterer}", off_hire)]


def charters_in(ship_year: ShipYear) -> Sequence[Charter]:
    opens, closes = whole_year(ship_year.year)
    charters = Charter.objects.filter(ship=ship_year.ship_id, start__lt=closes, end__gt=opens)
    return list(charters.order_by("start").prefetch_related("off_hires"))


def by_charter(ship_year: ShipYear) -> Division:
    periods = [period for charter in charters_in(ship_year) for period in _hire_periods(charter)]
    return _divided(ship_year, periods, "Not on charter")


def of_charter(ship_year: ShipYear, charter: Charter) -> Division:
    """One charter's part of the year. It names no other charterer."""
    return _divided(ship_year, _hire_periods(charter), "The rest of the year")


def of_period(ship_year: ShipYear, period: Span) -> Division:
    """Any period's part of the year, with its off-hire shown separately."""
    year = whole_year(ship_year.year)
    if not year[0] <= period[0] < period[1] <= year[1]:
        raise ValidationError(f"Give a period within {ship_year.year} that ends after it starts.")
    off_hires = (one for charter in charters_in(ship_year) for one in charter.off_hires.all())
    off_hire = within(((one.start, one.end) for one in off_hires), period)
    name = f"{moment(period[0])} to {moment(period[1])}"
    periods = [(name, without([period], off_hire)), ("Off-hire in that period", off_hire)]
    return _divided(ship_year, periods, "The rest of the year")


def sheets_of(division: Division) -> dict[str, Rows]:
    ship_year, first_part = division.ship_year, division.parts[0]
    figures = ["Energy in scope (MJ)", "Balance (t CO2eq)"]
    periods: list[Sequence[Any]] = [
        ["Period", "Days", *figures, "Penalty exposure (EUR)", "Allowances (t)"]
    ]
    periods += [
        [
            part.name,
            part.days,
            part.in_scope_mj,
            part.balance_g / GRAMS_PER_TONNE,
            part.exposure_eur,
            part.allowances_t,
        ]
        for part in [*division.parts, division.whole]
    ]
    legs: list[Sequence[Any]] = [
        ["From (UTC)", "To (UTC)", "Origin", "Destination", "Share", "Fuel (t)", *figures]
    ]
    legs += [
        [
            leg.start,
            leg.end,
            leg.origin,
            leg.destination,
            leg.share.value,
            leg.fuel_t,
            leg.in_scope_mj,
            leg.balance_g / GRAMS_PER_TONNE,
        ]
        for leg in first_part.legs
    ]
    about = [
        ["Ship", f"{ship_year.ship}, IMO {ship_year.ship.imo}"],
        ["Rule set", ship_year.rule_set.title],
        ["The year", "Verified" if division.is_verified else "DRAFT: not verified"],
        ["Attribution", METHOD],
    ]
    return {"Periods": periods, "Legs": legs, "About": about}
