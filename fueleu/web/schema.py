from typing import Any

from drf_spectacular.openapi import AutoSchema

REFUSAL = {
    "description": "Refused: `detail` says why, or each field has its messages.",
    "content": {"application/json": {"schema": {"type": "object"}}},
}


class Schema(AutoSchema):
    """Any request can be refused. A bulk write takes and gives a list of its own records."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            operation["responses"]["4XX"] = REFUSAL
        return operation

    def get_request_serializer(self) -> Any:
        return self._listed_if_bulk(super().get_request_serializer())

    def get_response_serializers(self) -> Any:
        return self._listed_if_bulk(super().get_response_serializers())

    def _listed_if_bulk(self, serializer: Any) -> Any:
        is_bulk = getattr(self.view, "action", "") == "bulk"
        return type(serializer)(many=True) if is_bulk else serializer
