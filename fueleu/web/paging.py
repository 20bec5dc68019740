"""Long tables within a page. Each turns its own pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest, QueryDict
from django.utils.text import slugify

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

    @property
    def is_long(self) -> bool:
        return self.page.has_other_pages()

    @property
    def first_address(self) -> str:
        return self._to(1)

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


def page_within(request: HttpRequest | None, rows: Sequence[Any], name: str) -> PagedRows:
    """Without a request, it is all the rows."""
    size, query = (ROWS_AT_ONCE, request.GET) if request else (len(rows) or 1, QueryDict())
    key = slugify(name)
    return PagedRows(Paginator(rows, size).get_page(query.get(key)), key, query)
