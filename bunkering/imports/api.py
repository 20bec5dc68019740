from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bunkering.imports import services
from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.undoing import undo_import
from bunkering.models import Import
from fueleu.web.api import ReadOnlyViewSet, StrictSerializer, step
from fueleu.web.parsers import JsonParser, MultiPartParser


class ImportSerializer(StrictSerializer):
    files = serializers.ListField(child=serializers.FileField(), write_only=True, min_length=1)
    preview = serializers.BooleanField(
        write_only=True, default=False, help_text="Stop after checking, until it is confirmed."
    )

    class Meta:
        model = Import
        exclude = ["by", *Import.BULKY]
        read_only_fields = ["state", "counts", "changes", "errors", "warnings"]

    def create(self, validated_data: dict[str, Any]) -> Import:
        state = Import.State.CHECKING if validated_data.pop("preview") else Import.State.WRITING
        return services.start_import(by=self.context["request"].user, state=state, **validated_data)


class StopsSerializer(serializers.Serializer):
    stops = serializers.ListField(
        child=serializers.CharField(max_length=40),
        required=False,
        help_text='Proposed stops to store, each as "1234567 NLRTM 2025-03-01T12:00"; or "all".',
    )


class ImportViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    queryset = Import.objects.defer(*Import.BULKY)
    serializer_class = ImportSerializer
    parser_classes = [MultiPartParser, JsonParser]
    filterset_fields = ["company", "state"]

    @step(StopsSerializer)
    def confirm(self, batch: Import, by: Any, stops: list[str] | None = None) -> None:
        services.confirm_import(batch, by=by, stops=stops)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def reconciliation(self, request: Request, pk: str) -> Response:
        return Response(self.get_object().reconciliation or Reconciliation().to_json())

    @step()
    def undo(self, batch: Import, by: Any) -> None:
        undo_import(batch, by=by)
