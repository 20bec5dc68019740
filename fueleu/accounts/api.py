from typing import Any

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from fueleu.accounts.models import Company, Membership, TrailEntry, Verifier
from fueleu.accounts.services import add_member
from fueleu.web.api import ReadOnlyViewSet, RecordSerializer, RecordViewSet


class CompanySerializer(RecordSerializer):
    class Meta:
        model = Company
        fields = "__all__"


class CompanyViewSet(RecordViewSet):
    queryset = Company.objects.all()
    serializer_class = CompanySerializer
    filterset_fields = ["name"]


class MemberSerializer(RecordSerializer):
    email = serializers.EmailField(source="user.email", max_length=254)

    class Meta:
        model = Membership
        fields = ["id", "version", "company", "email", "role"]

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Membership:
        email = validated_data.pop("user", {}).get("email") or instance.user.email
        if instance.pk and email.lower() != instance.user.email:
            raise serializers.ValidationError({"email": ["This cannot be changed."]})
        for name, value in validated_data.items():
            setattr(instance, name, value)
        return add_member(instance, email, by=self.context["request"].user)


class MemberViewSet(RecordViewSet):
    queryset = Membership.objects.select_related("user")
    serializer_class = MemberSerializer
    filterset_fields = ["company", "role"]


class VerifierSerializer(serializers.ModelSerializer):
    class Meta:
        model = Verifier
        exclude = ["invited_by", "requires_second_factor"]


class VerifierViewSet(ReadOnlyViewSet):
    queryset = Verifier.objects.all()
    serializer_class = VerifierSerializer


class TrailSerializer(serializers.ModelSerializer):
    class Meta:
        model = TrailEntry
        fields = "__all__"


class TrailViewSet(ReadOnlyViewSet):
    queryset = TrailEntry.objects.all()
    serializer_class = TrailSerializer
    filterset_fields = ["company", "ship_id", "kind", "record_id"]


router = SimpleRouter()
router.register("companies", CompanyViewSet)
router.register("members", MemberViewSet)
router.register("verifiers", VerifierViewSet)
router.register("trail", TrailViewSet)
