"""Reads the words that files use for fuels, ship types, purposes, flags and ports."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from django.core.exceptions import ValidationError

from bunkering.imports.table import Row
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.vocabulary import Purpose
from ships.fields import bare_imo, validate_imo
from ships.ports import resolve_port, searchable

YES, NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
UNSTATED_PURPOSE = "miscellaneous"


def squeezed(text: str) -> str:
    return searchable(text).replace(" ", "")


@cache
def other_words(group: str) -> dict[str, list[str]]:
    data = files("bunkering.imports") / "data" / "words.toml"
    return tomllib.loads(data.read_text("utf-8")).get(group, {})


def lookup(choices: Iterable[tuple[Any, Any]], group: str = "") -> dict[str, str]:
    """Each value by its label, by its other words and by itself."""
    choices = list(choices)
    words = {squeezed(str(label)): value for value, label in choices}
    words |= {squeezed(word): value for value, more in other_words(group).items() for word in more}
    return words | {squeezed(value): value for value, _ in choices}


@cache
def _fuels() -> dict[str, str]:
    return lookup(fuel_choices(), "fuels")


@cache
def _purposes() -> dict[str, str]:
    return lookup(Purpose.choices(), "purposes")


def fuel_named(word: str) -> str | None:
    return _fuels().get(squeezed(word))


def unknown_fuel(word: str) -> str:
    if re.match(r"(?i)b[0-9]+|bio(lfo|mgo)", word):
        return f'"{word}" does not say what is in the blend. Give each of its fuels on its own.'
    return f'There is no fuel "{word}". Use a name such as HFO, LFO, MGO, LNG, FAME or HVO.'


def read_fuel(row: Row, key: str) -> str:
    word = row.need(key, row.text(key)) or ""
    fuel = fuel_named(word)
    if word and fuel is None:
        row.error(key, unknown_fuel(word))
    return fuel or ""


def read_purposes(row: Row, key: str) -> tuple[str, ...]:
    text, known = row.text(key), _purposes()
    if not text:
        return ()
    words = [text] if squeezed(text) in known else re.split(r"[,;|/+]", text)
    purposes = []
    for word in (part for w in words for part in ([w] if squeezed(w) in known else w.split())):
        if squeezed(word) in known:
            purposes.append(known[squeezed(word)])
        elif squeezed(word) != UNSTATED_PURPOSE:
            row.error(key, f'There is no purpose "{word}". Use one such as CargoOperations.')
    return tuple(purposes)


class Resolver:
    """Remembers each IMO number and port that an import has looked up."""

    def __init__(self) -> None:
        self._imos: dict[Any, str] = {}
        self._ports: dict[str, str | ValidationError] = {}

    def imo(self, row: Row, key: str = "imo") -> str:
        cell = row.raw(key)
        if cell not in self._imos:
            text = re.sub(r"(?i)^([0-9][.,][0-9]{6})0*e\+?0?6$", r"\1", row.text(key))
            number = bare_imo(row.need(key, text) or "")
            number = re.sub(r"(?<=[0-9]{3})[.,]0{1,2}$|(?<=[0-9]{7})[.,]0+$|[.,']", "", number)
            if not number:
                return ""
            try:
                validate_imo(number)
            except ValidationError as error:
                row.error(key, error.messages[0])
                return ""
            self._imos[cell] = number
        return self._imos[cell]

    def port_or_error(self, text: str) -> str | ValidationError:
        if text not in self._ports:
            try:
                self._ports[text] = resolve_port(text)
            except ValidationError as error:
                self._ports[text] = error
        return self._ports[text]

    def port(self, row: Row, key: str, *, only_if_clear: bool = False) -> str:
        """A stated destination may be "for orders", which is no reason to refuse a file."""
        text = row.text(key)
        found = self.port_or_error(text) if text else ""
        if isinstance(found, str):
            return found
        if not only_if_clear:
            row.error(key, found.messages[0])
        return ""
