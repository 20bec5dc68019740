"""The monitoring plan: a ship's draft, the written tables, versions and their assessments."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from fueleu.accounts.views import user_of
from fueleu.web.api import (
    RecordViewSet,
    ScopedRelatedField,
    ScopedViewSet,
    ServiceViewSet,
    StrictSerializer,
    serializer_for,
)
from reports import models
from reports.api.settling import written_by_service
from reports.monitoring.copying import copy_from_sister
from reports.monitoring.draft import draft_of
from reports.workflow import plan_versions
from ships.models import Ship


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class FilledTableSerializer(serializers.Serializer):
    number = serializers.CharField()
    title = serializers.CharField()
    entries = serializers.ListField(child=texts(), help_text="Each a label and its value.")
    columns = texts()
    rows = serializers.ListField(child=texts())
    not_applicable = serializers.CharField(help_text="The reason, or empty.")
    lacks = texts()


class QuestionSerializer(serializers.Serializer):
    key = serializers.CharField()
    asks = serializers.CharField(source="label")
    kind = serializers.CharField()
    choices = texts()


class DraftTableSerializer(serializers.Serializer):
    table = FilledTableSerializer(source="filled")
    questions = QuestionSerializer(source="table.questions", many=True)
    is_list = serializers.BooleanField(source="table.is_list")
    of_the_ship = serializers.BooleanField(source="table.of_the_ship")
    may_decline = serializers.BooleanField(source="need.may_decline")
    plan_table = serializers.IntegerField(source="written.pk", allow_null=True)


class SisterSerializer(serializers.Serializer):
    sister = ScopedRelatedField(queryset=Ship.objects.all())


class MonitoringPlanViewSet(ScopedViewSet):
    """A ship's plan as it stands today. The id is the ship's."""

    queryset = Ship.objects.all()
    serializer_class = DraftTableSerializer
    pagination_class = None
    filter_backends = []

    @extend_schema(responses=DraftTableSerializer(many=True))
    def retrieve(self, request: Any, pk: str) -> Response:
        draft = draft_of(self.get_object(), timezone.now().date())
        return Response(DraftTableSerializer(draft, many=True).data)

    @extend_schema(request=SisterSerializer, responses=DraftTableSerializer(many=True))
    def copy(self, request: Any, pk: str) -> Response:
        """Fills what the plan leaves empty from a sister ship's."""
        ship, body = (
            self.get_object(),
            SisterSerializer(data=request.data, context={"request": request}),
        )
        body.is_valid(raise_exception=True)
        copy_from_sister(ship, body.validated_data["sister"], by=request.user)
        return self.retrieve(request, pk)


class PlanTableViewSet(RecordViewSet):
    queryset = models.PlanTable.objects.all()
    serializer_class = serializer_for(models.PlanTable)
    filterset_fields = ["company", "ship", "number"]


class PlanVersionSerializer(StrictSerializer):
    grounds = serializers.ListField(
        child=serializers.ChoiceField(models.PlanVersion.Ground.choices), required=False
    )
    status = serializers.CharField(read_only=True)
    Meta = written_by_service(
        models.PlanVersion,
        *("ship", "applies_from", "reason", "grounds", "language", "translation"),
        hidden=("contents_json",),
    )
    Meta.fields.append("status")


class PlanVersionViewSet(ServiceViewSet):
    queryset = models.PlanVersion.objects.select_related("assessment").defer("contents_json")
    serializer_class = PlanVersionSerializer
    filterset_fields = ["company", "ship"]

    def make(self, by: Any, **data: Any) -> Any:
        return plan_versions.submit(models.PlanVersion(**data), by=by)

    @extend_schema(responses=FilledTableSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def tables(self, request: Any, pk: str) -> Response:
        """The tables as they were frozen."""
        return Response(FilledTableSerializer(self.get_object().contents, many=True).data)


class PlanAssessmentSerializer(StrictSerializer):
    class Meta:
        model = models.PlanAssessment
        fields = "__all__"
        # The service refuses a second assessment, once it has checked who is asking.
        extra_kwargs: dict[str, Any] = {"plan_version": {"validators": []}}


class PlanAssessmentViewSet(mixins.DestroyModelMixin, ServiceViewSet):
    """Only an outside assessment is written here. A verifier gives its own in the admin."""

    queryset = models.PlanAssessment.objects.all()
    serializer_class = PlanAssessmentSerializer
    filterset_fields = ["plan_version", "plan_version__ship", "conclusion"]

    def make(self, by: Any, **data: Any) -> Any:
        return plan_versions.record_outside_assessment(models.PlanAssessment(**data), by=by)

    def perform_destroy(self, instance: Any) -> None:
        plan_versions.remove_outside_assessment(instance, by=user_of(self.request))
