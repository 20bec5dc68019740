"""Fields for IMO numbers, flags and ports."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from stdnum import imo

from ships.ports import CODE, country_names, port_label, resolve_port, validate_locode


def bare_imo(text: str) -> str:
    """ "IMO 9715490" and "9715490" are the same number."""
    return re.sub(r"^imo(no\.?)?:?", "", "".join(text.split()), flags=re.IGNORECASE)


def validate_imo(number: str) -> None:
    if not re.fullmatch("[0-9]{7}", number) or not int(number):
        raise ValidationError(f'"{number}" is not an IMO number, which has seven digits.')
    if not imo.is_valid(number):
        raise ValidationError(f"{number} fails the IMO check digit. Look for a typing mistake.")


def flag_choices() -> list[tuple[str, str]]:
    return sorted(country_names().items(), key=lambda country: country[1])


class ImoFormField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.update(max_length=None)
        super().__init__(**kwargs)

    def to_python(self, value: Any) -> str:
        return bare_imo(super().to_python(value) or "")


class ImoField(models.CharField):
    default_validators = [validate_imo]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.update(max_length=7)
        super().__init__(*args, **kwargs)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": ImoFormField, **kwargs})


class PortInput(forms.TextInput):
    template_name = "ships/widgets/port.html"

    class Media:
        js = ["ports.js"]


class _Typed(str):
    """What the user typed, as against a stored code."""


class PortFormField(forms.CharField):
    stored: Any = None

    def __init__(self, **kwargs: Any) -> None:
        kwargs.update(max_length=200, widget=PortInput)
        super().__init__(**kwargs)

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        # Each form has its own copy of the field.
        self.stored = form.get_initial_for_field(self, field_name)
        return super().get_bound_field(form, field_name)

    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        # A stored code stands, even one that reads like a name.
        if text and text == self.stored and re.fullmatch(CODE, text):
            return text
        return resolve_port(text[:200]) if text else ""

    def bound_data(self, data: Any, initial: Any) -> Any:
        return _Typed(data) if data and not self.disabled else super().bound_data(data, initial)

    def prepare_value(self, value: Any) -> Any:
        # To label a refused "FJELL" as the code would answer the question for the user.
        if isinstance(value, _Typed):
            return value
        return port_label(value) if value and value.isalnum() else value


class PortField(models.CharField):
    """A UN/LOCODE. It need not be in the port list, which lags behind what ships report."""

    default_validators = [validate_locode]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.update(max_length=5)
        super().__init__(*args, **kwargs)

    def contribute_to_class(self, cls: Any, name: str, private_only: bool = False) -> None:
        super().contribute_to_class(cls, name, private_only)
        setattr(cls, f"get_{name}_display", lambda record: port_label(getattr(record, name)))

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": PortFormField, **kwargs})
