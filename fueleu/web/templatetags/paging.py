"""Long tables within a page. Each turns its own pages, and a PDF gets all of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import template
from django.core.paginator import Page, Paginator
from django.http import QueryDict
from django.utils.text import slugify

register = template.Library()

ROWS_AT_ONCE = 20


@dataclass(frozen=True)
class PagedRows:
    page: Page[Any]
    key: str
    """The query's parameter for its page, and the id of the element that its links return to."""
    query: QueryDict

    def __iter__(self) -> Iterator[Any]:
        return iter(self.page)

    @property
    def is_asked_for(self) -> bool:
        return self.key in self.query

    @cached_property
    def links(self) -> list[tuple[int | str, str]]:
        """Each page's number with its address. The current page and an ellipsis have none."""
        paginator, current = self.page.paginator, self.page.number
        numbers = paginator.get_elided_page_range(current, on_each_side=2, on_ends=1)
        return [
            (one, "" if one in (current, paginator.ELLIPSIS) else self._to(one)) for one in numbers
        ]

    def _to(self, number: int | str) -> str:
        query = self.query.copy()
        query[self.key] = str(number)
        return f"?{query.urlencode()}#{self.key}"


@register.simple_tag(takes_context=True)
def paged(context: template.Context, rows: Sequence[Any], *name: str) -> PagedRows:
    """Loop over the result, and then include "paged.html" with it as `rows`."""
    request = None if context.get("in_pdf") else context.get("request")
    size, query = (ROWS_AT_ONCE, request.GET) if request else (len(rows) or 1, QueryDict())
    key = slugify(" ".join(name))
    return PagedRows(Paginator(rows, size).get_page(query.get(key)), key, query)
