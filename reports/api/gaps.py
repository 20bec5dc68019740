"""A ship-year's gaps, and the estimates that can close them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.response import Response

from bunkering.api import LogEntrySerializer
from fueleu.rules.vocabulary import EstimateMethod
from fueleu.web.api import ScopedViewSet
from reports.workflow.gaps import COMPUTED_METHODS, estimate_gaps, gaps_of, may_estimate
from ships.models.log import LONGEST_REASON

METHODS = [(method.value, method.label) for method in COMPUTED_METHODS]


class ProposedLineSerializer(serializers.Serializer):
    consumer = serializers.IntegerField(source="consumer_id", allow_null=True)
    fuel = serializers.CharField()
    mass_t = serializers.DecimalField(None, 3, source="tonnes")


class ProposedEntrySerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    fuel_lines = ProposedLineSerializer(source="lines", many=True)
    working = serializers.CharField()


class ProposalSerializer(serializers.Serializer):
    method = serializers.ChoiceField(METHODS)
    why_not = serializers.CharField(help_text="Empty if the method can be used.")
    entries = ProposedEntrySerializer(source="surrogates", many=True)


class GapSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    hours = serializers.DecimalField(None, 3)
    is_outside_scope = serializers.BooleanField(help_text="Then it matters only to CII.")
    blank_entry = serializers.IntegerField(source="blank_entry_id", allow_null=True)
    proposals = ProposalSerializer(many=True)


class EstimateSerializer(serializers.Serializer):
    starts = serializers.ListField(
        child=serializers.DateTimeField(),
        required=False,
        allow_empty=False,
        help_text="Each gap's start. By default, every gap in the scope that can be estimated.",
    )
    method = serializers.ChoiceField(
        METHODS, required=False, help_text="By default, the first that each gap can take."
    )
    reason = serializers.CharField(max_length=LONGEST_REASON)

    def to_internal_value(self, data: Any) -> Any:
        """A misspelt `starts` would otherwise estimate every gap."""
        values = super().to_internal_value(data)
        if unknown := sorted(set(data) - set(self.fields)):
            raise serializers.ValidationError({key: ["Unknown field."] for key in unknown})
        return values


class GapActions(ScopedViewSet):
    @extend_schema(responses=GapSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def gaps(self, request: Any, pk: str) -> Response:
        """The gaps up to now. Those who may close them also get each method's proposal."""
        ship_year = self.get_object()
        gaps = gaps_of(ship_year, with_proposals=may_estimate(ship_year, request.user))
        return Response(GapSerializer(gaps, many=True).data)

    @extend_schema(request=EstimateSerializer, responses={201: LogEntrySerializer(many=True)})
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=[])
    def estimate(self, request: Any, pk: str) -> Response:
        """Closes gaps with estimates, all or nothing, and answers with their log entries."""
        ship_year, body = self.get_object(), EstimateSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        asked = body.validated_data
        method = EstimateMethod(asked["method"]) if "method" in asked else None
        entries = estimate_gaps(
            ship_year, asked.get("starts"), method, asked["reason"], by=request.user
        )
        answer = LogEntrySerializer(entries, many=True, context={"request": request})
        return Response(answer.data, status.HTTP_201_CREATED)
