from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path

from fueleu.accounts.trail import trail_entry
from fueleu.rules.vocabulary import Review
from fueleu.web.admin import AdminForm, PartInline, RecordAdmin, ScopedAdminMixin
from fueleu.web.scoping import Access
from fueleu.web.writing import described, records_changed, snapshot
from ships import models
from ships.services import review_evidence
from ships.ten_t_form import TenTPortsForm

BY_SHIP = ("ship", admin.RelatedOnlyFieldListFilter)


@admin.register(models.Ship)
class ShipAdmin(RecordAdmin):
    list_display = ["name", "imo", "ship_type", "gross_tonnage", "company", "released_at"]
    list_filter = [("company", admin.RelatedOnlyFieldListFilter), "ship_type"]
    list_select_related = ["company"]
    search_fields = ["name", "imo"]
    autocomplete_fields = ["company"]


class ShownToReaders(admin.ModelAdmin):
    """Who cannot edit a record gets its facts beside its documents, in place of a locked form."""

    reader_template = "admin/records/record.html"

    def reader_context(self, record: Any) -> dict[str, Any]:
        return {}

    def render_change_form(self, request: Any, context: Any, *args: Any, **kwargs: Any) -> Any:
        response: Any = super().render_change_form(request, context, *args, **kwargs)
        if (record := context["original"]) and not self.has_change_permission(request, record):
            response.template_name = self.reader_template
            response.context_data |= {"in_admin": True} | self.reader_context(record)
        return response


class ShipRecordAdmin(ShownToReaders, RecordAdmin):
    list_filter = [BY_SHIP]
    list_select_related = ["ship"]
    search_fields = ["ship__name", "ship__imo"]
    autocomplete_fields = ["ship"]


class OffHireInline(PartInline):
    model = models.OffHire


@admin.register(models.Charter)
class CharterAdmin(ShipRecordAdmin):
    list_display = ["charterer", "ship", "start", "end"]
    inlines = [OffHireInline]


@admin.register(models.Absence)
class AbsenceAdmin(ShipRecordAdmin):
    list_display = ["reason", "ship", "start", "end", "document"]


@admin.register(models.OpeningPosition)
class PositionAdmin(ShipRecordAdmin):
    list_display = ["year", "ship", "penalty_years", "banked_t", "borrowed_t", "document_number"]


@admin.register(models.OutsideTrade)
class OutsideTradeAdmin(ShipRecordAdmin):
    list_display = ["year", "ship", "direction", "amount_t", "pool_name", "verified_on"]


class EvidenceActions(admin.ModelAdmin):
    """Lets the verifier accept or reject the chosen papers."""

    actions = ["give_verdict"]

    def has_review_permission(self, request: Any) -> bool:
        return request.user.companies(Access.REVIEW).exists()

    @admin.action(description="Accept or reject", permissions=["review"])
    def give_verdict(self, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
        verdict = request.POST.get("verdict")
        if verdict in (Review.ACCEPTED, Review.REJECTED):
            try:
                for evidence in queryset:
                    note = request.POST.get("note", "")
                    review_evidence(evidence, Review(verdict), note, by=request.user)
            except ValidationError as error:
                messages.error(request, " ".join(described(error)))
            else:
                messages.success(request, f"{Review(verdict).label}: {len(queryset)}.")
                return None
        context = {"title": "Accept or reject", "papers": queryset, "opts": self.opts}
        return render(
            request, "admin/verdict.html", self.admin_site.each_context(request) | context
        )


@admin.register(models.FuelConsumer)
class ConsumerAdmin(ShipRecordAdmin):
    list_display = ["name", "ship", "role", "kind", "power_kw"]


@admin.register(models.EmissionTest)
class EmissionTestAdmin(EvidenceActions, ShipRecordAdmin):
    list_display = ["reference", "ship", "fuel", "slip_percent", "document", "review"]
    readonly_fields = ["review", "review_note"]
    raw_id_fields = ["consumer"]


@admin.register(models.MonitoringPlan)
class PlanAdmin(ShipRecordAdmin):
    list_display = ["valid_from", "ship", "berth_demand_kw", "wind_power_kw", "ice_class"]


@admin.register(models.ZeroEmissionTechnology)
class TechnologyAdmin(EvidenceActions, ShipRecordAdmin):
    list_display = ["name", "ship", "kind", "power_kw", "document", "review"]
    readonly_fields = ["review", "review_note"]


@admin.register(models.Stop)
class StopAdmin(ShipRecordAdmin):
    list_display = ["__str__", "ship", "arrival", "departure", "purposes"]
    date_hierarchy = "arrival"
    raw_id_fields = ["technology"]


@admin.register(models.ExemptionCertificate)
class CertificateAdmin(EvidenceActions, ShipRecordAdmin):
    list_display = ["__str__", "ship", "ground", "document", "review"]
    list_filter = [BY_SHIP, "review"]
    readonly_fields = ["review", "review_note"]
    raw_id_fields = ["stop"]


class DecisionAdmin(ScopedAdminMixin, admin.ModelAdmin):
    """A decision touches every ship, so every ship is computed again."""

    form = AdminForm

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        before = snapshot(type(obj).objects.get(pk=obj.pk)) if change else None
        obj.save()
        trail_entry(obj, str(request.user), before, snapshot(obj)).save()
        records_changed.send(type(obj), under=obj)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        trail_entry(obj, str(request.user), before=snapshot(obj)).save()
        obj.delete()
        records_changed.send(type(obj), under=obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for decision in queryset:
            self.delete_model(request, decision)


@admin.register(models.CoveredPort)
class CoveredPortAdmin(DecisionAdmin):
    list_display = ["port", "basis", "at_anchorage", "valid_from", "valid_until", "source"]
    change_list_template = "admin/covered_ports.html"

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.confirm_ten_t)
        return [path("ten-t/", view, name="ships_coveredport_ten_t"), *super().get_urls()]

    def confirm_ten_t(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        data = request.POST if request.method == "POST" else None
        form = TenTPortsForm(data, ticked=request.GET.get("tick", ""))
        if form.is_valid():
            confirmed = form.confirm(by=request.user)
            messages.success(request, f"Ports confirmed: {len(confirmed)}.")
            return redirect("admin:ships_coveredport_changelist")
        title = "TEN-T seaports that may have a shore power duty"
        context = {"title": title, "opts": self.opts, "form": form}
        return render(
            request, "admin/ten_t_ports.html", self.admin_site.each_context(request) | context
        )


for model, columns in (
    (models.EeaAccession, ["country", "applies_from"]),
    (models.RouteExemption, ["basis", "route_ports", "stay_ports", "valid_from", "valid_until"]),
    (models.RfnboYear, ["year", "price_gap_eur"]),
):
    admin.site.register(model, DecisionAdmin, list_display=[*columns, "source"])
