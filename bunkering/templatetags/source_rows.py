from typing import Any

from django import template

from bunkering.imports.source_rows import SourceRow, source_rows

register = template.Library()


@register.filter
def source_row_for(records: list[Any], user: Any) -> SourceRow | None:
    """Of a record that comes with its parts."""
    return next(iter(source_rows(records, user).values()), None)
