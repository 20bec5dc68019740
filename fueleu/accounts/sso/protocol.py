"""allauth's OpenID Connect client, held to the configured issuer."""

import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypedDict

from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings

from fueleu.accounts.sso.config import Provider, is_protected

ENDPOINTS = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
ADDRESS_CLAIMS = {"email", "email_verified"}


class Identity(TypedDict):
    """What is kept of a sign-in, as the link's `extra_data`. Other claims are not stored."""

    issuer: str
    address: str
    is_verified: bool
    meets_requirement: bool
    second_factor: bool


def identity_in(claims: Mapping[str, Any], provider: Provider) -> Identity:
    address = claims.get("email")
    # Lower-casing turns some other letters, such as the Kelvin sign, into ASCII ones.
    is_plain = isinstance(address, str) and address.isascii() and address.isprintable()
    verified = claims.get("email_verified", provider.trusts_addresses)
    return Identity(
        issuer=provider.issuer,
        address=str(address).lower() if is_plain else "",
        is_verified=str(verified).lower() == "true",
        meets_requirement=not provider.requirement or provider.requirement.holds_for(claims),
        second_factor=bool(provider.second_factor and provider.second_factor.holds_for(claims)),
    )


class Endpoints(OpenIDConnectOAuth2Adapter):
    @cached_property
    def openid_config(self) -> dict[str, Any]:
        try:
            config: dict[str, Any] = super().openid_config
            issuer, urls = str(config["issuer"]), [str(config[name]) for name in ENDPOINTS]
        except (AttributeError, KeyError) as error:
            raise OAuth2Error(f"Its discovery document is incomplete: {error}") from error
        if issuer.rstrip("/") != settings.OIDC_PROVIDERS[self.provider_id].issuer:
            raise OAuth2Error(f"It names another issuer, {issuer}")
        if not all(map(is_protected, urls)):
            raise OAuth2Error("Its endpoints are not all https")
        return config

    def complete_login(self, request: Any, app: Any, token: Any, **kwargs: Any) -> Any:
        if not kwargs["response"].get("id_token"):
            raise OAuth2Error("It sent no ID token")
        return super().complete_login(request, app, token, **kwargs)


class Client(OpenIDConnectProvider):
    oauth2_adapter_class = Endpoints

    @property
    def config(self) -> Provider:
        return settings.OIDC_PROVIDERS[self.sub_id]

    def extract_uid(self, data: dict[str, Any]) -> str:
        """A subject is unique only with its issuer, and together they can outgrow the column."""
        if not (subject := data["id_token"].get("sub")):
            raise OAuth2Error("Its ID token names no subject")
        return hashlib.sha256(f"{self.config.issuer} {subject}".encode()).hexdigest()

    def extract_extra_data(self, data: dict[str, Any]) -> Identity:
        """Many providers give the address only as user info. All else is the ID token's."""
        claims, info = data["id_token"], data["userinfo"]
        if not isinstance(info, dict) or info.get("sub") != claims["sub"]:
            raise OAuth2Error("Its user info is not of the ID token's subject")
        if "email" in info and not claims.keys() >= ADDRESS_CLAIMS:
            claims = claims | {name: info[name] for name in ADDRESS_CLAIMS & info.keys()}
        return identity_in(claims, self.config)

    def extract_common_fields(self, data: dict[str, Any]) -> dict[str, Any]:
        """Nothing, because a provider never makes or changes an account."""
        return {}

    def extract_email_addresses(self, data: dict[str, Any]) -> list[Any]:
        return []

    def serialize(self) -> dict[str, str]:
        """allauth would find it again by its client id, which two providers can share."""
        return {"id": self.sub_id}
