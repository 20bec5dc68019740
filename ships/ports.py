"""Finds the port that a person or a file means."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from django.core.exceptions import ValidationError
from django.db.models import Q

from fueleu.rules.territories import zone_of
from fueleu.rules.vocabulary import Zone
from ships.countries import country_named, country_names
from ships.directory import Port
from ships.text import searchable

CODE = "[A-Z]{2}[A-Z0-9]{3}"
MOST_CANDIDATES = 400


class UnclearPort(ValidationError):
    """Text that settles no port. `candidates` holds the UN/LOCODEs it may mean, best first."""

    def __init__(self, message: str, candidates: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.candidates = list(candidates)


def assumption_about(code: str) -> str:
    if len(code) <= 2 or Port.objects.filter(locode=code).exists():
        return ""
    return (
        f"{code} is not in the port list, so it is taken as a port in {country_names()[code[:2]]}."
    )


@cache
def port_facts() -> dict[str, dict[str, str]]:
    return tomllib.loads((files("ships") / "data" / "ports.toml").read_text("utf-8"))


def validate_locode(code: str) -> None:
    """A bare country code stands for an unknown port in that country, as OVD allows."""
    if not re.fullmatch(f"{CODE}|[A-Z]{{2}}", code) or code[:2] not in country_names():
        raise ValidationError(f'"{code}" is not a UN/LOCODE. One looks like NLRTM.')


def search_ports(text: str, limit: int = 12) -> list[Port]:
    """Best match first, and among equals the Union's ports first."""
    key, code = searchable(text), text.replace(" ", "").upper()
    if len(key) < 2:
        return []
    matches = Q(names__contains=f"|{key}") | Q(names__contains=f" {key}")
    found = Port.objects.filter(matches | Q(locode__startswith=code))[:MOST_CANDIDATES]

    def rank(port: Port) -> tuple[bool, bool, bool, bool, str]:
        elsewhere = zone_of(port.locode) is Zone.THIRD_COUNTRY
        starts, exact = f"|{key}" in port.names, f"|{key}|" in port.names
        return port.locode != code, not exact, not starts, elsewhere, port.name

    return sorted(found, key=rank)[:limit]


def resolve_port(text: str) -> str:
    """The code for "NLRTM", "nl rtm", "Rotterdam", "Rotterdam (NLRTM)" or "Rotterdam - NLRTM"."""
    text = " ".join(text.split())
    spelled_out = re.fullmatch(rf".+(?:\(({CODE})\)| - ({CODE}))|({CODE}) - .+", text)
    if spelled_out:
        code = next(filter(None, spelled_out.groups()))
        if code[:2] in country_names():
            return code
    code = re.sub(r"^(\w\w) (\w{3})$", r"\1\2", text).upper()
    if len(code) == 2 and code in country_names():
        return code
    listed = Port.objects.filter(locode=code).first()
    if listed and text.isupper():
        return listed.locode

    if well_known := port_facts()["taken_as"].get(searchable(text)):
        return well_known
    named = _named(text)
    if listed and listed not in named:
        named.append(listed)
    named = _without_twins(named, text)
    if len(named) == 1:
        return named[0].locode
    if named:
        raise UnclearPort(
            f'"{text}" could be {_either(named)}. Give its code.', [p.locode for p in named]
        )
    if text.isupper() and re.fullmatch(CODE, code) and code[:2] in country_names():
        return code
    near = search_ports(text)
    hint = f"Did you mean {_either(near)}?" if near else "Give its UN/LOCODE, such as NLRTM."
    raise UnclearPort(f'There is no port "{text}". {hint}', [p.locode for p in near])


def _named(text: str) -> list[Port]:
    """ "Cartagena, Spain" and "Cartagena (ES)" name the country too."""
    key = searchable(text)
    found = [port for port in search_ports(text, MOST_CANDIDATES) if f"|{key}|" in port.names]
    if not found and (parts := re.fullmatch(r"(.+?) ?[,(/] ?([^,(/)]+)\)?", text)):
        return [port for port in _named(parts[1]) if port.locode[:2] == country_named(parts[2])]
    return found


def _without_twins(named: list[Port], text: str) -> list[Port]:
    """Within one country a port comes before its terminals. Abroad, its codes all count alike."""
    if len({(port.locode[:2], zone_of(port.locode)) for port in named}) != 1:
        return named
    own = [port for port in named if searchable(port.name) == searchable(text)]
    return own[:1] if own and zone_of(own[0].locode) is Zone.THIRD_COUNTRY else own or named


def _either(ports: list[Port]) -> str:
    return " or ".join(f"{port} in {country_names().get(port.locode[:2])}" for port in ports[:6])


def port_label(code: str) -> str:
    return str(Port.objects.filter(locode=code).first() or code)
