"""The characters that no input may hold. Every way in asks here.

PostgreSQL cannot store NUL, UTF-8 cannot hold half of a surrogate pair, XML takes few control
characters, and a terminal obeys them. Tabs and line breaks are text.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

REFUSED = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
LETTERS_QUOTED = 20


def spelt_out(text: str) -> str:
    """With each refused character as its code, so that a message can quote the text."""
    return REFUSED.sub(lambda match: f"<U+{ord(match[0]):04X}>", text)


def character_fault(value: Any) -> str:
    """What is wrong with a text, or with the keys and values of JSON. Empty if nothing is."""
    for text in texts_in(value):
        if match := REFUSED.search(text):
            around = text[max(match.start() - LETTERS_QUOTED, 0) : match.end() + LETTERS_QUOTED]
            kind = "broken" if match[0] >= "\ud800" else "control"
            return f'"{spelt_out(around)}" holds a {kind} character. Remove it.'
    return ""


def character_faults(named_values: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, str]]:
    """Each name that holds a refused character, or whose value does, with its fault."""
    for name, value in named_values:
        if fault := character_fault([name, value]):
            yield spelt_out(name), fault


def texts_in(value: Any) -> Iterator[str]:
    # A loop, because JSON can be nested more deeply than Python recurses.
    waiting = [value]
    while waiting:
        value = waiting.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, Mapping):
            waiting += reversed(list(value.items()))
        elif isinstance(value, list | tuple):
            waiting += reversed(value)


def storable(value: Any) -> Any:
    """A text or JSON with U+FFFD, the replacement character, for all that is unstorable."""
    if isinstance(value, str):
        return UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", value)
    if isinstance(value, dict):
        return {storable(key): storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [storable(item) for item in value]
    return value
