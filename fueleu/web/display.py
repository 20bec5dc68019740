"""A record's fields as a reader sees them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.html import format_html
from django.utils.text import capfirst

from fueleu.rules.figures import plain
from fueleu.web.documents import ScopedFile
from fueleu.web.writing import BOOKKEEPING


def shown_value(instance: models.Model, field: Any) -> Any:
    """The field's value as a page shows it, or None if it is empty."""
    value = getattr(instance, field.name)
    if value in (None, "", []) or (isinstance(value, ScopedFile) and not value):
        return None
    if display := getattr(instance, f"get_{field.name}_display", None):
        return display()
    if isinstance(value, ScopedFile):
        return format_html('<a href="{}">{}</a>', value.url, value.filename)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        return plain(value)
    return value


def facts(instance: models.Model) -> Iterator[tuple[str, Any]]:
    """The label and value of each field that has a value.

    A model's `page_labels` replace the names that the API and the import templates use.
    Its `page_leads` come first, since Django puts inherited fields before a model's own.
    """
    hidden = {*BOOKKEEPING, getattr(instance, "whole_field", "")}
    labels = getattr(instance, "page_labels", {})
    fields = {field.name: field for field in instance._meta.fields}
    leads = {name: fields[name] for name in getattr(instance, "page_leads", ())}
    for field in (leads | fields).values():
        if field.name not in hidden and (value := shown_value(instance, field)) is not None:
            yield str(capfirst(labels.get(field.name, field.verbose_name))), value
