"""A ship-year's voyages and port stays, each with its cost."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fueleu.web.api import ScopedViewSet
from reports.presentation.voyages import KINDS, YearOfVoyages


def figure(source: str, places: int, help_text: str = "") -> serializers.DecimalField:
    return serializers.DecimalField(
        None, places, source=source, allow_null=True, help_text=help_text
    )


class PlaceSerializer(serializers.Serializer):
    locode = serializers.CharField()
    name = serializers.CharField()


class EtsPartSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    share = serializers.DecimalField(None, 2)
    reason = serializers.CharField()
    allowances_t = serializers.DecimalField(None, 6)


class FuelEuPartSerializer(serializers.Serializer):
    share = figure("line.share.value", 2)
    reason = serializers.CharField(source="line.share.reason")
    article = serializers.CharField(source="line.share.article")
    in_scope_mj = figure("line.in_scope_mj", 3)
    balance_g = serializers.DecimalField(
        None, 3, help_text="By the leg's share. A report's legs have it as `balance_by_share_g`."
    )
    penalty_eur = serializers.DecimalField(
        None, 2, help_text="Before banking, borrowing and pooling."
    )

    def get_attribute(self, instance: Any) -> Any:
        return None if instance.cost.penalty_eur is None else instance.cost


class VoyageSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(KINDS))
    start = serializers.DateTimeField(source="cost.line.start")
    end = serializers.DateTimeField(source="cost.line.end")
    origin = PlaceSerializer(source="cost.line.origin", allow_null=True)
    destination = PlaceSerializer(source="cost.line.destination", allow_null=True)
    is_provisional = serializers.BooleanField(source="cost.line.provisional")
    distance_nm = figure("cost.line.distance_nm", 3)
    fuel_t = figure("cost.line.fuel_t", 6)
    estimated_hours = serializers.DecimalField(None, 3)
    missing_hours = serializers.DecimalField(None, 3)
    fueleu = FuelEuPartSerializer(allow_null=True)
    ets = EtsPartSerializer(source="cost.ets", many=True, allow_null=True)
    allowances_t = figure("cost.allowances_t", 6)
    allowances_eur = figure("cost.allowances_eur", 2, "Null until the company gives a price.")
    page = serializers.CharField(source="url")


class VoyageActions(ScopedViewSet):
    @extend_schema(
        parameters=[
            OpenApiParameter("q", description="Ports by name or code, and months."),
            OpenApiParameter("kind", enum=list(KINDS)),
        ],
        responses=VoyageSerializer(many=True),
    )
    @action(detail=True, filter_backends=[])
    def voyages(self, request: Any, pk: str) -> Response:
        """In order of time. They are never stale."""
        text, kind = request.query_params.get("q", ""), request.query_params.get("kind", "")
        if kind and kind not in KINDS:
            raise serializers.ValidationError({"kind": [f"Use one of: {', '.join(KINDS)}."]})
        found: Any = YearOfVoyages(self.get_object(), request.user).search(text, kind)
        page = self.paginate_queryset(found)
        return self.get_paginated_response(VoyageSerializer(page, many=True).data)
