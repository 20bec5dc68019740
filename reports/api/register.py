"""The verifier's register, as the company reads and answers it."""

from typing import Any

from rest_framework import serializers

from fueleu.web.api import ReadOnlyViewSet, StrictSerializer, step
from reports import models
from reports.api.settling import AnswerSerializer, written_by_service
from reports.verification import register


class RegisterAnswerSerializer(StrictSerializer):
    Meta = written_by_service(models.RegisterAnswer, hidden=("entry",))


class RegisterEntrySerializer(StrictSerializer):
    is_material = serializers.BooleanField(read_only=True)
    in_words = serializers.CharField(read_only=True)
    answers = RegisterAnswerSerializer(many=True, read_only=True)

    Meta = written_by_service(models.RegisterEntry)
    Meta.fields += ["is_material", "in_words", "answers"]


class RegisterEntryViewSet(ReadOnlyViewSet):
    queryset = register.ready_to_show(models.RegisterEntry.objects.all())
    serializer_class = RegisterEntrySerializer
    filterset_fields = ["ship", "ship_year", "plan_version", "kind", "state"]

    @step(AnswerSerializer)
    def answer(self, entry: Any, by: Any, text: str, document: Any = None) -> None:
        register.answer(entry, text, by=by, document=document)
