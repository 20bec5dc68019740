from typing import Any

from rest_framework import serializers

from fueleu.rules.findings import RuleError
from fueleu.web.api import ServiceViewSet, StrictSerializer, step
from reports.models import Plan
from reports.planning import service
from reports.planning.plan_json import plan_json, prices_from
from reports.planning.prices import Prices


class PlanSerializer(StrictSerializer):
    prices = serializers.DictField(source="prices_json", default=dict)
    result = serializers.SerializerMethodField(help_text="Null until the worker has finished.")
    is_outdated = serializers.SerializerMethodField()

    class Meta:
        model = Plan
        exclude = ["prices_json", "settlement_json", "basis"]
        read_only_fields = ["requested_by", "drafted_at", "pool"]

    def validate_prices(self, given: dict[str, Any]) -> Prices:
        try:
            return prices_from(given)
        except RuleError as error:
            raise serializers.ValidationError(str(error)) from error

    def get_result(self, plan: Plan) -> dict[str, Any] | None:
        return plan_json(plan.settlement) if plan.settlement else None

    def get_is_outdated(self, plan: Plan) -> bool:
        return service.is_outdated(plan)


class DraftSerializer(serializers.Serializer):
    outside_pool = serializers.CharField(
        required=False, max_length=200, help_text="Drafts trades with this pool instead of a pool."
    )


class PlanViewSet(ServiceViewSet):
    queryset = Plan.objects.select_related("company")
    serializer_class = PlanSerializer
    filterset_fields = ["company", "year"]

    def make(self, by: Any, **data: Any) -> Any:
        return service.request_plan(data["company"], data["year"], data["prices_json"], by=by)

    @step(DraftSerializer)
    def draft(self, plan: Any, by: Any, outside_pool: str = "") -> None:
        service.draft(plan, by=by, outside_pool=outside_pool)
