from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from fueleu.web.api import ServiceViewSet, StrictSerializer
from reports.models import UkFuelClaim, UkStepTaken
from reports.uk_ets import claims, steps
from reports.uk_ets.operator_year import OperatorYear
from reports.views.uk_ets import current_operator_year


def tonnes(source: str) -> serializers.DecimalField:
    return serializers.DecimalField(None, 7, source=source)


class FuelClaimSerializer(StrictSerializer):
    class Meta:
        model = UkFuelClaim
        fields = "__all__"


class FuelClaimViewSet(mixins.DestroyModelMixin, ServiceViewSet):
    queryset = UkFuelClaim.objects.all()
    serializer_class = FuelClaimSerializer
    filterset_fields = ["company", "year"]

    def make(self, by: Any, **data: Any) -> UkFuelClaim:
        return claims.make_claim(UkFuelClaim(**data), by=by)

    def perform_destroy(self, instance: UkFuelClaim) -> None:
        user: Any = self.request.user
        claims.withdraw_claim(instance, by=user)


class UkStepSerializer(StrictSerializer):
    class Meta:
        model = UkStepTaken
        fields = "__all__"


class StepViewSet(ServiceViewSet):
    queryset = UkStepTaken.objects.all()
    serializer_class = UkStepSerializer
    filterset_fields = ["company", "year"]

    def make(self, by: Any, **data: Any) -> UkStepTaken:
        return steps.record_step(UkStepTaken(**data), by=by)


class UkShipSerializer(serializers.Serializer):
    imo = serializers.CharField(source="ship_year.ship.imo")
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    reported_t = tonnes("tally.reported.co2e")
    allowances_t = tonnes("tally.allowances_t")
    log_lacks = serializers.CharField(source="shortfall")


class JudgedClaimSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="claim.id")
    counted_t = serializers.DecimalField(None, 5)
    co2_t = serializers.DecimalField(None, 7)
    warnings = serializers.ListField(child=serializers.CharField())


class UkOperatorSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    emissions_t = tonnes("obligation.emitted.co2e")
    claimed_t = tonnes("obligation.claimed.co2e")
    northern_ireland_deduction_t = tonnes("obligation.deduction.co2e")
    reported_t = serializers.IntegerField(source="obligation.reported_t")
    allowances = serializers.IntegerField(source="obligation.allowances")
    cost_eur = serializers.DecimalField(None, 2, allow_null=True)
    ships = UkShipSerializer(many=True)
    claims = serializers.SerializerMethodField()

    @extend_schema_field(JudgedClaimSerializer(many=True))
    def get_claims(self, operator: OperatorYear) -> Any:
        return JudgedClaimSerializer([judged for _, judged in operator.claims], many=True).data


class UkOperatorView(views.APIView):
    """A company's UK ETS year, after its fuel claims and the Northern Ireland deduction."""

    @extend_schema(responses=UkOperatorSerializer)
    def get(self, request: Request, pk: int, year: int) -> Response:
        user: Any = request.user
        company = get_object_or_404(user.companies(), pk=pk)
        return Response(UkOperatorSerializer(current_operator_year(company, year)).data)
