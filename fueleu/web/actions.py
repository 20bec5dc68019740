"""Pages with several buttons, each of which is one call to a service."""

from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fueleu.web.kept_uploads import Uploads, forget_used_uploads

Action = tuple[Callable[[], object], str]
"""What to call, and what to say when it has worked."""


def act(request: HttpRequest, actions: Mapping[str, Action]) -> HttpResponse | None:
    """Runs the action whose name the pressed button posted as `do`.

    Returns None when the view should render its page: on a GET, or after a refusal, which is
    then among the messages.
    """
    if request.method != "POST":
        return None
    if (name := request.POST.get("do", "")) not in actions:
        raise BadRequest("There is no such action.")
    call, success_message = actions[name]
    try:
        outcome = call()
    except ValidationError as error:
        for message in error.messages:
            messages.error(request, message)
        return None
    forget_used_uploads(request)
    if success_message:
        messages.success(request, success_message)
    return outcome if isinstance(outcome, HttpResponse) else redirect(request.get_full_path())


def posted(request: HttpRequest, action: str) -> tuple[Any, ...]:
    """A form's arguments: the POST if this action's button was pressed, or else none."""
    return (request.POST, Uploads(request)) if request.POST.get("do") == action else ()


def valid(form: Any) -> Any:
    """Returns the form, or raises the refusal that `act` shows."""
    if not form.is_valid():
        raise ValidationError("Nothing was saved. Correct what is marked below.")
    return form


def chosen(request: HttpRequest, among: QuerySet[Any], name: str = "id") -> Any:
    """The record whose id was posted. An id outside `among` is a 404."""
    if not (pk := request.POST.get(name, "")).isdecimal():
        raise Http404
    return get_object_or_404(among, pk=pk)
