"""Many records in one request: all or nothing, and safe to send again."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError as ModelError
from django.db import transaction
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response

from fueleu.web.models import Receipt
from fueleu.web.parsers import JsonParser
from fueleu.web.records import lock_for_writing

KEY_HEADER = "Idempotency-Key"
MOST_RECORDS = 1000
KEY_PARAMETER = OpenApiParameter(
    KEY_HEADER, location="header", required=True, description="New for each write."
)


class KeyReused(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT
    default_detail = f"This {KEY_HEADER} was used for a different request."


def records_named(items: list[dict[str, Any]], key: str, field: Any) -> Iterator[Any]:
    """A wrong id is passed over here, and reported when its item is written."""
    for value in {item[key] for item in items if isinstance(item.get(key), int | str)}:
        with suppress(serializers.ValidationError):
            if not field.read_only and (record := field.run_validation(value)):
                yield record


class BulkWriteMixin(viewsets.GenericViewSet):
    @extend_schema(parameters=[KEY_PARAMETER])
    @action(
        detail=False,
        methods=["post"],
        parser_classes=[JsonParser],
        pagination_class=None,
        filter_backends=[],
    )
    @transaction.atomic
    def bulk(self, request: Any) -> Response:
        """Adds each record of a list, or changes it if it has an id. A retry changes nothing."""
        key, items = request.headers.get(KEY_HEADER, ""), request.data
        if not (0 < len(key) <= 200 and key.isprintable()):
            raise exceptions.ParseError(f"Send an {KEY_HEADER} header of up to 200 characters.")
        if not isinstance(items, list) or len(items) > MOST_RECORDS:
            raise exceptions.ParseError(f"Send a list of at most {MOST_RECORDS} records.")
        request_text = json.dumps([request.path, request.user.confined_to, items], sort_keys=True)
        digest = hashlib.sha256(request_text.encode()).hexdigest()
        # A second request with this key waits here until the first has ended.
        receipt, is_new = Receipt.objects.get_or_create(
            user=request.user, key=key, defaults={"request_digest": digest}
        )
        if receipt.request_digest != digest:
            raise KeyReused
        if is_new:
            receipt.answer = self._write_all(items)
            receipt.save()
        return Response(receipt.answer)

    def _write_all(self, items: list[Any]) -> list[Any]:
        self._lock_all([item for item in items if isinstance(item, dict)])
        written, errors = [], {}
        for index, item in enumerate(items):
            try:
                with transaction.atomic():
                    written.append(self._write(item))
            except (ModelError, serializers.ValidationError) as error:
                errors[str(index)] = serializers.as_serializer_error(error)
        if errors:
            raise serializers.ValidationError(errors)
        return written

    def _lock_all(self, items: list[dict[str, Any]]) -> None:
        """Item by item, the locks would be taken in the client's order."""
        serializer: Any = self.get_serializer()
        records, fields = self.get_queryset(), serializer.fields
        parents = [
            parent
            for name in fields.keys() & {records.model.parent_field, "ship"}
            for parent in records_named(items, name, fields[name])
        ]
        own_id = serializers.PrimaryKeyRelatedField(queryset=records)
        lock_for_writing(list(records_named(items, "id", own_id)), *parents)

    def _write(self, item: Any) -> Any:
        stored = None
        if isinstance(item, dict) and "id" in item:
            stored = (
                self.get_queryset().filter(pk=item["id"]).first()
                if isinstance(item["id"], int)
                else None
            )
            if stored is None:
                raise serializers.ValidationError({"id": ["This record does not exist."]})
        serializer = self.get_serializer(stored, data=item, partial=stored is not None)
        serializer.is_valid(raise_exception=True)
        serializer.save()
        return serializer.data
