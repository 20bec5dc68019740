"""A charterer's part of a ship-year, as a table, a PDF and a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from fueleu.rules.figures import GRAMS_PER_TONNE, grouped, moment, total
from fueleu.rules.voyages.electricity import Span
from fueleu.rules.voyages.hours import Cover
from fueleu.web.spreadsheets import Rows
from reports.models import ShipYear
from reports.planning.attribution import Part, attributed, whole_year, within, without
from reports.planning.leg_costs import (
    CostedLeg,
    current_year,
    fueleu_result_of,
    hours_within,
)
from reports.workings import kept_for_year, kept_inputs
from ships.models import Charter

METHOD = (
    "FuelEU allocates fuel over the whole year. Each fuel's part of the balance is spread over "
    "its tonnes, by their leg's share, and a period gets the tonnes burnt in it. A log entry that "
    "crosses its edge is split by time. The FuelEU amount is that balance at the ship's penalty "
    "rate: negative for a surplus, and zero if no rate applies. Allowances follow each leg's own "
    "EU ETS share. Banking, borrowing, pools, and the shore power and RFNBO penalties are left out."
)
FIGURES = [
    "Energy in scope (MJ)",
    "Balance (t CO2eq)",
    "Penalty exposure (EUR)",
    "Allowances (t)",
    "Allowances (EUR)",
]
NOT_ON_CHARTER = "Not on charter"

Period = tuple[str, list[Span]]


@dataclass(frozen=True)
class Statement:
    """All that a charterer is shown. It holds nothing of the year outside their period."""

    year: int
    ship: str
    imo: str
    company: str
    rule_set: str
    is_verified: bool
    own: Part
    off_hire_days: Decimal
    price_eur: Decimal | None
    caveats: list[str]


@dataclass(frozen=True)
class Division:
    """A ship-year split into periods that together cover it. Only the owner sees it whole."""

    ship_year: ShipYear
    parts: list[Part]
    price_eur: Decimal | None = None
    off_hire_days: Decimal = Decimal(0)
    """Of the first period."""

    @property
    def whole(self) -> Part:
        def summed(name: str) -> Any:
            values = [getattr(part, name) for part in self.parts]
            return None if None in values else total(values)

        return Part(
            f"The whole of {self.ship_year.year}",
            summed("days"),
            summed("in_scope_mj"),
            summed("balance_g"),
            summed("exposure_eur"),
            summed("allowances_t"),
            allowances_eur=summed("allowances_eur"),
        )

    @property
    def is_verified(self) -> bool:
        return self.ship_year.stage == ShipYear.Stage.VERIFIED

    @property
    def statement(self) -> Statement:
        """Of the first period."""
        ship_year = self.ship_year
        return Statement(
            ship_year.year,
            str(ship_year.ship),
            ship_year.ship.imo,
            str(ship_year.company),
            ship_year.rule_set.title,
            self.is_verified,
            self.parts[0],
            self.off_hire_days,
            self.price_eur,
            list(self._caveats(self.parts[0])),
        )

    def _caveats(self, own: Part) -> Iterator[str]:
        if self.ship_year.is_verified_outside or self.ship_year.is_settled_outside:
            yield (
                "The company recorded this year as verified elsewhere. These figures come from "
                "its log, and may differ from the verifier's."
            )
        elif not self.is_verified:
            yield "The year is not verified, so these figures can still change."
        for cover, text in (
            (Cover.MISSING, "have no log, so fuel burnt then is not in the figures"),
            (Cover.ESTIMATED, "rest on estimates"),
        ):
            if length := hours_within(self.ship_year.coverage, cover, own.spans):
                yield f"{grouped(length, 1)} hours of the period {text}."
        if own.uk_allowances_t:
            yield (
                f"The period also needs {grouped(own.uk_allowances_t, 2)} t of UK ETS allowances, "
                "before the operator's fuel claims. They are in none of the amounts here."
            )
        if any(leg.provisional for leg in own.legs):
            yield "A voyage has no port of call at one end, so its share is provisional."


def has_figures(ship_year: ShipYear) -> bool:
    assessment = ship_year.assessment
    return bool(assessment and (fueleu_result_of(assessment) or assessment.ets))


def _divided(
    ship_year: ShipYear, periods: list[Period], rest: str, price_eur: Decimal | None
) -> Division:
    with current_year(ship_year) as current:
        return Division(current, _parts(current, periods, rest, price_eur), price_eur)


def _parts(
    ship_year: ShipYear, periods: list[Period], rest: str, price_eur: Decimal | None
) -> list[Part]:
    if not (ship_year.assessment and has_figures(ship_year)):
        raise ValidationError(f"{ship_year} has no FuelEU figure or allowances to divide.")
    year = whole_year(ship_year.year)
    periods = [(name, within(spans, year)) for name, spans in periods]
    periods.append((rest, without([year], (span for _, spans in periods for span in spans))))
    result = fueleu_result_of(ship_year.assessment)
    return attributed(kept_inputs(ship_year), result, [one for one in periods if one[1]], price_eur)


def _of_one_hire(
    ship_year: ShipYear, on_hire: Period, off_hire: Period, price_eur: Decimal | None
) -> Division:
    year = whole_year(ship_year.year)
    if not within(on_hire[1], year):
        raise ValidationError(f"The ship was off-hire for all of that time in {ship_year.year}.")
    division = _divided(ship_year, [on_hire, off_hire], "The rest of the year", price_eur)
    if not within(off_hire[1], year):
        return division
    return replace(division, off_hire_days=division.parts[1].days)


def _hire_periods(charter: Charter) -> tuple[Period, Period]:
    off_hire = [(one.start, one.end) for one in charter.off_hires.all()]
    on_hire = without([(charter.start, charter.end)], off_hire)
    return (charter.charterer, on_hire), (f"Off-hire from {charter.charterer}", off_hire)


def charters_in(ship_year: ShipYear) -> Sequence[Charter]:
    opens, closes = whole_year(ship_year.year)
    charters = Charter.objects.filter(ship=ship_year.ship_id, start__lt=closes, end__gt=opens)
    return list(charters.order_by("start").prefetch_related("off_hires"))


def by_charter(ship_year: ShipYear, price_eur: Decimal | None = None) -> Division:
    return _divided(ship_year, _every_hire(ship_year), NOT_ON_CHARTER, price_eur)


def totals_by_charter(ship_year: ShipYear, price_eur: Decimal | None) -> Division:
    """`by_charter` without the legs, for a page."""
    with current_year(ship_year) as current:
        periods = _every_hire(current)

        def totals() -> list[Part]:
            parts = _parts(current, periods, NOT_ON_CHARTER, price_eur)
            return [replace(part, legs=(), costs=()) for part in parts]

        parts = kept_for_year(current, "charters", list[Part], totals, given=(periods, price_eur))
        return Division(current, parts, price_eur)


def _every_hire(ship_year: ShipYear) -> list[Period]:
    return [period for charter in charters_in(ship_year) for period in _hire_periods(charter)]


def of_charter(ship_year: ShipYear, charter: Charter, price_eur: Decimal | None = None) -> Division:
    """One charter's part of the year. It names no other charterer."""
    return _of_one_hire(ship_year, *_hire_periods(charter), price_eur)


def of_period(ship_year: ShipYear, period: Span, price_eur: Decimal | None = None) -> Division:
    """Any period's part of the year, less its off-hire."""
    year = whole_year(ship_year.year)
    if not year[0] <= period[0] < period[1] <= year[1]:
        raise ValidationError(f"Give a period within {ship_year.year} that ends after it starts.")
    off_hires = (one for charter in charters_in(ship_year) for one in charter.off_hires.all())
    off_hire = within(((one.start, one.end) for one in off_hires), period)
    on_hire = f"{moment(period[0])} to {moment(period[1])}", without([period], off_hire)
    return _of_one_hire(ship_year, on_hire, ("Off-hire in that period", off_hire), price_eur)


def sheets_of(division: Division) -> dict[str, Rows]:
    """The charterer's workbook, of the first period alone."""
    statement = division.statement
    own = statement.own
    periods: list[Sequence[Any]] = [
        ["Period", "Days", *FIGURES],
        [
            own.name,
            own.days,
            own.in_scope_mj,
            _tonnes(own.balance_g),
            own.exposure_eur,
            own.allowances_t,
            own.allowances_eur,
        ],
    ]
    if statement.off_hire_days:
        periods.append(["Off-hire, left out", statement.off_hire_days])
    about: list[Sequence[Any]] = [
        ["Ship", f"{statement.ship}, IMO {statement.imo}"],
        ["Rule set", statement.rule_set],
        ["The year", "Verified" if statement.is_verified else "DRAFT: not verified"],
        [
            "Allowance price (EUR)",
            "Not given" if statement.price_eur is None else statement.price_eur,
        ],
        ["Attribution", METHOD],
        *(["Note", caveat] for caveat in statement.caveats),
    ]
    headings = ["From (UTC)", "To (UTC)", "Origin", "Destination", "Share", "Fuel (t)"]
    legs = [[*headings, *FIGURES, "EU ETS share"], *map(_leg_row, own.costs)]
    return {"Periods": periods, "Legs": legs, "About": about}


def _leg_row(cost: CostedLeg) -> list[Any]:
    line, has_fueleu, ets_shares = cost.line, cost.penalty_eur is not None, cost.ets_shares
    return [
        line.start,
        line.end,
        line.origin,
        line.destination,
        line.share.value if has_fueleu else None,
        line.fuel_t,
        line.in_scope_mj if has_fueleu else None,
        _tonnes(cost.balance_g),
        cost.penalty_eur,
        cost.allowances_t,
        cost.allowances_eur,
        ets_shares[0] if len(ets_shares) == 1 else " and ".join(map(str, ets_shares)),
    ]


def _tonnes(grams: Decimal | None) -> Decimal | None:
    return None if grams is None else grams / GRAMS_PER_TONNE
