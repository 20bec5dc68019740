"""Finds the listed ports that go by a name, or by one that is spelt much like it."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

import pycountry
from django.db.models import Q, Value
from django.db.models.functions import Replace
from rapidfuzz import fuzz, process

from fueleu.rules.vocabulary import Zone
from fueleu.rules.voyages.territories import zone_of
from ships.code_list import locations, subdivision_of
from ships.countries import country_named, state_of
from ships.directory import Port
from ships.text import searchable

MOST_WORDS = 12
NEAR_SCORE = 80  # Out of 100: one wrong letter in five.
BEFORE_NAME = re.compile(r"^(?:the )?(?:port of|porto di|puerto de|port de|opl|off) ")
AFTER_NAME = re.compile(
    r"\b(?:(?:(?:outer|inner) )?(?:anchorage|anch|roads|roadstead|harbou?r|port)|opl|pt"
    r"|(?:(?:container|oil|lng|ferry|cruise|bulk) )?terminal|pilot(?: station)?)\b"
)
# Elsewhere nobody writes a subdivision's code, and many look like a country's.
WRITE_STATE_CODES = ("AU", "BR", "CA", "US")


@cache
def port_facts() -> dict[str, dict[str, Any]]:
    return tomllib.loads((files("ships") / "data" / "ports.toml").read_text("utf-8"))


def ports_named(text: str) -> list[Port]:
    """The ports that "Houston", "Port of Houston" or "Houston anchorage, TX" may mean."""
    key = searchable(text)
    for phrase in dict.fromkeys([key, BEFORE_NAME.sub("", key)]):
        words = phrase.split()
        for length in range(min(len(words), MOST_WORDS), 0, -1):
            name, remark = " ".join(words[:length]), " ".join(words[length:])
            if ports := _ports_in(name, AFTER_NAME.sub("", remark).split()):
                return ports
    return []


def ports_called(name: str) -> list[Port]:
    """Every port with just this name, the Union's first."""
    key = searchable(name)
    ports = Port.objects.filter(names__contains=f"|{key}")
    return _ranked(port for port in ports if key in _names_of(port))


def near_misses(text: str, limit: int = 6) -> list[Port]:
    """Ports with a name spelt much like the text, or like its first part. Closest first."""
    names, codes = [], []
    for code, known_as in Port.objects.values_list("locode", "names"):
        for name in known_as.strip("|").split("|"):
            names.append(name.removesuffix(" pt"))
            codes.append(code)
    names += port_facts()["taken_as"]
    codes += port_facts()["taken_as"].values()
    key = _without_remarks(text)
    matches = process.extract(key, names, scorer=fuzz.ratio, score_cutoff=NEAR_SCORE, limit=limit)
    return _ports(dict.fromkeys(codes[index] for _, _, index in matches))


def _ports_in(name: str, region: list[str]) -> list[Port]:
    """The usual meanings of a name come first, and its namesakes only if the region asks."""
    facts = port_facts()
    if not region and name in facts["not_ports"]["words"]:
        return []
    usual = [facts["taken_as"][name]] if name in facts["taken_as"] else facts["choices"].get(name)
    if ports := [port for port in _ports(usual or []) if _lies_in(port, region)]:
        return ports
    ports = [port for port in ports_called(name) or _respelt(name) if _lies_in(port, region)]
    # China is also a harbour in Japan, and Poland one in the United States.
    if not region and len(name) > 3 and (country := country_named(name)):
        ports = [port for port in ports if port.locode[:2] == country]
    return _without_twins(ports, name)


def _ports(codes: Iterable[str]) -> list[Port]:
    """A few ports in daily use are in UN/LOCODE without being marked as seaports."""
    codes = list(codes)
    listed = Port.objects.in_bulk(codes)
    return [listed.get(code) or Port(code, locations()[code].name) for code in codes]


def _respelt(name: str) -> list[Port]:
    """Reads "Hai Phong" as Haiphong and "St Malo" as Saint-Malo."""
    spellings = {name, re.sub(r"^st ", "saint ", name), re.sub(r"^saint ", "st ", name)}
    joined = {spelling.replace(" ", "") for spelling in spellings}
    matches = Q(*(("joined__contains", f"|{one}") for one in joined), _connector=Q.OR)
    ports = Port.objects.alias(joined=Replace("names", Value(" "))).filter(matches)
    return _ranked(
        port for port in ports if joined & {one.replace(" ", "") for one in _names_of(port)}
    )


def _names_of(port: Port) -> set[str]:
    return {*port.names.strip("|").split("|"), _first_part(port.name), _short_name(port)}


def _first_part(name: str) -> str:
    return searchable(re.split("[,(/]", name)[0])


def _short_name(port: Port) -> str:
    """Mahon for "Mahón, Menorca", and Suape for "Suape Pt / Ipojuca"."""
    return re.sub(" (?:pt|port)$", "", _first_part(port.name))


def _without_remarks(text: str) -> str:
    name = BEFORE_NAME.sub("", _first_part(text))
    return AFTER_NAME.sub("", name).strip() if " " in name else name


def _lies_in(port: Port, region: list[str]) -> bool:
    """Whether the words name its country, its subdivision, or one after the other."""
    if len(region) > MOST_WORDS:
        return False
    return not region or any(
        _is_region_of(port.locode, " ".join(region[:length])) and _lies_in(port, region[length:])
        for length in range(len(region), 0, -1)
    )


def _is_region_of(code: str, name: str) -> bool:
    country = code[:2]
    if country_named(name) in (country, state_of(country)):
        return True
    part = subdivision_of(code)
    if country in WRITE_STATE_CODES and name == part.lower():
        return True
    subdivision = pycountry.subdivisions.get(code=f"{country}-{part}")
    return subdivision is not None and searchable(subdivision.name) == name


def _without_twins(named: list[Port], name: str) -> list[Port]:
    """Within one country a port comes before its terminals. Abroad, its codes all count alike."""
    if len(named) < 2 or len({(port.locode[:2], zone_of(port.locode)) for port in named}) > 1:
        return named
    own = [port for port in named if _short_name(port) == name]
    # The Wilmingtons of Delaware and North Carolina are two ports, not two codes for one.
    if len(own) > 1 and len({subdivision_of(port.locode) for port in own} - {""}) > 1:
        return own
    own = [port for port in own if searchable(port.name) == name] or own
    return own[:1] if own and zone_of(own[0].locode) is Zone.THIRD_COUNTRY else own or named


def _ranked(ports: Iterable[Port]) -> list[Port]:
    return sorted(ports, key=lambda port: zone_of(port.locode) is Zone.THIRD_COUNTRY)
