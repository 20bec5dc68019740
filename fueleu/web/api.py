"""The base of every endpoint. Serializers parse; the models and `save_record` validate."""

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import wraps
from typing import Any, ClassVar

from django.core.exceptions import NON_FIELD_ERRORS
from django.core.exceptions import ValidationError as ModelError
from django.db.models import Model, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, views, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.settings import api_settings

from fueleu.web.bulk_api import BulkWriteMixin
from fueleu.web.fields import MomentField, real_time_zone
from fueleu.web.records import Part, Record
from fueleu.web.scoping import within_scope
from fueleu.web.writing import delete_record, save_record


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    """Turns Django's ValidationError, which the models raise, into a 400 response."""
    if isinstance(error, ModelError):
        detail = serializers.as_serializer_error(error)
        if NON_FIELD_ERRORS in detail:
            detail[api_settings.NON_FIELD_ERRORS_KEY] = detail.pop(NON_FIELD_ERRORS)
        error = serializers.ValidationError(detail)
    return views.exception_handler(error, context)


class ScopedRelatedField(serializers.PrimaryKeyRelatedField):
    """Accepts only the ids of records that the user may see."""

    def get_queryset(self) -> QuerySet[Any]:
        choices: Any = super().get_queryset()
        return within_scope(choices, self.context["request"].user)


class MomentSerializerField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        """The offset is checked here, because validators see the time only in UTC."""
        real_time_zone(value)
        return super().enforce_timezone(value)


class StrictSerializer(serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        MomentField: MomentSerializerField,
    }
    serializer_related_field = ScopedRelatedField

    def to_internal_value(self, data: Any) -> Any:
        """A misspelt key would otherwise be dropped in silence."""
        if isinstance(data, Mapping) and (unknown := set(data) - set(self.fields)):
            raise serializers.ValidationError({key: ["Unknown field."] for key in sorted(unknown)})
        return super().to_internal_value(data)

    def get_validators(self) -> list[Any]:
        """None: the models check uniqueness, with clearer messages."""
        return []

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, extra_kwargs: Any) -> Any:
        """Keeps DRF from making a field required just because a unique constraint names it."""
        return extra_kwargs, {}


# One line of a record, such as a fuel line of a log entry.
class PartSerializer(StrictSerializer):
    id = serializers.IntegerField(required=False, help_text="Names a stored line to keep.")


class RecordSerializer(StrictSerializer):
    parts_key: ClassVar[str | None] = None
    """The JSON key of the record's lines, such as "fuel_lines"."""

    version = serializers.IntegerField(
        required=False,
        help_text="If given, the write is refused when the record has changed.",
    )

    def create(self, validated_data: dict[str, Any]) -> Record:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Record, validated_data: dict[str, Any]) -> Record:
        lines = validated_data.pop(self.parts_key or "", None)
        for name, value in validated_data.items():
            setattr(instance, name, value)
        parts = None if lines is None else self._parts(instance, lines)
        return save_record(instance, by=self.context["request"].user, parts=parts)

    def _parts(self, record: Record, lines: list[dict[str, Any]]) -> list[Part]:
        """The record's new lines. A line with an `id` updates that stored line."""
        model: Any = record.part_model()
        stored = {part.pk: part for part in record.stored_parts()}
        parts = []
        for line in lines:
            if "id" in line and line["id"] not in stored:
                message = f"This record has no line {line['id']}, or it is named twice."
                raise serializers.ValidationError({str(self.parts_key): [message]})
            part = stored.pop(line["id"]) if "id" in line else model()
            for name, value in line.items():
                setattr(part, name, value)
            parts.append(part)
        return parts


def serializer_for(model: type[Model], base: type[Any] = RecordSerializer) -> type[Any]:
    """A serializer of every field, for a model that needs nothing more."""
    meta = type("Meta", (), {"model": model, "fields": "__all__"})
    return type(f"{model.__name__}Serializer", (base,), {"Meta": meta})


class ScopedViewSet(viewsets.GenericViewSet):
    lookup_value_regex = "[0-9]+"

    def get_queryset(self) -> QuerySet[Any]:
        return within_scope(super().get_queryset(), self.request.user)


class ReadOnlyViewSet(ScopedViewSet, viewsets.ReadOnlyModelViewSet):
    pass


class ServiceViewSet(mixins.CreateModelMixin, ReadOnlyViewSet):
    """For what only a service may create, such as a submission."""

    def make(self, by: Any, **data: Any) -> Any:
        """Calls the service with the request's validated data, and returns the new record."""
        raise NotImplementedError

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.make(self.request.user, **serializer.validated_data)


def step(body: type[serializers.Serializer] | None = None) -> Callable[[Callable[..., None]], Any]:
    """Makes a POST action of `method(record, by, **body)`. It answers with the record."""

    def decorate(method: Callable[..., None]) -> Any:
        @wraps(method)
        def view(self: Any, request: Any, pk: str) -> Response:
            record = self.get_object()
            body_serializer = (body or serializers.Serializer)(
                data=request.data, context={"request": request}
            )
            body_serializer.is_valid(raise_exception=True)
            method(self, record, request.user, **body_serializer.validated_data)
            return Response(self.get_serializer(self.get_object()).data)

        return extend_schema(request=body)(action(detail=True, methods=["post"])(view))

    return decorate


class RecordViewSet(BulkWriteMixin, ScopedViewSet, viewsets.ModelViewSet):
    def perform_destroy(self, instance: Record) -> None:
        delete_record(instance, by=self.request.user)
