from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from bunkering import models
from bunkering.imports.api import ImportViewSet
from fueleu.web.api import PartSerializer, RecordSerializer, serializer_for
from fueleu.web.parsers import MultiPartParser
from fueleu.web.writing import save_record
from ships.api import ShipRecordViewSet, by_ship_and_time
from ships.models import LogEntry


class FuelLineSerializer(PartSerializer):
    class Meta:
        model = models.FuelLine
        exclude = ["entry"]


class LogEntrySerializer(RecordSerializer):
    parts_key = "fuel_lines"
    fuel_lines = FuelLineSerializer(many=True, required=False)

    class Meta:
        model = LogEntry
        fields = "__all__"


class LogEntryViewSet(ShipRecordViewSet):
    queryset = LogEntry.objects.prefetch_related("fuel_lines")
    serializer_class = LogEntrySerializer
    filterset_fields = by_ship_and_time("start", "end") | {"estimate_method": ["exact", "in"]}


class ComponentSerializer(PartSerializer):
    class Meta:
        model = models.Component
        exclude = ["note"]
        read_only_fields = ["proof"]


class DeliveryNoteSerializer(RecordSerializer):
    parts_key = "components"
    components = ComponentSerializer(many=True)

    class Meta:
        model = models.DeliveryNote
        fields = "__all__"


class ProofSerializer(serializers.Serializer):
    component = serializers.IntegerField()
    proof = serializers.FileField()


class DeliveryNoteViewSet(ShipRecordViewSet):
    queryset = models.DeliveryNote.objects.prefetch_related("components")
    serializer_class = DeliveryNoteSerializer
    filterset_fields = by_ship_and_time("delivered_at") | {"number": ["exact"]}

    @extend_schema(request=ProofSerializer)
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser])
    def proof(self, request: Request, pk: str) -> Response:
        """Attaches the proof of sustainability to one of the note's components."""
        note, upload = self.get_object(), ProofSerializer(data=request.data)
        note.check_write(request.user)
        upload.is_valid(raise_exception=True)
        parts: dict[int, Any] = {part.pk: part for part in note.stored_parts()}
        if (component := parts.get(upload.validated_data["component"])) is None:
            raise NotFound("The note has no such component.")
        component.proof = upload.validated_data["proof"]
        save_record(note, by=request.user, parts=list(parts.values()))
        return Response(self.get_serializer(self.get_object()).data)


class DebunkeringViewSet(ShipRecordViewSet):
    queryset = models.Debunkering.objects.all()
    serializer_class = serializer_for(models.Debunkering)


class ShoreConnectionSerializer(RecordSerializer):
    lacks = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="What its electricity delivery note still needs.",
    )

    class Meta:
        model = models.ShoreConnection
        fields = "__all__"


class ConnectionViewSet(ShipRecordViewSet):
    queryset = models.ShoreConnection.objects.all()
    serializer_class = ShoreConnectionSerializer
    filterset_fields = by_ship_and_time("start")


router = SimpleRouter()
router.register("log-entries", LogEntryViewSet)
router.register("delivery-notes", DeliveryNoteViewSet)
router.register("debunkerings", DebunkeringViewSet)
router.register("shore-power", ConnectionViewSet)
router.register("imports", ImportViewSet)
