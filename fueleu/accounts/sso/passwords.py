"""allauth's pages for passwords, where a provider may have taken their place."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from allauth.account.views import LoginView
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect


class SignIn(LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {"providers": settings.OIDC_PROVIDERS.values()}


def unless_passwords_are_off(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        user: Any = request.user
        if provider := user.required_provider:
            messages.info(request, f"You sign in with {provider.name}, and have no password here.")
            return redirect("home")
        return view(request)

    return guarded
