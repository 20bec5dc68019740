"""API tokens: `Authorization: Bearer <token>`."""

import hashlib
import secrets
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from fueleu.accounts.models import ApiToken, User


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue(token: ApiToken) -> str:
    secret = f"fueleu_{secrets.token_urlsafe(32)}"
    token.digest = digest(secret)
    token.save()
    return secret


class TokenAuthentication(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        found = super().authenticate(request)
        if found and not found[1].may_write and request.method not in SAFE_METHODS:
            view = (request.parser_context or {}).get("view")
            if not getattr(view, "changes_nothing", False):
                raise exceptions.PermissionDenied("This token may only read.")
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.select_related("user").filter(user__is_active=True)
        token = tokens.filter(digest=digest(key)).first()
        if token is None:
            raise exceptions.AuthenticationFailed("The token is unknown or revoked.")
        token.user.confined_to = token.company_id
        return token.user, token


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "fueleu.accounts.tokens.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
