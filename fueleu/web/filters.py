from typing import Any

from django.db import models
from django_filters import NumberFilter
from django_filters.rest_framework import DjangoFilterBackend, FilterSet


class IdFilterSet(FilterSet):
    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> tuple[Any, dict[str, Any]]:
        """A relation is filtered by bare id, so an error never shows that another's id exists."""
        if isinstance(field, models.ForeignKey):
            return NumberFilter, {}
        return super().filter_for_lookup(field, lookup_type)


class IdFilterBackend(DjangoFilterBackend):
    filterset_base = IdFilterSet
