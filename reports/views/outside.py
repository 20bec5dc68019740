"""Pages for what the operator records from outside: opening positions and outside trades."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from fueleu.web.records import Record
from fueleu.web.tables import NumberColumn
from reports.forms import PositionForm, TradeForm
from reports.presentation.verifiers_figures import beside_own
from ships.models import OpeningPosition, OutsideTrade
from ships.views import ShipRecordPages


class PositionTable(tables.Table):
    year = tables.Column(linkify=True)
    penalty_years = tables.Column()
    banked_t = NumberColumn(places=3)
    borrowed_t = NumberColumn(places=3)
    document_number = tables.Column()


class TradeTable(tables.Table):
    year = tables.Column(linkify=True)
    direction = tables.Column()
    amount_t = NumberColumn(places=3)
    pool_name = tables.Column()
    price_eur_per_t = NumberColumn(places=2)
    verified_on = tables.DateColumn(default="Not yet")


class YearlyPages(ShipRecordPages):
    def blank(self, parent_pk: int | None) -> Record:
        """For the year in ?year=, or else the last that has ended."""
        blank: Any = super().blank(parent_pk)
        asked = self.request.GET.get("year", "")
        is_a_year = asked.isdecimal() and len(asked) == 4
        blank.year = int(asked) if is_a_year else timezone.now().year - 1
        return blank

    def success_url(self, record: Any) -> str:
        return reverse("ship-years", args=[record.ship_id])


class PositionPages(YearlyPages):
    model, slug, table, form = OpeningPosition, "positions", PositionTable, PositionForm
    detail_template = "reports/position.html"
    introduction = (
        "How a year ended that was verified and settled elsewhere, by you or by the ship's "
        "previous company. The next year's balance and penalty start from it."
    )

    def detail_context(self, record: Any) -> dict[str, Any]:
        return {"beside": beside_own(record, record.ship.years.filter(year=record.year).first())}


class TradePages(YearlyPages):
    model, slug, table, form = OutsideTrade, "outside-trades", TradeTable, TradeForm
    introduction = "Surplus bought from, or sold to, a pool whose other ships are not here."


def ship_position(request: HttpRequest, pk: int) -> HttpResponse:
    """One form, whether or not the ship has a position for the year yet."""
    pages = PositionPages(request)
    blank: Any = pages.blank(pk)
    position = blank.ship.positions.filter(year=blank.year).first() or blank
    position.check_write(request.user)
    return pages.fill_in(position, PositionForm, f"Opening position: how {blank.year} ended")
