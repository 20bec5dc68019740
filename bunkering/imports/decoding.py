"""Bytes to text. Where code pages disagree about a character, the doubt travels with the text."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TextIO

from bunkering.imports.content import Content
from bunkering.imports.problems import Unreadable

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "mac_roman": "Macintosh",
    "cp850": "MS-DOS",
    "gb18030": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
MOST_WORDS_JUDGED = 500
# The second byte of an East Asian character may be an ASCII sign.
WORD = rb"[A-Za-z]{0,30}(?:[\x80-\xff][@\[\\\]^_`{}~]?[A-Za-z]*)+"
JAPANESE = {"HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}


@dataclass(frozen=True, slots=True)
class Decoded:
    text: str
    doubts: dict[str, str] = field(default_factory=dict)
    """Each word that another code page reads differently, with that reading."""


@dataclass(frozen=True, slots=True)
class Text:
    """A file that is decoded as it is read."""

    content: Content
    encoding: str
    doubts: dict[str, str] = field(default_factory=dict)

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        with self.content.open() as stream:
            try:
                text = io.TextIOWrapper(stream, self.encoding, newline="")
            except LookupError as error:
                raise _undecodable(str(error)) from error
            try:
                yield text
            except UnicodeError as error:
                raise _undecodable(f"it is not {self.encoding}") from error


def _undecodable(reason: str) -> Unreadable:
    return Unreadable(f"Its text cannot be decoded ({reason}). Save it as UTF-8.")


def text_of(content: Content, encoding: str = "") -> Text:
    """`encoding` counts only for a file that is not Unicode."""
    start = content.start(200)
    marked = next((name for mark, name in MARKS if start.startswith(mark)), None)
    if name := marked or _unmarked_utf16(start) or ("utf-8" if _is_utf8(content) else encoding):
        return Text(content, name)
    return _by_code_page(content)


def decode(content: bytes, encoding: str = "") -> Decoded:
    text = text_of(Content.of(content), encoding)
    with text.open() as stream:
        return Decoded(stream.read(), text.doubts)


def _is_utf8(content: Content) -> bool:
    try:
        for _ in codecs.iterdecode(content.chunks(), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(start: bytes) -> str | None:
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.7:
            return name
    return None


def _foreign_words(content: Content) -> list[bytes]:
    words: dict[bytes, None] = {}
    for chunk in content.chunks():
        if not chunk.isascii():
            words |= dict.fromkeys(re.findall(WORD, chunk))
        if len(words) >= MOST_WORDS_JUDGED:
            break
    return list(words)[:MOST_WORDS_JUDGED]


def _by_code_page(content: Content) -> Text:
    words = _foreign_words(content)
    readings = {}
    for page in CODE_PAGES:
        try:
            readings[page] = [word.decode(page) for word in words]
        except UnicodeDecodeError:
            continue
    scores = {page: sum(map(_looks_like_a_word, read)) for page, read in readings.items()}
    first, *rivals = [page for page in readings if scores[page] == max(scores.values())]
    doubts = {
        ours: f'"{theirs}" ({CODE_PAGES[page]})'
        for page in reversed(rivals)
        for ours, theirs in zip(readings[first], readings[page], strict=True)
        if ours != theirs
    }
    return Text(content, first, doubts)


def _looks_like_a_word(word: str) -> bool:
    """Letters of one script, in a case that people write; or only spaces and punctuation."""
    letters = [letter for letter in word if letter.isalpha()]
    marks = word.rstrip("²³")
    if any(unicodedata.category(mark)[0] not in "LZP" and mark not in "°€№" for mark in marks):
        return False
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    if scripts == {"LATIN"} and 3 < len(letters) > 3 * sum(map(str.isascii, letters)):
        return False
    return len({"CJK" if script in JAPANESE else script for script in scripts}) <= 1 and (
        word[1:] == word[1:].lower() or word == word.upper()
    )
