"""Finds the port that a person or a file means."""

import re
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db.models import Q

from fueleu.rules.vocabulary import Zone
from fueleu.rules.voyages.territories import zone_of
from ships.code_list import CODE, is_place_name, is_pronounceable, locations
from ships.countries import country_named, country_names
from ships.directory import Port
from ships.port_names import near_misses, port_facts, ports_called, ports_named
from ships.text import searchable

__all__ = [
    "CODE",
    "UnclearPort",
    "assumption_about",
    "country_named",
    "country_names",
    "port_facts",
    "port_label",
    "resolve_port",
    "search_ports",
    "searchable",
    "unmistakable",
    "validate_locode",
]

MOST_CANDIDATES = 400
MOST_SUGGESTIONS = 6
UNLISTED = "Unlisted port"


class UnclearPort(ValidationError):
    """Text that settles no port. `candidates` holds the UN/LOCODEs it may mean, best first."""

    def __init__(
        self, message: str, candidates: Iterable[str] = (), *, are_namesakes: bool = False
    ) -> None:
        super().__init__(message)
        self.candidates, self.are_namesakes = list(candidates), are_namesakes


def validate_locode(code: str) -> None:
    """A bare country code stands for an unknown port in that country, as OVD allows."""
    if not re.fullmatch(f"{CODE}|[A-Z]{{2}}", code) or code[:2] not in country_names():
        raise ValidationError(f'"{code}" is not a UN/LOCODE. One looks like NLRTM.')


def search_ports(text: str, limit: int = 12) -> list[Port]:
    """Best match first, and among equals the Union's ports first."""
    key, code = searchable(text), text.replace(" ", "").upper()
    if len(key) < 2:
        return []
    usual = port_facts()["taken_as"].get(key, "")
    matches = Q(names__contains=f"|{key}") | Q(names__contains=f" {key}") | Q(locode=usual)
    found = Port.objects.filter(matches | Q(locode__startswith=code))[:MOST_CANDIDATES]

    def rank(port: Port) -> tuple[bool, bool, bool, bool, bool, str]:
        elsewhere = zone_of(port.locode) is Zone.THIRD_COUNTRY
        starts, exact = f"|{key}" in port.names, f"|{key}|" in port.names
        unusual = port.locode != usual
        return unusual, port.locode != code, not exact, not starts, elsewhere, port.name

    return sorted(found, key=rank)[:limit]


def resolve_port(text: str) -> str:
    """The code for "NLRTM", "nl rtm", "Rotterdam", "Rotterdam, NL" or "Rotterdam (NLRTM)".

    Raises `UnclearPort` rather than guess.
    """
    text = " ".join(text.split())
    if code := _code_beside_name(text):
        return code
    code = re.sub(r"^(\w\w) (\w{3})$", r"\1\2", text).upper()
    if len(code) == 2 and code in country_names():
        return code
    listed = _listed(code) if _is_code(code) and not _is_other_word(text) else None
    if listed and text.isupper() and not _names_port_abroad(text, code):
        return code

    # "MA HON" insists on the code, so it is not read as Mahon.
    insists = text.isupper() and text != code and _is_code(code) and not ports_called(text)
    named = [] if insists else ports_named(text)
    if listed and listed not in named and searchable(text) not in port_facts()["taken_as"]:
        named.append(listed)
    if len(named) == 1:
        return named[0].locode
    if named:
        how = f'Give its code, as in "{named[0]}".' if listed else "Give its code."
        message = f'"{text}" could be {_either(named)}. {how}'
        raise UnclearPort(message, [port.locode for port in named], are_namesakes=True)
    if text.isupper() and _is_code(code):
        return _unlisted_code(text, code)
    near = _suggestions(text)
    hint = f"Did you mean {_either(near)}?" if near else "Give its UN/LOCODE, such as NLRTM."
    raise _unclear(f'There is no port "{text}". {hint}', near)


def assumption_about(code: str) -> str:
    """What an import should say of a code that is not in the port list. Otherwise empty."""
    if not _is_code(code) or _listed(code):
        return ""
    return f"{code} is not in the port list, so it is taken as a port in {_country_of(code)}."


def port_label(code: str) -> str:
    return str(_listed(code) or code)


def unmistakable(code: str) -> str:
    """Text that `resolve_port` takes for this code, even if the code is also a name."""
    return f"{UNLISTED} ({code})" if _is_code(code) else code


def _code_beside_name(text: str) -> str | None:
    """The code in "Hamburg (DEHAM)" or "DEHAM - Hamburg". "GENOA (ITALY)" has none."""
    if bracketed := re.fullmatch(rf"(.+?) ?\(({CODE})\)", text):
        name, code = bracketed.groups()
        if not _is_code(code):
            return None
        if name == UNLISTED or text == port_label(code):
            return code
        is_name = _is_other_word(code) or _names_port_abroad(code, code)
        return None if is_name else code
    for pattern in (rf".+ - ({CODE})", rf"({CODE}) - .+"):
        if (dashed := re.fullmatch(pattern, text)) and _is_plain_code(dashed[1]):
            return dashed[1]
    return None


def _is_plain_code(code: str) -> bool:
    if not _is_code(code) or _is_other_word(code) or _names_port_abroad(code, code):
        return False
    return bool(_listed(code)) or not _could_be_name(code)


def _unlisted_code(text: str, code: str) -> str:
    is_spaced = " " in text
    could_be_name = is_place_name(text) if is_spaced else _could_be_name(code)
    if not could_be_name and not _is_other_word(text):
        return code
    near = _suggestions(text)
    hint = f" Did you mean {_either(near)}?" if near else ""
    insisting = f"{UNLISTED} ({code})" if is_spaced else f"{code[:2]} {code[2:]}"
    raise _unclear(
        f'There is no port "{text}". As a UN/LOCODE it would be in {_country_of(code)}.{hint} '
        f'If it is that code, write "{insisting}". Otherwise give the port\'s own code.',
        near,
    )


def _could_be_name(code: str) -> bool:
    if not code.isalpha():
        return False
    if is_place_name(code):
        return True
    if not is_pronounceable(code):
        return False
    return code not in locations() or bool(_suggestions(code))


def _names_port_abroad(text: str, code: str) -> bool:
    """FJELL is a wharf in Fiji by its code, and a port in Norway by its name."""
    if not code.isalpha() or not re.search("[AEIOUY]", code):
        return False
    key, facts = searchable(text), port_facts()
    if usual := facts["taken_as"].get(key):
        return usual != code
    return key in facts["choices"] or any(
        port.locode[:2] != code[:2] for port in ports_called(text)
    )


def _is_other_word(text: str) -> bool:
    """Such as "ITALY" or "AT SEA"."""
    return searchable(text) in port_facts()["not_ports"]["words"] or bool(country_named(text))


def _is_code(code: str) -> bool:
    return bool(re.fullmatch(CODE, code)) and code[:2] in country_names()


def _listed(code: str) -> Port | None:
    return Port.objects.filter(locode=code).first()


def _suggestions(text: str) -> list[Port]:
    parts = [part for part in re.split(r"[(),/]| - ", text)[:3] if searchable(part)]
    in_part = [port for part in parts for port in ports_called(part)]
    ports = dict.fromkeys([*search_ports(text, MOST_SUGGESTIONS), *in_part, *near_misses(text)])
    return list(ports)[:MOST_SUGGESTIONS]


def _unclear(message: str, ports: list[Port]) -> UnclearPort:
    return UnclearPort(message, [port.locode for port in ports])


def _country_of(code: str) -> str:
    return country_names().get(code[:2], code[:2])


def _either(ports: list[Port]) -> str:
    return " or ".join(f"{port} in {_country_of(port.locode)}" for port in ports[:MOST_SUGGESTIONS])
