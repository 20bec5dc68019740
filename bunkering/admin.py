from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from bunkering import models
from fueleu.web.admin import PartInline, ReadOnlyAdmin
from ships.admin import BY_SHIP, EvidenceActions, ShipRecordAdmin, ShownToReaders
from ships.models import LogEntry, Port, Stop
from ships.models.log import STOP_END, STOP_START


class FuelLineInline(PartInline):
    model = models.FuelLine
    raw_id_fields = ["consumer", "note"]


def _whereabouts(entry: LogEntry) -> str:
    stops = entry.ship.stops.annotate(starts=STOP_START, ends=STOP_END).order_by("starts")
    last = stops.filter(starts__lte=entry.start).last()
    if last and last.end >= entry.end:
        return f"At {_port_of(last)}"
    following = stops.filter(starts__gt=entry.start, ends__gte=entry.end).first()
    return f"From {_port_of(last)} to {_port_of(following)}"


def _port_of(stop: Stop | None) -> str:
    if stop is None:
        return "an unrecorded port"
    port = Port.objects.filter(locode=stop.port).first()
    return f"{port.name} ({stop.port})" if port else stop.port


@admin.register(LogEntry)
class LogEntryAdmin(ShipRecordAdmin):
    list_display = ["__str__", "ship", "distance_nm", "fuel", "shore_power_kwh", "estimate_method"]
    list_filter = [*ShipRecordAdmin.list_filter, "estimate_method"]
    date_hierarchy = "end"
    inlines = [FuelLineInline]
    reader_template = "admin/records/log_entry.html"

    def reader_context(self, record: LogEntry) -> dict[str, Any]:
        return {"whereabouts": _whereabouts(record)}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("fuel_lines__note")

    def fuel(self, entry: LogEntry) -> str:
        return "; ".join(map(str, entry.fuel_lines.all()))


class ComponentInline(PartInline):
    model = models.Component
    readonly_fields = ["review", "review_note"]


@admin.register(models.DeliveryNote)
class DeliveryNoteAdmin(ShipRecordAdmin):
    list_display = ["number", "ship", "delivered_at", "supplier", "document"]
    search_fields = [*ShipRecordAdmin.search_fields, "number"]
    inlines = [ComponentInline]


@admin.register(models.Component)
class ComponentAdmin(EvidenceActions, ShownToReaders, ReadOnlyAdmin):
    list_display = ["__str__", "note", "note__ship", "e", "certificate", "proof", "review"]
    list_filter = ["review", "fuel"]
    list_select_related = ["note__ship"]
    readonly_fields = ["review", "review_note"]


@admin.register(models.Debunkering)
class DebunkeringAdmin(ShipRecordAdmin):
    list_display = ["__str__", "ship", "note"]
    raw_id_fields = ["note"]


@admin.register(models.ShoreConnection)
class ConnectionAdmin(EvidenceActions, ShipRecordAdmin):
    list_display = ["__str__", "ship", "end", "energy_kwh", "document", "review"]
    list_filter = [BY_SHIP, "review"]
    readonly_fields = ["review", "review_note"]


class ImportFileInline(PartInline):
    model = models.ImportFile
    fields = ["name", "file"]


@admin.register(models.Import)
class ImportAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "company", "by", "created_at", "state"]
    inlines = [ImportFileInline]
    readonly_fields = ["reconciled"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer(*models.Import.BULKY)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [
            "reconciled",
            *(name for name in super().get_fields(request, obj) if name != "reconciled"),
        ]

    @admin.display(description="Reconciliation")
    def reconciled(self, batch: models.Import) -> str:
        return format_html(
            '<a href="{}">The files beside what was stored</a>', batch.get_absolute_url()
        )
