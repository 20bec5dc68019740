from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern

from bunkering import electricity_notes, forms, models, tables
from bunkering.electricity_forms import CompletionForm
from bunkering.exports.archive import ovd_archive
from bunkering.imports.blank_templates import template_sheets
from fueleu.accounts.models import Company
from fueleu.web.actions import act, posted, valid
from fueleu.web.forms import RecordForm
from fueleu.web.pages import visible_or_404
from fueleu.web.records import Record
from fueleu.web.spreadsheets import attachment, workbook_response
from ships.models import LogEntry, Ship
from ships.views import PeriodPages, ShipRecordPages


class LogPages(PeriodPages):
    model, slug, table = LogEntry, "log", tables.LogTable
    form, part_form = forms.LogEntryForm, forms.FuelLineForm
    list_template = "ships/log_list.html"
    year_field = "end"
    introduction = "Spans of time with their distance and fuel: a voyage, a stay or a noon report."

    @classmethod
    def urls(cls) -> list[URLPattern]:
        return [
            *super().urls(),
            cls.route("ships/<int:pk>/voyages/add/", "voyage", cls.add_voyage),
            cls.route("ships/<int:pk>/stays/add/", "stay", cls.add_stay),
        ]

    def queryset(self) -> QuerySet[Any]:
        return super().queryset().prefetch_related("fuel_lines__note")

    def add_voyage(self, pk: int) -> HttpResponse:
        return self._add_passage(pk, forms.VoyageForm, "Add voyage")

    def add_stay(self, pk: int) -> HttpResponse:
        return self._add_passage(pk, forms.PortStayForm, "Add port stay")

    def _add_passage(self, pk: int, form: type[RecordForm], title: str) -> HttpResponse:
        entry: Record = self.blank(pk)
        entry.check_write(self.request.user)
        return self.fill_in(entry, form, title)


class NotePages(ShipRecordPages):
    model, slug, table = models.DeliveryNote, "delivery-notes", tables.NoteTable
    form, part_form = forms.DeliveryNoteForm, forms.ComponentForm
    year_field = "delivered_at"
    introduction = (
        "A fuel earns its certified value only where a log entry names its delivery note. "
        "Give a blend one line for each fuel in it."
    )

    def queryset(self) -> QuerySet[Any]:
        return super().queryset().prefetch_related("components")


class DebunkeringPages(ShipRecordPages):
    model, slug = models.Debunkering, "debunkerings"
    table, form = tables.DebunkeringTable, forms.DebunkeringForm
    introduction = "Fuel taken off the ship again. It lowers what its delivery note covers."


class ConnectionPages(ShipRecordPages):
    model, slug = models.ShoreConnection, "shore-power"
    table, form = tables.ConnectionTable, forms.ConnectionForm
    list_template, detail_template = "ships/connection_list.html", "ships/connection.html"
    year_field = "start"
    introduction = (
        "Each connection needs its electricity delivery note, with the contents of Annex I and a "
        "scan, before its year can be submitted."
    )

    @classmethod
    def urls(cls) -> list[URLPattern]:
        return [
            *super().urls(),
            cls.route("ships/<int:pk>/shore-power/complete/", "complete", cls.complete),
        ]

    def complete(self, pk: int) -> HttpResponse:
        """Lists the notes that are missing, and completes many of the others at once."""
        request, blank = self.request, self.blank(pk)
        blank.check_write(request.user)
        ship, port = blank.parent, request.GET.get("port", "")
        missing = electricity_notes.missing_notes(ship)
        incomplete = [note for note in ship.connections.reverse() if note.lacks]
        starts = [one.start for one in (*incomplete, *(note.draft for note in missing))]
        years = sorted({str(start.year) for start in starts})
        if (year := request.GET.get("year", "")) in years:
            missing = [note for note in missing if note.draft.start.year == int(year)]
            incomplete = [note for note in incomplete if note.start.year == int(year)]
        if "template" in request.GET:
            sheets = template_sheets("shore-power", [*incomplete, *(one.draft for one in missing)])
            return workbook_response(sheets, f"shore-power-{ship.imo}")
        offered = [note.pk for note in incomplete if port in ("", note.port)]
        notes = ship.connections.reverse().filter(pk__in=offered)
        form = CompletionForm(*posted(request, "complete"), notes=notes)
        actions = {"complete": (lambda: valid(form).store(by=request.user), "Saved the notes.")}
        return act(request, actions) or self.page(
            "ships/connection_completion.html",
            blank,
            form=form,
            offered=offered,
            missing=missing,
            ports=sorted({note.port for note in incomplete}),
            chosen_port=port,
            years=years,
            chosen_year=year,
        )

    def fill_in(self, record: Any, form_class: type[RecordForm], title: str) -> HttpResponse:
        """A link from a stop without a note fills in what the log knows."""
        if record.pk is None and self.request.method == "GET" and "stop" in self.request.GET:
            record = next(
                (
                    missing.draft
                    for missing in electricity_notes.missing_notes(record.ship)
                    if str(missing.stop.id) == self.request.GET["stop"]
                ),
                record,
            )
        return super().fill_in(record, form_class, title)


def ship_ovd(request: HttpRequest, pk: int) -> HttpResponse:
    ship = visible_or_404(Ship, request, pk=pk)
    return attachment(ovd_archive([ship]), f"ovd-{ship.imo}.zip", "application/zip")


def company_ovd(request: HttpRequest, pk: int) -> HttpResponse:
    ships = visible_or_404(Company, request, pk=pk).ships.all()
    return attachment(ovd_archive(ships), "ovd.zip", "application/zip")
