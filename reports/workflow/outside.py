"""Holds opening positions and outside trades to the ledger's rules.

Both are ordinary records, so forms, the API, the admin and imports reach these guards through
`records_changing`, under the ship's lock.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import Q

from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.fueleu_maritime.ledger import Standing, why_not_keep_banking, why_not_trade
from reports.models import FlexibilityRequest, ShipYear
from reports.models.ledger import ACTIVE
from reports.results.outside import opening_carry_over
from reports.results.recomputation import inputs_of, refresh
from reports.workflow.ledger import cautious_standing_of
from reports.workflow.periods import why_not_settle
from reports.workflow.released_surplus import why_surplus_is_spent
from ships.models import OpeningPosition, OutsideTrade, Ship
from ships.models.outside import OutsideRecord

Changed = TypeVar("Changed", bound=OutsideRecord)


def guard_positions(records: Iterable[OpeningPosition], **signal: Any) -> None:
    for stored, position in _changes(records):
        _guard_position(stored, position)


def guard_trades(records: Iterable[OutsideTrade], **signal: Any) -> None:
    for stored, trade in _changes(records):
        _guard_trade(stored, trade)


def _changes(records: Iterable[Changed]) -> Iterator[tuple[Changed | None, Changed | None]]:
    """Each record before and after. A changed one is sent twice, a new or deleted one once."""
    for _, group in groupby(records, key=lambda record: record.pk):
        first, *changed = group
        if changed:
            yield first, changed[0]
        else:
            yield (None, first) if first._state.adding else (first, None)


def _refuse_if(reason: str) -> None:
    if reason:
        raise ValidationError(reason)


def _submitted_after(ship: Ship, year: int) -> ShipYear | None:
    """The first submitted year that rests on this one. A later position starts afresh."""
    later = ship.years.filter(year__gt=year, stage__in=ShipYear.FROZEN_STAGES).order_by("year")
    submitted = later.defer("report_json").first()
    if submitted and ship.positions.filter(year__gt=year, year__lt=submitted.year).exists():
        return None
    return submitted


def _rests_on_it(submitted: ShipYear) -> ValidationError:
    return ValidationError(
        f"This would change what {submitted} was submitted with. Reopen that year first."
    )


def _guard_position(stored: OpeningPosition | None, position: OpeningPosition | None) -> None:
    if stored and position and _facts_of(stored) == _facts_of(position):
        return
    if stored and (submitted := _submitted_after(stored.ship, stored.year)):
        raise _rests_on_it(submitted)
    if position is None:
        return
    _refuse_if(_why_not_close(position))
    if position.banked_t:
        _refuse_if(why_surplus_is_spent(position.ship, position.year))
    # A position may follow a submission, if it confirms what that assumed.
    if submitted := _submitted_after(position.ship, position.year):
        is_next = submitted.year == position.year + 1
        assumed = submitted.submissions.all()[0].inputs.carried if is_next else Carried()
        if opening_carry_over(position, inputs_of(submitted).records) != assumed:
            raise _rests_on_it(submitted)


def _facts_of(position: OpeningPosition) -> tuple[object, ...]:
    return position.year, position.carried, position.ratings


def _why_not_close(position: OpeningPosition) -> str:
    """A year that is settled both here and elsewhere could spend its surplus twice."""
    ship, year = position.ship, position.year
    articles = position.rule_set.flexibility.articles
    is_settling = (
        Q(stage__in=ShipYear.FROZEN_STAGES, balance_g__isnull=False)
        | Q(pooled__isnull=False)
        | Q(requests__state__in=ACTIVE)
    )
    if ship.years.filter(is_settling, year=year).exists():
        return (
            f"{ship} {year} is being settled here. Finish that on its Settle page, or first reopen "
            "it, withdraw its request and take it out of its pool."
        )
    if position.borrowed_t and ship.trades.filter(year=year).exists():
        return f"A ship in a pool cannot borrow ({articles['pool_or_borrow']})."
    borrowing = FlexibilityRequest.objects.filter(
        ship_year__ship=ship, kind=FlexibilityRequest.Kind.BORROW, state__in=ACTIVE
    )
    if position.borrowed_t and borrowing.filter(ship_year__year__in=(year - 1, year + 1)).exists():
        return f"A ship cannot borrow in two years running ({articles['borrowing']}(b))."
    return ""


def _guard_trade(stored: OutsideTrade | None, trade: OutsideTrade | None) -> None:
    if stored and trade and _terms_of(stored) == _terms_of(trade):
        return
    if stored and trade and stored.year != trade.year:
        raise ValidationError({"year": ["This cannot be changed. Delete the trade instead."]})
    versions = [one for one in (stored, trade) if one]
    ship, year = versions[0].ship, versions[0].year
    if position := ship.positions.filter(year=year).first():
        # The position says how the year ended, so the trade only documents it.
        if trade and position.borrowed_t:
            article = trade.rule_set.flexibility.articles["pool_or_borrow"]
            raise ValidationError(f"The ship borrowed in {year}, so it cannot pool ({article}).")
        return
    if any(one.verified_on for one in versions) and (submitted := _submitted_after(ship, year)):
        raise _rests_on_it(submitted)
    refresh(ship)  # An import may have written the year's log a moment ago.
    ship_year = ship.years.filter(year=year).first()
    has_figure = ship_year and ship_year.assessment and ship_year.assessment.result
    if ship_year and has_figure:
        _refuse_if(_why_not_agree(ship_year, trade) if trade else _why_not_undo(ship_year))
    elif trade and (trade.verified_on or trade.received_g < 0):
        raise ValidationError(
            f"{ship} has no FuelEU figure for {year}. Add its log, or record the year as its "
            "opening position."
        )


def _terms_of(trade: OutsideTrade) -> tuple[object, ...]:
    return trade.year, trade.received_g, bool(trade.verified_on)


def _standing_without_trade(ship_year: ShipYear) -> Standing:
    standing = cautious_standing_of(ship_year)
    return standing if hasattr(ship_year, "pooled") else replace(standing, leaves_pool_with_g=None)


def _with_forecast_surplus(standing: Standing, ship_year: ShipYear) -> Standing:
    """A sale that is only planned may count on the rest of the year."""
    if ship_year.projection is None:
        return standing
    at_year_end = replace(standing, result=ship_year.projection.outcome(ship_year.rule_set).result)
    return max(standing, at_year_end, key=lambda one: one.adjusted_g)


def _why_not_agree(ship_year: ShipYear, trade: OutsideTrade) -> str:
    standing = _standing_without_trade(ship_year)
    at_best = standing if trade.verified_on else _with_forecast_surplus(standing, ship_year)
    if reason := why_not_trade(at_best, trade.received_g, ship_year.rule_set):
        return reason
    if not trade.verified_on:
        is_banked = ship_year.requests.filter(state=FlexibilityRequest.State.APPROVED).exists()
        return why_not_keep_banking(standing, 0, ship_year.rule_set) if is_banked else ""
    if ship_year.stage != ShipYear.Stage.VERIFIED or ship_year.blocking:
        return (
            f"{ship_year} must be verified before its pool is. Record the verification under "
            "Submit and settle, or leave the date empty for now."
        )
    return why_not_settle(ship_year)


def _why_not_undo(ship_year: ShipYear) -> str:
    standing = _standing_without_trade(ship_year)
    if standing.has_document:
        return "The year is closed by its Document of Compliance."
    return why_not_keep_banking(standing, 0, ship_year.rule_set)
