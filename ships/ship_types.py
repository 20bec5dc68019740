"""Finds the ship type that an everyday name, a size class or a registry's name means."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from fueleu.rules.vocabulary import ShipType
from ships.text import searchable

OFFSHORE = "offshore"
"""The list of names in the data that is no ship type of its own, but part of "other"."""
FILLERS = frozenset({"ship", "ships", "vessel", "vessels", "type", "and"})
REMARK = re.compile(r".*[0-9].*|imo|i{1,3}|ice|class(ed)?|eco|geared|gearless|stainless|coated|dwt")
SIZES = re.compile(
    r"\b(?:(?:very|ultra) large|(?:post|neo|new|sub) ?panamax|panamax|handy ?(?:size|max)?"
    r"|small|large|mini|coastal)\b"
)


def ship_type_named(text: str) -> str | None:
    """A `ShipType` value, or None for a name such as "Panamax", which several types share."""
    if ship_type := _listed(text):
        return ship_type
    # "Bulk Carrier (Kamsarmax)": a remark counts only if it is a size or names the same type.
    parts = [part for part in re.split(r"[(),]| [-/] ", text) if _key(_without_size(part))]
    ship_types = {_listed(part) for part in parts}
    if ship_types == {None}:
        ship_types = _named_within(text)
    return ship_types.pop() if len(ship_types) == 1 else None


def is_offshore_type(text: str) -> bool:
    return _key(text) in map(_key, _data()[OFFSHORE])


def _named_within(text: str) -> set[str | None]:
    """For "MR2 Product Tanker": the other words may only be sizes, figures or classes."""
    words = [word for word in _without_size(text).split() if not REMARK.fullmatch(word)]
    return {_names().get(_key(" ".join(words)))}


def _listed(text: str) -> str | None:
    return _names().get(_key(text)) or _names().get(_key(_without_size(text)))


def _without_size(text: str) -> str:
    return re.sub(r"\b[0-9][0-9 ]*k? ?(?:teu|dwt|cbm|ceu)\b", "", SIZES.sub("", searchable(text)))


def _key(text: str) -> str:
    words = (re.sub("(?<=[a-z]{3})ships?$", "", word) for word in searchable(text).split())
    return "".join(word for word in words if word not in FILLERS)


@cache
def _data() -> dict[str, list[str]]:
    return tomllib.loads((files("ships") / "data" / "ship_types.toml").read_text("utf-8"))


@cache
def _names() -> dict[str, str]:
    data = dict(_data())
    data[ShipType.OTHER] = data[ShipType.OTHER] + data.pop(OFFSHORE)
    names = {_key(name): ShipType(value).value for value, more in data.items() for name in more}
    return names | {_key(name): choice[0] for choice in ShipType.choices() for name in choice}
