from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from fueleu.web.admin import ReadOnlyAdmin
from fueleu.web.templatetags.figures import number, tonnes
from reports.models import ShipYear, Statement
from reports.views.years import freshness, year_context


@admin.register(ShipYear)
class ShipYearAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "ship__company", "status", "balance", "penalties", "current"]
    list_filter = ["year", "status", ("ship__company", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["ship__company", "ship__revision"]
    search_fields = ["ship__name", "ship__imo"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer("report_json")

    @admin.display(description="Balance (t CO2eq)", ordering="balance_g")
    def balance(self, ship_year: ShipYear) -> str:
        return tonnes(ship_year.balance_g)

    @admin.display(description="Penalties (EUR)", ordering="penalty_eur")
    def penalties(self, ship_year: ShipYear) -> str:
        return number(ship_year.penalty_eur)

    @admin.display(boolean=True)
    def current(self, ship_year: ShipYear) -> bool:
        return not ship_year.is_stale

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kw: Any
    ) -> HttpResponse:
        if (found := self.get_object(request, object_id)) is None:
            raise Http404
        context = (
            self.admin_site.each_context(request) | year_context(found) | freshness(found.ship)
        )
        context |= {"title": str(found), "opts": self.opts, "in_admin": True}
        return render(request, "admin/ship_year.html", context)


@admin.register(Statement)
class StatementAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "requested_at", "file"]
