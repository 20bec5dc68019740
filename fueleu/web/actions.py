"""Pages with several buttons, each of which is one call to a service."""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

Action = tuple[Callable[[], object], str]
"""What to call, and what to say when it has worked."""


def act(request: HttpRequest, actions: Mapping[str, Action]) -> HttpResponse | None:
    """Runs the action that was posted. None means: show the page, with any refusal on it."""
    if request.method != "POST":
        return None
    if (name := request.POST.get("do", "")) not in actions:
        raise BadRequest("There is no such action.")
    call, done = actions[name]
    try:
        outcome = call()
    except ValidationError as error:
        for message in error.messages:
            messages.error(request, message)
        return None
    if done:
        messages.success(request, done)
    return outcome if isinstance(outcome, HttpResponse) else redirect(request.get_full_path())


def posted(request: HttpRequest, action: str) -> tuple[Any, ...]:
    """The data to bind a form to, if its button was the one pressed."""
    return (request.POST, request.FILES) if request.POST.get("do") == action else ()


def valid(form: Any) -> Any:
    if not form.is_valid():
        raise ValidationError("Nothing was saved. Correct what is marked below.")
    return form


def chosen(request: HttpRequest, among: QuerySet[Any], name: str = "id") -> Any:
    if not (pk := request.POST.get(name, "")).isdecimal():
        raise Http404
    return get_object_or_404(among, pk=pk)
