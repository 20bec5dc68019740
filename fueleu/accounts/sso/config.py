"""Reads the providers from FUELEU_OIDC_<KEY>_<OPTION>. The settings import it: no models here."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

PREFIX = "FUELEU_OIDC_"
REQUIRED_OPTIONS = ("ISSUER", "CLIENT_ID", "CLIENT_SECRET", "DOMAINS")
OPTIONS = (
    *REQUIRED_OPTIONS,
    "NAME",
    "TRUST_ADDRESSES",
    "REQUIRE",
    "ADMINISTRATORS",
    "PASSWORDS",
    "SECOND_FACTOR",
)
ANY_DOMAIN = "*"
LOOPBACK = ("127.0.0.1", "::1", "localhost")
SWITCH = {"on": True, "true": True, "1": True, "off": False, "false": False, "0": False}


@dataclass(frozen=True)
class Condition:
    """A claim of the ID token, and the values of which it must have one, as in `amr=mfa,otp`."""

    claim: str
    values: frozenset[str]

    def holds_for(self, claims: Mapping[str, Any]) -> bool:
        stated = claims.get(self.claim)
        listed = stated if isinstance(stated, list) else [stated]
        texts = (str(value).lower() if isinstance(value, bool) else str(value) for value in listed)
        return stated is not None and not self.values.isdisjoint(texts)


@dataclass(frozen=True)
class Provider:
    key: str
    name: str
    issuer: str
    client_id: str
    client_secret: str
    domains: frozenset[str]
    trusts_addresses: bool
    requirement: Condition | None
    admits_administrators: bool
    allows_passwords: bool
    second_factor: Condition | None

    def __repr__(self) -> str:
        """Without the secret, because Django's debug page prints the settings."""
        return f"<Provider {self.key}>"

    def covers(self, address: str) -> bool:
        return ANY_DOMAIN in self.domains or address.rpartition("@")[2].lower() in self.domains


def is_protected(url: str) -> bool:
    """Whether no one can alter what it answers. An ID token is trusted for where it came from."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    if parts.scheme == "http":
        return parts.hostname in LOOPBACK
    return parts.scheme == "https" and bool(parts.hostname)


def providers_from(environment: Mapping[str, str]) -> dict[str, Provider]:
    """By key. A misspelt variable is refused, because it could leave a limit out."""
    options: dict[str, dict[str, str]] = defaultdict(dict)
    for variable, value in sorted(environment.items()):
        if variable.startswith(PREFIX) and value.strip():
            key, _, option = variable.removeprefix(PREFIX).partition("_")
            if not re.fullmatch("[A-Z0-9]+", key) or option not in OPTIONS:
                raise ImproperlyConfigured(
                    f"{variable} is not a setting. After {PREFIX} come a key of capitals and "
                    f"digits, an underscore, and one of {', '.join(OPTIONS)}."
                )
            options[key][option] = value.strip()
    return {key.lower(): _Options(key, values).provider() for key, values in options.items()}


@dataclass
class _Options:
    key: str
    values: dict[str, str]

    def provider(self) -> Provider:
        for option in REQUIRED_OPTIONS:
            if option not in self.values:
                raise self.fault(option, "is missing")
        if not is_protected(self.values["ISSUER"]):
            raise self.fault("ISSUER", "must be an https address")
        provider = Provider(
            key=self.key.lower(),
            name=self.values.get("NAME", self.key.capitalize()),
            issuer=self.values["ISSUER"].rstrip("/"),
            client_id=self.values["CLIENT_ID"],
            client_secret=self.values["CLIENT_SECRET"],
            domains=self.domains(),
            trusts_addresses=self.switch("TRUST_ADDRESSES", default=False),
            requirement=self.condition("REQUIRE"),
            admits_administrators=self.switch("ADMINISTRATORS", default=False),
            allows_passwords=self.switch("PASSWORDS", default=True),
            second_factor=self.condition("SECOND_FACTOR"),
        )
        if provider.trusts_addresses and ANY_DOMAIN in provider.domains:
            raise self.fault("TRUST_ADDRESSES", "needs a list of domains, not *")
        return provider

    def domains(self) -> frozenset[str]:
        domains = _listed(self.values["DOMAINS"].lower())
        if not domains or not all(re.fullmatch(r"\*|[\w-]+(\.[\w-]+)+", one) for one in domains):
            raise self.fault("DOMAINS", "must be like example.com,example.org, or * for all")
        return domains

    def switch(self, option: str, *, default: bool) -> bool:
        if option not in self.values:
            return default
        if (state := SWITCH.get(self.values[option].lower())) is None:
            raise self.fault(option, "must be on or off")
        return state

    def condition(self, option: str) -> Condition | None:
        if option not in self.values:
            return None
        claim, _, values = self.values[option].partition("=")
        if not (claim and _listed(values)):
            raise self.fault(option, "must be a claim and its values, like amr=mfa,otp")
        return Condition(claim.strip(), _listed(values))

    def fault(self, option: str, problem: str) -> ImproperlyConfigured:
        return ImproperlyConfigured(f"{PREFIX}{self.key}_{option} {problem}.")


def _listed(text: str) -> frozenset[str]:
    return frozenset(filter(None, (part.strip() for part in text.split(","))))
