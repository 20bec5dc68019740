"""Pages that update themselves. The browser polls, and gets a 204 while nothing has changed."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

SEEN_HEADER = "X-Seen"


def render_live(
    request: HttpRequest, template: str, state: object, context: Callable[[], dict[str, Any]]
) -> HttpResponse:
    """Renders the page, unless the browser has already seen this `state`.

    `state` must be cheap to compute and must change whenever the page would. `context` is called
    only when the page is rendered, so it may be costly.
    """
    token = hashlib.sha256(repr(state).encode()).hexdigest()[:16]
    if request.headers.get(SEEN_HEADER) == token:
        response = HttpResponse(status=204)
    else:
        response = render(request, template, context() | {"live_token": token})
    add_never_cache_headers(response)
    return response
