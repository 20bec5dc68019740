from typing import Any

from drf_spectacular.openapi import AutoSchema


class Schema(AutoSchema):
    """A bulk write takes and gives a list of its endpoint's own records."""

    def get_request_serializer(self) -> Any:
        return self._listed_if_bulk(super().get_request_serializer())

    def get_response_serializers(self) -> Any:
        return self._listed_if_bulk(super().get_response_serializers())

    def _listed_if_bulk(self, serializer: Any) -> Any:
        is_bulk = getattr(self.view, "action", "") == "bulk"
        return type(serializer)(many=True) if is_bulk else serializer
