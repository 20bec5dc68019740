"""API tokens: `Authorization: Bearer <token>`."""

import hashlib
import secrets
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from fueleu.accounts.models import ApiToken, User
from fueleu.accounts.second_factor.requirement import (
    carry_on_without_factor,
    factor_of,
    required_by,
)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue(token: ApiToken) -> str:
    """Saves the token and returns its secret, which is not stored and cannot be shown again."""
    secret = f"fueleu_{secrets.token_urlsafe(32)}"
    token.digest = digest(secret)
    token.save()
    return secret


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        authenticated = super().authenticate(request)
        if authenticated is None:
            return None
        user, token = authenticated
        if not token.may_write and request.method not in SAFE_METHODS:
            # A view that only computes, such as the calculator, takes a POST from any token.
            view = (request.parser_context or {}).get("view")
            if not getattr(view, "changes_nothing", False):
                raise exceptions.PermissionDenied("This token may only read.")
        return user, token

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.select_related("user").filter(user__is_active=True)
        token = tokens.filter(digest=digest(key)).first()
        if token is None:
            raise exceptions.AuthenticationFailed("The token is unknown or revoked.")
        if token.has_expired:
            raise exceptions.AuthenticationFailed(
                f"The token expired on {token.expires_at:%Y-%m-%d at %H:%M} UTC. "
                "Make a new one under API tokens.",
                code="token_expired",
            )
        token.user.confined_to = token.company_id
        name = required_by(token.user)
        if name and factor_of(token.user) is None and not carry_on_without_factor(token.user):
            raise exceptions.PermissionDenied(
                f"{name} requires a second factor. The token works once its owner has set one up."
            )
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    """Describes the tokens in the OpenAPI schema."""

    target_class = "fueleu.accounts.tokens.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
