from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from fueleu.rules.vocabulary import Purpose
from fueleu.web.api import (
    PartSerializer,
    ReadOnlyViewSet,
    RecordSerializer,
    RecordViewSet,
    serializer_for,
)
from ships import models
from ships.forms import ENGINE_CLASSES
from ships.ports import search_ports
from ships.services import add_ship


class ShipSerializer(RecordSerializer):
    main_engine = serializers.ChoiceField(ENGINE_CLASSES, write_only=True, required=False)
    auxiliary_engine = serializers.ChoiceField(ENGINE_CLASSES, write_only=True, required=False)

    class Meta:
        model = models.Ship
        fields = "__all__"

    def create(self, validated_data: dict[str, Any]) -> models.Ship:
        engines = [validated_data.pop(name, "") for name in ("main_engine", "auxiliary_engine")]
        return add_ship(models.Ship(**validated_data), *engines, by=self.context["request"].user)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance and attrs.keys() & {"main_engine", "auxiliary_engine"}:
            raise serializers.ValidationError("Change an engine's class through its consumer.")
        return attrs


class ShipViewSet(RecordViewSet):
    queryset = models.Ship.objects.all()
    serializer_class = ShipSerializer
    filterset_fields = ["company", "imo", "ship_type"]


class ShipRecordViewSet(RecordViewSet):
    filterset_fields: Any = ["ship", "ship__imo"]


def by_ship_and_time(*names: str) -> dict[str, list[str]]:
    return {"ship": ["exact"], "ship__imo": ["exact"]} | {name: ["gte", "lt"] for name in names}


class ConsumerViewSet(ShipRecordViewSet):
    queryset = models.FuelConsumer.objects.all()
    serializer_class = serializer_for(models.FuelConsumer)


class EmissionTestViewSet(ShipRecordViewSet):
    queryset = models.EmissionTest.objects.all()
    serializer_class = serializer_for(models.EmissionTest)


class PlanViewSet(ShipRecordViewSet):
    queryset = models.MonitoringPlan.objects.all()
    serializer_class = serializer_for(models.MonitoringPlan)


class TechnologyViewSet(ShipRecordViewSet):
    queryset = models.ZeroEmissionTechnology.objects.all()
    serializer_class = serializer_for(models.ZeroEmissionTechnology)


class StopSerializer(RecordSerializer):
    purposes = serializers.ListField(
        child=serializers.ChoiceField(Purpose.choices()), required=False
    )

    class Meta:
        model = models.Stop
        fields = "__all__"


class StopViewSet(ShipRecordViewSet):
    queryset = models.Stop.objects.all()
    serializer_class = StopSerializer
    filterset_fields = by_ship_and_time("arrival", "departure") | {"port": ["exact"]}


class CertificateViewSet(ShipRecordViewSet):
    queryset = models.ExemptionCertificate.objects.all()
    serializer_class = serializer_for(models.ExemptionCertificate)


class PortSerializer(serializers.ModelSerializer):
    class Meta:
        model = models.Port
        fields = ["locode", "name"]


class PortViewSet(ReadOnlyViewSet):
    """`?search=` finds ports by name or code, best match first."""

    queryset = models.Port.objects.all()
    serializer_class = PortSerializer
    lookup_value_regex = "[A-Z0-9]{5}"

    def filter_queryset(self, queryset: QuerySet[Any]) -> Any:
        text = self.request.query_params.get("search", "")[:100]
        return search_ports(text) if text and self.action == "list" else queryset


def decision_viewset(model: Any) -> type[ReadOnlyViewSet]:
    serializer = serializer_for(model, serializers.ModelSerializer)
    attributes = {"queryset": model.objects.all(), "serializer_class": serializer}
    return type(f"{model.__name__}ViewSet", (ReadOnlyViewSet,), attributes)


class OffHireSerializer(PartSerializer):
    class Meta:
        model = models.OffHire
        exclude = ["charter"]


class CharterSerializer(RecordSerializer):
    parts_key = "off_hires"
    off_hires = OffHireSerializer(many=True, required=False)

    class Meta:
        model = models.Charter
        fields = "__all__"


class CharterViewSet(ShipRecordViewSet):
    queryset = models.Charter.objects.prefetch_related("off_hires")
    serializer_class = CharterSerializer


class AbsenceViewSet(ShipRecordViewSet):
    queryset = models.Absence.objects.all()
    serializer_class = serializer_for(models.Absence)


class PositionViewSet(ShipRecordViewSet):
    queryset = models.OpeningPosition.objects.all()
    serializer_class = serializer_for(models.OpeningPosition)


class OutsideTradeViewSet(ShipRecordViewSet):
    queryset = models.OutsideTrade.objects.all()
    serializer_class = serializer_for(models.OutsideTrade)


class CompanyParticularsViewSet(RecordViewSet):
    queryset = models.CompanyParticulars.objects.all()
    serializer_class = serializer_for(models.CompanyParticulars)
    filterset_fields = ["company"]


router = SimpleRouter()
router.register("company-particulars", CompanyParticularsViewSet)
router.register("positions", PositionViewSet)
router.register("outside-trades", OutsideTradeViewSet)
router.register("charters", CharterViewSet)
router.register("absences", AbsenceViewSet)
router.register("ships", ShipViewSet)
router.register("consumers", ConsumerViewSet)
router.register("emission-factors", EmissionTestViewSet)
router.register("plans", PlanViewSet)
router.register("technologies", TechnologyViewSet)
router.register("stops", StopViewSet)
router.register("certificates", CertificateViewSet)
router.register("ports", PortViewSet)
router.register("eea-accessions", decision_viewset(models.EeaAccession))
router.register("exemptions", decision_viewset(models.RouteExemption))
router.register("covered-ports", decision_viewset(models.CoveredPort))
router.register("rfnbo-years", decision_viewset(models.RfnboYear))
