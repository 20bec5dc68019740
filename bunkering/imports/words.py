"""Reads the words that files use for fuels, ship types, purposes, flags and ports."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from django.core.exceptions import ValidationError

from bunkering.imports.fleet import Fleet
from bunkering.imports.problems import Origin, UnknownWord
from bunkering.imports.table import MOST_CELLS_REMEMBERED, Row
from fueleu.rules.figures import rounded
from fueleu.rules.rulesets import fuel_choices, rule_set
from fueleu.rules.vocabulary import Purpose
from ships.fields import bare_imo, validate_imo
from ships.ports import UnclearPort, assumption_about, resolve_port, searchable

YES, NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
UNSTATED_PURPOSE = "miscellaneous"


class Group(StrEnum):
    """The kinds of word that a company can give its own meanings."""

    PORT = "port"
    FUEL = "fuel"
    EVENT = "event"
    CONSUMER = "consumer"
    SHIP = "ship"
    SHIP_TYPE = "ship-type"
    FLAG = "flag"


NONE = "none"
"""The meaning of a word that is no port, no fuel, or no arrival or departure."""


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


@lru_cache(maxsize=8192)
def fuel_named(word: str) -> str | None:
    return _fuels().get(squeezed(word))


def unknown_fuel(word: str) -> str:
    if re.match(r"(?i)b[0-9]+|bio(lfo|mgo)", word):
        return f'"{word}" does not say what is in the blend. Give each of its fuels on its own.'
    return f'There is no fuel "{word}". Use a name such as HFO, LFO, MGO, LNG, FAME or HVO.'


def same_kind(fuel: str) -> str:
    """Logs and notes write HFO, VLSFO and LSFO for one and the same fuel."""
    return "hfo" if fuel in rule_set().factors.classed_by_grade else fuel


def blend_of(base: str, percent: int, added: str) -> str:
    """How a mapping or a remembered word holds a blend."""
    return f"{base} {percent} {added}"


def split_blend(fuel: str, mass_t: Decimal) -> list[tuple[str, Decimal]]:
    if " " not in fuel:
        return [(fuel, mass_t)]
    base, percent, added = fuel.split()
    added_t = rounded(mass_t * int(percent) / 100, 6)
    return [(base, mass_t - added_t), (added, added_t)]


def fuel_label(fuel: str) -> str:
    names = dict(fuel_choices())
    if " " not in fuel:
        return names.get(fuel, "As its delivery note says")
    base, percent, added = fuel.split()
    return f"{percent} % {names[added]} in {names[base]}"


def company_meaning(row: Row, group: Group, word: str) -> str:
    return row.table.words.get((group, squeezed(word)), "") if row.table.words else ""


def ask_meaning(row: Row, key: str, group: Group, message: str) -> None:
    """Refuses the row, and offers its word to be given a meaning."""
    row.error(key, message)
    row.origin.source.problems.ask_meaning(UnknownWord(group, row.text(key), str(row.origin)))


def read_fuel(row: Row, key: str) -> str:
    word = row.need(key, row.text(key)) or ""
    fuel = fuel_named(word) or fuel_named(company_meaning(row, Group.FUEL, word))
    if word and fuel is None:
        ask_meaning(row, key, Group.FUEL, unknown_fuel(word))
    return fuel or ""


@lru_cache(maxsize=1024)
def purposes_named(text: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The purposes in a cell, and its words that are none."""
    known = _purposes()
    phrases = [text] if squeezed(text) in known else re.split(r"[,;|/+]", text)
    words = [w for one in phrases for w in ([one] if squeezed(one) in known else one.split())]
    unknown = tuple(word for word in words if squeezed(word) not in (*known, UNSTATED_PURPOSE))
    return tuple(known[squeezed(word)] for word in words if squeezed(word) in known), unknown


def read_purposes(row: Row, key: str) -> tuple[str, ...]:
    if not (text := row.text(key)):
        return ()
    purposes, unknown = purposes_named(text)
    for word in unknown:
        row.error(key, f'There is no purpose "{word}". Use one such as CargoOperations.')
    return purposes


def namesakes_in(error: ValidationError) -> list[str]:
    """The ports that have just the name that was looked up, and not one like it."""
    return error.candidates if isinstance(error, UnclearPort) and error.are_namesakes else []


class Resolver:
    """Remembers each IMO number and port that an import has looked up."""

    def __init__(
        self, words: Mapping[tuple[str, str], str] | None = None, fleet: Fleet | None = None
    ) -> None:
        self.words, self.fleet = words or {}, fleet or Fleet()
        self._imos: dict[Any, str] = {}
        self._ports: dict[str, str | ValidationError] = {}
        self.readings: dict[tuple[str, ...], tuple[datetime, Decimal]] = {}
        """The last reading of each meter and stock, for the sheet that goes on from it."""
        self._checked_ports: set[str] = set()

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
            if len(self._imos) >= MOST_CELLS_REMEMBERED:
                self._imos.clear()
            self._imos[cell] = number
        return self._imos[cell]

    def meaning(self, group: Group, word: str) -> str:
        return self.words.get((group, squeezed(word)), "")

    def port_or_error(self, text: str) -> str | ValidationError:
        if text not in self._ports:
            if len(self._ports) >= MOST_CELLS_REMEMBERED:
                self._ports.clear()
            try:
                self._ports[text] = self.meaning(Group.PORT, text) or resolve_port(text)
            except ValidationError as error:
                self._ports[text] = error.with_traceback(None)
        return self._ports[text]

    def port(self, row: Row, key: str, *, only_if_clear: bool = False) -> str:
        """A stated destination may be "for orders", which is no reason to refuse a file."""
        if not (text := row.text(key)):
            return ""
        found = self.port_named(text, row.origin, key, is_needed=not only_if_clear)
        row.ok &= bool(found) or only_if_clear
        return found

    def port_named(self, text: str, origin: Origin, column: str, *, is_needed: bool = True) -> str:
        """Empty for a word that is no port. Where a port is needed, that is an error."""
        found = self.port_or_error(text)
        if isinstance(found, ValidationError):
            if is_needed:
                origin.error(column, found.messages[0])
            candidates = getattr(found, "candidates", [])
            unknown = UnknownWord(Group.PORT, text, str(origin), candidates, is_needed)
            origin.source.problems.ask_meaning(unknown)
            return ""
        if found == NONE:
            if is_needed:
                origin.error(column, f'"{text}" is remembered as no port, but one is needed here.')
            return ""
        if found not in self._checked_ports:
            self._checked_ports.add(found)
            if assumption := assumption_about(found):
                origin.warn(column, assumption)
        return found
