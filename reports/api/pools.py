from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import mixins, serializers

from fueleu.accounts.models import Company
from fueleu.web.api import ScopedRelatedField, ServiceViewSet, StrictSerializer, step
from reports import models
from reports.api.settling import ApprovalSerializer
from reports.statements.service import request_pool_statement
from reports.workflow import pools


class PoolMemberSerializer(serializers.ModelSerializer):
    imo = serializers.CharField(source="ship_year.ship.imo")
    name = serializers.CharField(source="ship_year.ship.name")
    company = serializers.CharField(source="ship_year.company.name")

    class Meta:
        model = models.PoolMember
        fields = ["id", "imo", "name", "company", "entering_g", "leaving_g"]


class PoolPartySerializer(serializers.ModelSerializer):
    name = serializers.CharField(source="company.name")
    confirmed_by = serializers.SerializerMethodField()

    class Meta:
        model = models.PoolParty
        fields = ["company", "name", "confirmed_by"]

    def get_confirmed_by(self, party: models.PoolParty) -> str:
        """Empty until it is confirmed. Of a partner, it is the company's name."""
        if not party.confirmed_by:
            return ""
        return party.confirmed_by if party.company in self._own_companies else party.company.name

    @cached_property
    def _own_companies(self) -> set[Company]:
        return set(self.context["request"].user.companies())


class PoolSerializer(StrictSerializer):
    members = PoolMemberSerializer(many=True, read_only=True)
    parties = PoolPartySerializer(many=True, read_only=True)

    class Meta:
        model = models.Pool
        fields = "__all__"
        read_only_fields = ["rules", "state", "version", "decided_by", "decided_at", "remarks"]


class InvitationSerializer(serializers.Serializer):
    company = serializers.CharField(help_text="Its exact name.")


class ShipsToAddSerializer(serializers.Serializer):
    ship_years = ScopedRelatedField(many=True, queryset=models.ShipYear.objects.all())


class ShipToRemoveSerializer(serializers.Serializer):
    member = serializers.IntegerField()


class AllocationSerializer(serializers.Serializer):
    leaving_g = serializers.DictField(
        child=serializers.IntegerField(min_value=-(10**14), max_value=10**14),
        required=False,
        help_text="By member id. Leave it out for the suggested allocation.",
    )


class ConfirmationSerializer(serializers.Serializer):
    company = ScopedRelatedField(queryset=Company.objects.all())
    version = serializers.IntegerField()


class PoolViewSet(mixins.DestroyModelMixin, ServiceViewSet):
    queryset = models.Pool.objects.prefetch_related(
        "parties__company", "members__ship_year__ship", "members__ship_year__company"
    )
    serializer_class = PoolSerializer
    filterset_fields = ["year", "state"]

    def make(self, by: Any, **data: Any) -> Any:
        return pools.create_pool(models.Pool(**data), by=by)

    def perform_destroy(self, instance: Any) -> None:
        user: Any = self.request.user
        pools.delete_pool(instance, by=user)

    @step(InvitationSerializer)
    def invite(self, pool: Any, by: Any, company: str) -> None:
        pools.invite(pool, company, by=by)

    @step(ShipsToAddSerializer)
    def add(self, pool: Any, by: Any, ship_years: Any) -> None:
        pools.add_ships(pool, ship_years, by=by)

    @step(ShipToRemoveSerializer)
    def remove(self, pool: Any, by: Any, member: int) -> None:
        pools.remove_ship(get_object_or_404(pool.members, pk=member), by=by)

    @step(AllocationSerializer)
    def allocate(self, pool: Any, by: Any, leaving_g: dict[str, int] | None = None) -> None:
        given = {int(key) if key.isdecimal() else 0: g for key, g in (leaving_g or {}).items()}
        pools.allocate(pool, given or None, by=by)

    @step(ConfirmationSerializer)
    def confirm(self, pool: Any, by: Any, company: Company, version: int) -> None:
        pools.confirm(pool, company, version, by=by)

    @step(ApprovalSerializer)
    def approved(self, pool: Any, by: Any, verifier: str) -> None:
        pools.record_approval(pool, verifier, by=by)

    @step()
    def statement(self, pool: Any, by: Any) -> None:
        request_pool_statement(pool)
