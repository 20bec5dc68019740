"""What a session has to do with providers."""

from collections.abc import Callable

from allauth.account.authentication import get_authentication_records
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse

from fueleu.accounts.models import User


def provider_sign_in_time(request: HttpRequest) -> float | None:
    """When a provider opened this session, in seconds since the epoch."""
    records = get_authentication_records(request, request.user)
    return max((one["at"] for one in records if one["method"] == "socialaccount"), default=None)


class PasswordsOffMiddleware:
    """Ends a session that a password opened before passwords were turned off for its user."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        user = request.user
        if isinstance(user, User) and user.required_provider and not provider_sign_in_time(request):
            logout(request)
        return self.get_response(request)
