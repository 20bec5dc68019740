from functools import cached_property
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import AnonRateThrottle
from rest_framework.views import APIView

from fueleu.accounts.models import Company
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.calculation_json import Json, answer
from fueleu.rules.parameters import LAST_YEAR
from fueleu.rules.rulesets import CODES
from fueleu.web.api import ReadOnlyViewSet, ScopedRelatedField, step
from fueleu.web.scoping import Access
from reports.api.gaps import GapActions
from reports.api.voyages import VoyageActions
from reports.exports.cost_json import cost_json
from reports.exports.report_json import current_report_json
from reports.models import AllowanceShare, ShipYear, Statement
from reports.presentation.costs import ship_cost
from reports.statements.service import request_fleet_statement, request_ship_statement
from reports.workflow import review


class CalculateView(APIView):
    """One calculation or a list of them. It reads no records, so it needs no sign-in."""

    permission_classes = [AllowAny]
    throttle_classes = [AnonRateThrottle]
    changes_nothing = True

    @extend_schema(request=OpenApiTypes.OBJECT, responses=OpenApiTypes.OBJECT)
    def post(self, request: Request) -> Response:
        try:
            return Response(answer(request.body))
        except RuleError as error:
            return Response({"detail": str(error)}, status.HTTP_400_BAD_REQUEST)


class ShipYearSerializer(serializers.ModelSerializer):
    imo = serializers.CharField(source="ship.imo")
    is_stale = serializers.BooleanField()
    cost = serializers.SerializerMethodField()

    class Meta:
        model = ShipYear
        exclude = [
            "report_json",
            "coverage_json",
            "open_findings_json",
            "bills_json",
            "carry_over_json",
            "projection_json",
        ]

    @extend_schema_field(OpenApiTypes.OBJECT)
    def get_cost(self, ship_year: ShipYear) -> Json | None:
        """It rests on the company's prices, which a ship's next company does not see."""
        return cost_json(ship_cost(ship_year)) if ship_year.company_id in self._own else None

    @cached_property
    def _own(self) -> set[int]:
        return set(self.context["request"].user.companies().values_list("pk", flat=True))


class StatementSerializer(serializers.ModelSerializer):
    check_url = serializers.URLField(read_only=True)

    class Meta:
        model = Statement
        exclude = ["token", "digest", "shows_prices"]


class ExplanationSerializer(serializers.Serializer):
    finding = serializers.CharField(help_text="The key of a warning in the report.")
    reason = serializers.CharField()


class ShipYearViewSet(GapActions, VoyageActions, ReadOnlyViewSet):
    queryset = ShipYear.objects.select_related("ship__revision", "company").defer(
        "report_json", "projection_json"
    )
    serializer_class = ShipYearSerializer
    filterset_fields = ["ship", "ship__imo", "company", "year", "status", "stage"]

    @extend_schema(
        parameters=[OpenApiParameter("rules", enum=CODES)], responses=OpenApiTypes.OBJECT
    )
    @action(detail=True)
    def report(self, request: Request, pk: str) -> Response:
        """What `fueleu report` prints. It is never stale."""
        found = self.get_object()
        rules = request.query_params.get("rules")
        is_own = found.company.allows(request.user, Access.VIEW)
        try:
            return Response(current_report_json(found.ship, found.year, rules, with_cost=is_own))
        except RuleError as error:
            raise serializers.ValidationError({"rules": [str(error)]}) from error

    @step(ExplanationSerializer)
    def explain(self, ship_year: ShipYear, by: Any, finding: str, reason: str) -> None:
        review.explain(ship_year, finding, reason, by=by)

    @extend_schema(request=None, responses={202: StatementSerializer})
    @action(detail=True, methods=["post"])
    def statement(self, request: Any, pk: str) -> Response:
        """Asks the worker for the PDF. Fetch the statement until it has a file."""
        statement = request_ship_statement(self.get_object())
        data = StatementSerializer(statement, context={"request": request}).data
        return Response(data, status.HTTP_202_ACCEPTED)


class AllowanceSerializer(serializers.ModelSerializer):
    imo = serializers.CharField(source="ship_year.ship.imo")
    year = serializers.IntegerField(source="ship_year.year")
    cost_eur = serializers.DecimalField(20, 2, allow_null=True)

    class Meta:
        model = AllowanceShare
        fields = ["id", "company", "imo", "year", "first_day", "allowances_t", "cost_eur"]


class AllowanceViewSet(ReadOnlyViewSet):
    queryset = AllowanceShare.objects.select_related("company", "ship_year__ship").defer(
        "ship_year__report_json"
    )
    serializer_class = AllowanceSerializer
    filterset_fields = ["company", "ship_year", "ship_year__year"]


class FleetStatementSerializer(serializers.Serializer):
    company = ScopedRelatedField(queryset=Company.objects.all())
    year = serializers.IntegerField(min_value=0, max_value=LAST_YEAR)
    kind = serializers.ChoiceField([Statement.Kind.FLEET, Statement.Kind.BUNDLE])


class StatementViewSet(ReadOnlyViewSet):
    queryset = Statement.objects.all()
    serializer_class = StatementSerializer
    filterset_fields = ["ship_year", "pool", "company", "year", "kind"]

    @extend_schema(request=FleetStatementSerializer, responses={202: StatementSerializer})
    def create(self, request: Request) -> Response:
        """Asks for a fleet's statement, or for the zip of its ships' statements."""
        asked = FleetStatementSerializer(data=request.data, context={"request": request})
        asked.is_valid(raise_exception=True)
        statement = request_fleet_statement(**asked.validated_data)
        return Response(self.get_serializer(statement).data, status.HTTP_202_ACCEPTED)
