"""Finds the country that a flag's or a country's name means."""

import gettext
import re
import tomllib
from collections import defaultdict
from functools import cache
from importlib.resources import files

import pycountry

from ships.text import searchable

ISO_NAMES = ("name", "common_name", "official_name", "alpha_2", "alpha_3", "numeric")
LANGUAGES = ("da", "de", "el", "es", "fr", "it", "nb_NO", "nl", "pl", "pt", "sv", "tr", "zh_CN")
FILLERS = frozenset({"the", "and", "of", "flag", "register", "registry"})
SHORT_FORMS = {
    "saint": "st",
    "is": "islands",
    "isl": "islands",
    "isls": "islands",
    "island": "islands",
    "rep": "republic",
}


@cache
def country_names() -> dict[str, str]:
    names = {c.alpha_2: getattr(c, "common_name", c.name) for c in pycountry.countries}
    return names | {"XZ": "International waters"}


def country_named(word: str) -> str | None:
    """The ISO code for "Malta", "MLT", "Marshall Is." or "Norway (NIS)"."""
    if code := _countries().get(_key(word)):
        return code
    parts = [part for part in re.split(r"[(),/]| - ", word) if part.strip()]
    codes = {_countries().get(_key(part)) for part in parts}
    # In "Isle of Man (UK)" the territory has a flag of its own.
    if len(codes) == 2:
        codes -= {_facts()["territory_of"].get(code) for code in codes} - {None}
    return codes.pop() if len(codes) == 1 else None


def flag_named(word: str) -> str | None:
    """Also by its name in another language of shipping, such as "Zypern"."""
    return country_named(word) or _translated().get(_key(word))


@cache
def _translated() -> dict[str, str]:
    codes = defaultdict(set)
    for language in LANGUAGES:
        translation = gettext.translation(
            "iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True
        )
        for country in pycountry.countries:
            codes[_key(translation.gettext(country.name))].add(country.alpha_2)
    return {name: found.pop() for name, found in codes.items() if len(found) == 1}


def state_of(country: str) -> str:
    """GB for the Isle of Man. A State is its own."""
    return _facts()["territory_of"].get(country, country)


def _key(name: str) -> str:
    first, *others = searchable(name).split() or [""]
    # "IS" and "AND" on their own are Iceland and Andorra.
    if not others:
        return first
    words = (SHORT_FORMS.get(word, word) for word in (first, *others) if word not in FILLERS)
    return "".join(words)


@cache
def _facts() -> dict[str, dict]:
    return tomllib.loads((files("ships") / "data" / "countries.toml").read_text("utf-8"))


@cache
def _countries() -> dict[str, str]:
    official = {
        _key(name): country.alpha_2
        for country in pycountry.countries
        for field in ISO_NAMES
        if (name := getattr(country, field, ""))
    }
    everyday = _facts()["other_names"]
    return official | {_key(name): code for code, names in everyday.items() for name in names}
