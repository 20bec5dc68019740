"""Model fields that bring their own limits and form fields."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.functional import cached_property

from fueleu.rules.checks.ranges import Range
from fueleu.rules.parameters import LAST_YEAR

FIRST_RECORD_YEAR = 2000
WIDEST_OFFSET = timedelta(hours=14)

_AMBIGUOUS_COMMA = re.compile(r"-?[1-9]\d{0,2},\d{3}")  # 1,234
_THOUSANDS_COMMAS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")  # 1,234,567.8
_DECIMAL_COMMA = re.compile(r"-?([1-9]\d{0,2}(\.\d{3})+|\d*),\d+")  # 1.234,5 or 12,5


def positive(value: Decimal | int) -> None:
    if value <= 0:
        raise ValidationError("Must be more than zero.")


def plausible_year(value: date) -> None:
    if not FIRST_RECORD_YEAR <= value.year <= LAST_YEAR:
        raise ValidationError(f"The year must be from {FIRST_RECORD_YEAR} to {LAST_YEAR}.")


def real_time_zone(value: datetime) -> None:
    if abs(value.utcoffset() or timedelta()) > WIDEST_OFFSET:
        raise ValidationError("No time zone is more than 14 hours from UTC.")


class TypedNumberField(forms.DecimalField):
    """Takes a decimal point or a decimal comma, and asks where a comma could be either."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = re.sub(r"\s", "", value)
            if _AMBIGUOUS_COMMA.fullmatch(value):
                whole, fraction = value.replace(",", ""), value.replace(",", ".")
                raise ValidationError(f"Is this {whole} or {fraction}? Type one of those.")
            if _THOUSANDS_COMMAS.fullmatch(value):
                value = value.replace(",", "")
            elif _DECIMAL_COMMA.fullmatch(value):
                value = value.replace(".", "").replace(",", ".")
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


class QuantityField(models.DecimalField):
    """A finite quantity within a range. Fifteen digits is what SQLite keeps exactly."""

    def __init__(self, *args: Any, within: Range | None = None, **kwargs: Any) -> None:
        self.within = within or Range(Decimal(0), Decimal(10**8), "")
        kwargs.setdefault("max_digits", 15)
        kwargs.setdefault("decimal_places", 6)
        super().__init__(*args, **kwargs)

    @cached_property
    def validators(self) -> list[Any]:
        return [self._check_range, *super().validators]

    def _check_range(self, value: Decimal) -> None:
        if fault := self.within.fault(value):
            raise ValidationError(fault)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": TypedNumberField, **kwargs})


class MomentInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def format_value(self, value: Any) -> str | None:
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%dT%H:%M:%S}".removesuffix(":00")
        return super().format_value(value)


class DayInput(forms.DateInput):
    input_type = "date"


class MomentField(models.DateTimeField):
    """A date and time in UTC, entered with the browser's own picker."""

    default_validators = [plausible_year, real_time_zone]

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        # The form checks it too, or `clean` would look an impossible time up in the database.
        usual: dict[str, Any] = {"widget": MomentInput, "validators": self.default_validators}
        return super().formfield(*args, **usual | kwargs)


class DayField(models.DateField):
    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"widget": DayInput, **kwargs})


OptionalQuantity = QuantityField[Any, Decimal | None]
