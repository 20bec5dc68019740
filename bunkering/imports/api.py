from typing import Any

from rest_framework import mixins, serializers
from rest_framework.parsers import JSONParser, MultiPartParser

from bunkering.imports import services
from bunkering.imports.undoing import undo_import
from bunkering.models import Import
from fueleu.web.api import ReadOnlyViewSet, StrictSerializer, step


class ImportSerializer(StrictSerializer):
    files = serializers.ListField(child=serializers.FileField(), write_only=True, min_length=1)
    preview = serializers.BooleanField(
        write_only=True, default=False, help_text="Stop after checking, until it is confirmed."
    )

    class Meta:
        model = Import
        exclude = ["by", "replaced"]
        read_only_fields = ["state", "counts", "changes", "errors", "warnings"]

    def create(self, validated_data: dict[str, Any]) -> Import:
        state = Import.State.CHECKING if validated_data.pop("preview") else Import.State.WRITING
        return services.start_import(by=self.context["request"].user, state=state, **validated_data)


class ImportViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    queryset = Import.objects.defer("replaced")
    serializer_class = ImportSerializer
    parser_classes = [MultiPartParser, JSONParser]
    filterset_fields = ["company", "state"]

    @step()
    def confirm(self, batch: Import, by: Any) -> None:
        services.confirm_import(batch, by=by)

    @step()
    def undo(self, batch: Import, by: Any) -> None:
        undo_import(batch, by=by)
