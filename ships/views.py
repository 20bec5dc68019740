from datetime import date
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from fueleu.rules.fueleu_maritime.technologies import berth_demand_kw, unmet_criterion
from fueleu.rules.rulesets import CODES, rule_set
from fueleu.web.pages import RecordPages, visible_or_404
from fueleu.web.pdf import pdf_response
from fueleu.web.records import Record
from ships import forms, models, tables
from ships.holdings import Holdings
from ships.models.certificate import CERTIFIED_GROUNDS
from ships.ports import country_names, search_ports
from ships.rules_input import equipment_of


class ShipPages(RecordPages):
    model, slug, table, form = models.Ship, "ships", tables.ShipTable, forms.ShipForm
    detail_template = "ships/particulars.html"
    introduction = "Add a ship by hand, or import a ship list."

    def queryset(self) -> QuerySet[Any]:
        return super().queryset().select_related("company")

    def success_url(self, record: Record) -> str:
        return reverse("ship-years", args=[record.pk])


class ShipRecordPages(RecordPages):
    parent_slug, frame = "ships", "ships/frame.html"

    def success_url(self, record: Record) -> str:
        came_from = self.request.GET.get("next", "")
        is_own_page = came_from.startswith("/") and url_has_allowed_host_and_scheme(came_from, None)
        return came_from if is_own_page else super().success_url(record)


class PeriodPages(ShipRecordPages):
    """For records that can close a gap in the log. Its link gives the times."""

    def blank(self, parent_pk: int | None) -> Record:
        """Filled in from ?reason=, ?start= and ?end=. What cannot be read is left to the user."""
        blank = super().blank(parent_pk)
        linked = forms.LinkedPeriodForm(self.request.GET)
        linked.is_valid()
        for name, value in linked.cleaned_data.items():
            if hasattr(blank, name):
                setattr(blank, name, value)
        return blank


class ConsumerPages(ShipRecordPages):
    model, slug = models.FuelConsumer, "consumers"
    table, form = tables.ConsumerTable, forms.ConsumerForm
    introduction = (
        "Engines, boilers and whatever else burns fuel. After a conversion, end the old consumer "
        "and add a new one, so that earlier years keep their class."
    )


class EmissionTestPages(ShipRecordPages):
    model, slug = models.EmissionTest, "emission-factors"
    table, form = tables.EmissionTestTable, forms.EmissionTestForm
    introduction = (
        "Tank-to-wake factors and slip certified by laboratory test or direct measurement. "
        "They replace the defaults for one fuel in one consumer."
    )


class PlanPages(ShipRecordPages):
    model, slug, table, form = models.MonitoringPlan, "plans", tables.PlanTable, forms.PlanForm
    introduction = (
        "The monitoring plan's facts that enter the figures: power at berth, wind propulsion and "
        "ice class. Add a revision when one changes."
    )


class TechnologyPages(ShipRecordPages):
    model, slug = models.ZeroEmissionTechnology, "technologies"
    table, form = tables.TechnologyTable, forms.TechnologyForm
    detail_template = "ships/technology.html"
    introduction = "Annex III technologies that can stand in for shore power at berth."

    def detail_context(self, record: Any) -> dict[str, Any]:
        equipment = equipment_of(Holdings(record.ship))
        installation = next(one for one in equipment.installations if one.id == record.pk)
        criteria = []
        for rules in map(rule_set, CODES):
            demand_kw = berth_demand_kw(equipment, date.max, rules.shore_power)
            criteria.append((rules, unmet_criterion(installation, demand_kw, rules.shore_power)))
        return {"criteria": criteria}


class CharterPages(ShipRecordPages):
    model, slug, table = models.Charter, "charters", tables.CharterTable
    form, part_form = forms.CharterForm, forms.OffHireForm
    introduction = "Who had the ship on hire. Each year has a statement for each charterer."


class AbsencePages(PeriodPages):
    model, slug, table, form = models.Absence, "absences", tables.AbsenceTable, forms.AbsenceForm
    introduction = (
        "Time that rightly has no log: before delivery, laid up, trading outside the EEA, "
        "with another company, or after scrapping. Any other time without a log is missing."
    )


class StopPages(ShipRecordPages):
    model, slug, table, form = models.Stop, "stops", tables.StopTable, forms.StopForm
    list_template, detail_template = "ships/log_list.html", "ships/stop.html"
    year_field = "arrival"
    introduction = "Where the ship berthed, and why. Voyages and their shares follow from these."

    def queryset(self) -> QuerySet[Any]:
        name = models.Port.objects.filter(locode=OuterRef("port")).values("name")
        return super().queryset().annotate(port_name=Subquery(name))


class CertificatePages(ShipRecordPages):
    model, slug = models.ExemptionCertificate, "certificates"
    table, form = tables.CertificateTable, forms.CertificateForm
    introduction = (
        "A port's confirmation that shore power could not be used. Start from the stop's page, "
        "which fills in what is known and prints a form for the port to sign."
    )

    def blank(self, parent_pk: int | None) -> Record:
        blank: Any = super().blank(parent_pk)
        known = models.ExemptionCertificate.facts_of_ship(blank.ship)
        if (stop_id := self.request.GET.get("stop", "")).isdecimal():
            stop = get_object_or_404(blank.ship.stops, pk=stop_id)
            known = models.ExemptionCertificate.facts_of(stop) | {"stop": stop}
        for name, value in known.items():
            setattr(blank, name, value)
        return blank


def unsigned_certificate(request: HttpRequest, pk: int) -> HttpResponse:
    stop = visible_or_404(models.Stop, request, pk=pk)
    moment = stop.arrival or stop.departure
    rules = rule_set(stop.ship.company.rules, moment.year if moment else None)
    letters = rules.shore_power.letters
    context = {
        "stop": stop,
        "ship": stop.ship,
        "rules": rules,
        "grounds": [(letters[g], g.label) for g in letters if g in dict(CERTIFIED_GROUNDS)],
    }
    name = f"certificate-{stop.ship.imo}-{stop.port}-unsigned.pdf"
    return pdf_response("pdf/certificate.html", context, name)


def find_ports(request: HttpRequest) -> JsonResponse:
    text = request.GET.get("q", "")[:100]
    ports = [
        {"value": str(port), "label": f"{country_names().get(port.locode[:2], '')} · {text}"}
        for port in search_ports(text)
    ]
    return JsonResponse({"ports": ports})
