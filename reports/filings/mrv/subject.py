"""Which figures a report is about: a whole year's, or those of one company's part of it."""

from datetime import date, datetime, timedelta

from fueleu.rules.fueleu_maritime.responsibility import departure_in
from fueleu.rules.inputs import Inputs
from fueleu.rules.mrv.assessment import CargoFacts
from fueleu.rules.records import midnight, new_year
from fueleu.rules.vocabulary import AbsenceReason
from fueleu.rules.voyages.electricity import Span
from reports.filings.subjects import ShipSubject
from ships.models import Ship


def cargo_facts_of(ship: Ship) -> CargoFacts:
    percent = ship.passenger_fuel_percent
    return CargoFacts(ship.lightweight_t, None if percent is None else percent / 100)


def ship_as_held(subject: ShipSubject) -> Ship:
    """With the particulars that its company knew, even after a handover."""
    return subject.particulars.ship or subject.ship


def company_periods(inputs: Inputs) -> dict[date, Span]:
    """By first day. They are the periods for which the EU ETS bills each company."""
    firsts = [date(inputs.year, 1, 1), *inputs.handovers]
    starts = [midnight(day) for day in firsts]
    ends = [*starts[1:], new_year(inputs.year + 1)]
    return dict(zip(firsts, zip(starts, ends, strict=True), strict=True))


def period_before(day: date, inputs: Inputs) -> Span:
    """The company's period that ends with a transfer on that day."""
    periods = company_periods(inputs)
    start, end = periods[max((first for first in periods if first < day), default=min(periods))]
    return start, min(end, _sold_at(inputs) or midnight(day))


def days_of(period: Span, inputs: Inputs) -> str:
    start, end = period
    if (sold_at := _sold_at(inputs)) and start < sold_at < end:
        end = sold_at
    return f"{start.date()} to {(end - timedelta.resolution).date()}"


def _sold_at(inputs: Inputs) -> datetime | None:
    departure = departure_in(inputs.records, inputs.year)
    return departure.at if departure and departure.reason is AbsenceReason.OTHER_COMPANY else None
