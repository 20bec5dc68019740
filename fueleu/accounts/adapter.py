import time
from typing import Any

from allauth.account import app_settings
from allauth.account.adapter import DefaultAccountAdapter
from django.contrib.sites.shortcuts import get_current_site
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import reverse

from fueleu.accounts.models import User
from fueleu.accounts.sso.session import provider_sign_in_time
from fueleu.web.mail import notify, post_mail


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        """Managers and administrators add people; no one signs up."""
        return False

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Leaves it to a worker, so a failing mail server does not show which addresses exist."""
        site = {"request": self.request, "current_site": get_current_site(self.request)}
        message = self.render_mail(template_prefix, email, site | {"email": email} | context)
        post_mail(email, message.subject, message.body)

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        """Where passwords are off, a right one, a wrong one and an unknown address fare alike."""
        user: User | None = super().authenticate(request, **credentials)
        claimed = user or User(email=credentials.get("email", ""))
        if provider := claimed.required_provider:
            raise ValidationError(f"This address signs in with {provider.name}, not a password.")
        return user

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        if provider := user.required_provider:
            text = f"Your account has no password to reset. Sign in with {provider.name}:"
            notify([email], "How to sign in", text, reverse("account_login"))
        else:
            super().send_password_reset_mail(user, email, context)

    def get_reauthentication_methods(self, user: Any) -> list[dict[str, str]]:
        """allauth knows only passwords and codes, and a provider's user may have neither."""
        methods: list[dict[str, str]] = super().get_reauthentication_methods(user)
        if not (user.is_authenticated and user.providers):
            return methods
        if user.required_provider:
            methods = [method for method in methods if method["id"] != "reauthenticate"]
        url = reverse("sso-confirm")
        return [*methods, {"id": "provider", "description": "Use single sign-on", "url": url}]

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        signed_in_at = provider_sign_in_time(self.request)
        if signed_in_at and time.time() - signed_in_at < app_settings.REAUTHENTICATION_TIMEOUT:
            return False
        return super().is_reauthentication_required(**kwargs)
