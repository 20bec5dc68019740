"""Finds the ship that a file names without its IMO number."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ships.ports import searchable

PREFIX = re.compile(r"^(m ?[vtsf]|s ?s|lpg ?c|lng ?c) ")
IMO_NUMBER = re.compile(r"(?<![0-9.,])[0-9]{7}(?![0-9])")


def _bare(name: str) -> str:
    """ "M/V Blue Tern" and "BLUE TERN" are one name."""
    return PREFIX.sub("", searchable(name))


class Fleet:
    """The company's ships, and those that the import itself lists."""

    def __init__(self, ships: Iterable[tuple[str, str]] = ()) -> None:
        self.names: dict[str, str] = {}
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for imo, name in ships:
            self.add(imo, name)

    def add(self, imo: str, name: str) -> None:
        self.names[imo] = name or self.names.get(imo, "")
        if name:
            self._by_name[_bare(name)].add(imo)

    def within(self, text: str) -> str:
        """The one ship that the text names. "Tern 2" is not taken for "Tern"."""
        numbers = {number for number in IMO_NUMBER.findall(text) if number in self.names}
        words = _bare(text).split()[:40]
        for length in range(min(len(words), 6), 0, -1):
            if numbers:
                break
            for first in range(len(words) - length + 1):
                following = " ".join(words[first + length :][:1])
                if not re.fullmatch(r"[0-9]{1,2}|[ivx]{1,4}", following):
                    numbers |= self._by_name.get(" ".join(words[first : first + length]), set())
        return numbers.pop() if len(numbers) == 1 else ""

    def unlisted_number(self, lines: list[str]) -> str:
        """The IMO number in a title, so that the import can say that there is no such ship."""
        found = re.search(r"(?i)\bimo\b[^0-9]{0,12}([0-9]{7})\b", " ".join(lines))
        return found[1] if found else ""

    def may_name_a_ship(self, lines: list[str]) -> bool:
        return any(re.search(r"\bm ?[vts] \w", searchable(line)) for line in lines)

    def named(self, text: str) -> str:
        """The one ship whose whole name this is, with or without its number."""
        numbers = {number for number in IMO_NUMBER.findall(text) if number in self.names}
        numbers = numbers or self._by_name.get(_bare(text), set())
        return next(iter(numbers)) if len(numbers) == 1 else ""
