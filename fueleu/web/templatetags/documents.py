from typing import Any

from django import template
from django.db import models

from fueleu.web import display
from fueleu.web.documents import DocumentField
from fueleu.web.page_images import page_count

register = template.Library()

MOST_PAGES_SHOWN = 12


@register.filter
def facts(record: models.Model) -> list[tuple[str, Any]]:
    return list(display.facts(record))


@register.filter
def with_parts(record: Any) -> list[Any]:
    """A record and its parts, or a part and its record."""
    if whole_field := getattr(record, "whole_field", ""):
        return [record, getattr(record, whole_field)]
    return [record, *record.stored_parts()]


@register.filter
def documents_of(records: list[Any]) -> list[tuple[str, Any]]:
    """What each attached document is, with its file."""
    return [
        (str(field.verbose_name), file)
        for record in records
        for field in record._meta.fields
        if isinstance(field, DocumentField) and (file := getattr(record, field.name))
    ]


@register.inclusion_tag("admin/records/document.html")
def shown_document(label: str, file: Any) -> dict[str, Any]:
    count = page_count(file.storage, file.name)
    pages = range(1, min(count, MOST_PAGES_SHOWN) + 1)
    return {"label": label, "file": file, "count": count, "pages": pages}
