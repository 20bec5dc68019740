from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django_filters import IsoDateTimeFilter, NumberFilter
from django_filters.rest_framework import DjangoFilterBackend, FilterSet

from fueleu.web.fields import real_time_zone


def _within_the_calendar(value: datetime) -> None:
    try:
        value.astimezone(UTC)
    except OverflowError as error:
        raise ValidationError("In UTC, this is outside the years 1 to 9999.") from error


class IdFilterSet(FilterSet):
    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> tuple[Any, dict[str, Any]]:
        """A relation is filtered by bare id, so an error never shows that another's id exists."""
        if isinstance(field, models.ForeignKey):
            return NumberFilter, {}
        if isinstance(field, models.DateTimeField):
            return IsoDateTimeFilter, {"validators": [real_time_zone, _within_the_calendar]}
        return super().filter_for_lookup(field, lookup_type)


class IdFilterBackend(DjangoFilterBackend):
    filterset_base = IdFilterSet
