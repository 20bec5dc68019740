"""Answers to a request that no view takes: JSON under the API, and a page elsewhere."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core import exceptions
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from fueleu.web.characters import character_faults
from fueleu.web.chunked_bodies import LARGEST_BODY, lacks_its_length

API_PREFIX = "/api/"


def _is_for_api(request: HttpRequest) -> bool:
    return request.path_info.startswith(API_PREFIX)


def refusal(
    request: HttpRequest, reason: str, status: int = 400, page: str = "400.html"
) -> HttpResponse:
    if _is_for_api(request):
        return JsonResponse({"detail": reason}, status=status)
    # Without the request, because its host or its session may be what is wrong.
    return HttpResponse(render_to_string(page, {"reason": reason}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's own messages name its settings, so they are not passed on."""
    match exception:
        case exceptions.RequestDataTooBig():
            most_mb = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20
            reason = f"Apart from files, a request may hold {most_mb:g} MB. Send it in parts."
        case exceptions.TooManyFieldsSent():
            reason = f"A request may have {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields."
        case exceptions.TooManyFilesSent():
            reason = f"A request may have {settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files."
        case exceptions.DisallowedHost():
            reason = "This host name is not the one in FUELEU_BASE_URL."
        case _:
            reason = "The request is malformed."
    return refusal(request, reason)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if _is_for_api(request):
        return refusal(request, "The API has no such path.", HTTPStatus.NOT_FOUND)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if _is_for_api(request):
        reason = "Something went wrong. The server's log has the details."
        return refusal(request, reason, HTTPStatus.INTERNAL_SERVER_ERROR)
    return defaults.server_error(request)


class BadInputMiddleware:
    """Refuses a body that cannot be read, and control characters in an address or a form.

    Django itself strips them from the names of uploaded files.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if lacks_its_length(request.META):
            reason = "The chunked body is broken or too large. Send it with a Content-Length."
            return refusal(request, reason, HTTPStatus.LENGTH_REQUIRED)
        # Waitress has this limit, and gunicorn has none.
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and int(length) > LARGEST_BODY:
            reason = f"A request may hold {LARGEST_BODY / 2**30:g} GB. Send it in parts."
            return refusal(request, reason, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        given: list[tuple[str, Any]] = [
            ("The address", request.path),
            ("The session's cookie", request.COOKIES.get(settings.SESSION_COOKIE_NAME)),
            *request.GET.lists(),
        ]
        return self._refusal_of(request, given) or self.get_response(request)

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        """The API's bodies are left to its parsers."""
        return None if _is_for_api(request) else self._refusal_of(request, [*request.POST.lists()])

    def _refusal_of(
        self, request: HttpRequest, given: list[tuple[str, Any]]
    ) -> HttpResponse | None:
        for name, fault in character_faults(given):
            return refusal(request, f"{name}: {fault}")
        return None
