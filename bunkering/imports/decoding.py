"""Bytes to text. Where code pages disagree about a character, the doubt travels with the text."""

import codecs
import re
import unicodedata
from dataclasses import dataclass, field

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


def decode(content: bytes, encoding: str = "") -> Decoded:
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    try:
        if name := marked or _unmarked_utf16(content):
            return Decoded(content.decode(name))
        try:
            return Decoded(content.decode("utf-8"))
        except UnicodeDecodeError:
            return Decoded(content.decode(encoding)) if encoding else _by_code_page(content)
    except (UnicodeError, LookupError) as error:
        raise Unreadable(f"Its text cannot be decoded ({error}). Save it as UTF-8.") from error


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.7:
            return name
    return None


def _by_code_page(content: bytes) -> Decoded:
    foreign = re.finditer(WORD, content)
    words = list(dict.fromkeys(match[0] for match in foreign))[:MOST_WORDS_JUDGED]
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
    return Decoded(content.decode(first), doubts)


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
