from collections.abc import Sequence
from typing import Any

from django import template

from fueleu.web.paging import PagedRows, page_within

register = template.Library()


@register.simple_tag(takes_context=True)
def paged(context: template.Context, rows: Sequence[Any], *name: str) -> PagedRows:
    """Loop over the result, and include "paged.html" with it as `rows`. A PDF gets every row."""
    request = None if context.get("in_pdf") else context.get("request")
    return page_within(request, rows, " ".join(name))
