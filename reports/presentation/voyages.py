"""A ship-year as voyages and port stays, for its page and the API."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse

from fueleu.rules.figures import ZERO, rounded, total
from fueleu.rules.voyages.hours import Cover
from reports.models import ShipYear
from reports.planning.leg_costs import (
    CostedLeg,
    allowance_price_for,
    costs_of,
    current_year,
    hours_within,
)
from ships.text import searchable

KINDS = {"voyage": "Voyages", "stay": "Port stays"}


def leg_url(ship_id: int, year: int, time: datetime) -> str:
    """The page of the leg that starts at that time, or is under way then."""
    return reverse("year-leg", args=[ship_id, year, time])


@dataclass(frozen=True)
class Voyage:
    """A voyage or a port stay."""

    ship_year: ShipYear
    cost: CostedLeg

    @property
    def kind(self) -> str:
        return "stay" if self.cost.line.is_stay else "voyage"

    @property
    def is_instant(self) -> bool:
        """A stay of no length, which starts when the next voyage does."""
        return self.cost.line.start == self.cost.line.end

    @property
    def url(self) -> str:
        address = leg_url(self.ship_year.ship_id, self.ship_year.year, self.cost.line.start)
        return f"{address}?instant" if self.is_instant else address

    @property
    def shares(self) -> list[Decimal]:
        """FuelEU's share, or in a year without FuelEU the EU ETS's."""
        if self.cost.penalty_eur is not None:
            return [self.cost.line.share.value]
        if self.cost.ets is None:
            return []
        return self.cost.ets_shares or [self.cost.line.share.value]

    @property
    def other_ets_shares(self) -> list[Decimal]:
        return [] if self.cost.ets_shares == self.shares else self.cost.ets_shares

    @cached_property
    def estimated_hours(self) -> Decimal:
        return self._hours(Cover.ESTIMATED)

    @cached_property
    def missing_hours(self) -> Decimal:
        return self._hours(Cover.MISSING)

    def _hours(self, cover: Cover) -> Decimal:
        line = self.cost.line
        return hours_within(self.ship_year.coverage, cover, [(line.start, line.end)])

    def matches(self, words: list[str]) -> bool:
        """Each word must be part of a port's name or code, or of a month that the leg touches."""
        line = self.cost.line
        passed = (stop.partition(":")[0] for stop in line.via)
        places = (
            searchable(str(place)) for place in (line.origin, line.destination, *passed) if place
        )
        months = (f"{first:%B %Y-%m}".lower() for first in self._months())
        text = " ".join([*places, *months])
        return all(word in text or (searchable(word) or word) in text for word in words)

    def _months(self) -> Iterator[date]:
        line = self.cost.line
        last = max(line.start, line.end - timedelta.resolution)
        return (
            date(line.start.year, month, 1) for month in range(line.start.month, last.month + 1)
        )


@dataclass(frozen=True)
class Totals:
    fuel_t: Decimal
    penalty_eur: Decimal | None
    allowances_t: Decimal | None
    allowances_eur: Decimal | None

    @classmethod
    def of(cls, voyages: list[Voyage]) -> "Totals":
        def summed(name: str) -> Decimal | None:
            values = [getattr(voyage.cost, name) for voyage in voyages]
            return None if None in values else total(values)

        fuel_t = total(voyage.cost.line.fuel_t for voyage in voyages)
        return cls(fuel_t, summed("penalty_eur"), summed("allowances_t"), summed("allowances_eur"))


class YearOfVoyages:
    def __init__(self, ship_year: ShipYear, user: Any) -> None:
        """Brings the year up to date first, because its result is spread over its records."""
        self.ship_year = ship_year
        self.price_eur = allowance_price_for(ship_year, user)
        self.voyages: list[Voyage] = []
        # It is refused if the year's last record has just been deleted.
        with suppress(ValidationError), current_year(ship_year) as current:
            self.ship_year = current
            self.voyages = [Voyage(current, cost) for cost in costs_of(current, self.price_eur)]

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.voyages)

    @property
    def penalty_of_no_leg_eur(self) -> Decimal:
        """What the ledger and the other penalties add to the legs', to make the year's."""
        of_year, of_legs = self.ship_year.penalty_eur, self.totals.penalty_eur
        return ZERO if of_year is None or of_legs is None else of_year - rounded(of_legs)

    def search(self, text: str = "", kind: str = "") -> list[Voyage]:
        words = text.lower().split()
        of_kind = (one for one in self.voyages if kind not in KINDS or one.kind == kind)
        return [one for one in of_kind if not words or one.matches(words)]

    def index_at(self, time: datetime, *, instant: bool = False) -> int | None:
        for index, voyage in enumerate(self.voyages):
            line = voyage.cost.line
            if line.start <= time < line.end or (instant and line.start == time):
                return index
        return None
