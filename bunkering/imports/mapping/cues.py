"""What a heading hints at. The words are in data/headings.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from importlib.resources import files

from bunkering.imports.words import NONE, blend_of, fuel_named, same_kind, squeezed
from ships.models import FuelConsumer

Role = FuelConsumer.Role
ROLES = {role.value: role.value for role in Role if role != Role.OTHER} | {
    "auxiliary-boiler": Role.BOILER.value,
    "other-consumer": Role.OTHER.value,
}
SAME_AS = {"berthing": "arrival", "unberthing": "departure", "since-departure": "running"}
FLOWS = ("planned", "running", "stock", "burnt", "meter", "delivered")
FUEL_WORDS = frozenset({"fuel", "gas", "residual", "distillate", "biofuel", "blend"})
OTHER_MATTER = frozenset({"lubricant", "other-matter", "cargo", "shore-power"})
# A heading's upper level reaches over every column to its right, so its lower levels come first.
MEASURES = frozenset({"distance", "speed", "hours", "date", "time", "property", "port", "remark"})
ACTIVITIES = ("activity", "in-port", "heating", "port")
FOSSIL_BASES = ("hfo", "lfo", "mdo")
LONGEST_FUEL_NAME = 5
GLUED = re.compile(
    r"((?:[uv]?[lh]s)?(?:hfo|mgo|mdo|lfo)|[uv]?[lh]sfo|consumption|distance|(?<=fuel)cons$|(?<=^[ma]e)cons$|(?<=[a-z])foc$)"
)
SLASHED = re.compile(
    r"(?<![a-z0-9])(m/[et]|a/[eb]|d/[go]|g/[eo]|[fl]/o|f/[wm]|[bc]/f(?:wd)?|c/p)(?![a-z])"
)
DOTTED = re.compile(r"(?<![a-z])(?:[a-z]\. ?){1,4}[a-z](?![a-z])\.?")
PER = re.compile(
    r"(?<=[a-z0-9]) ?/ ?(?=(day|d|h|hr|hour|24 ?h[a-z]*|nm|mile|kwh|m3|l|mj|k?g|m?t)\b)"
)
CHINESE = re.compile(r"[\u4e00-\u9fff]")


@dataclass
class Cues:
    hints: set[str] = field(default_factory=set)
    flow: str = ""
    """One of FLOWS."""
    grades: list[str] = field(default_factory=list)
    grade_word: str = ""
    roles: frozenset[str] = frozenset()
    unit: str = ""
    activity: str = ""
    bio_percent: int = 0
    numbers: tuple[str, ...] = ()
    """Of an engine, a tank or a slot."""
    unknown: tuple[str, ...] = ()
    """The words that hint at nothing."""

    def has(self, *hints: str) -> bool:
        return not self.hints.isdisjoint(hints)

    @property
    def role(self) -> str:
        """Empty for a column of several consumers."""
        return next(iter(self.roles)) if len(self.roles) == 1 else ""

    @property
    def names_fuel(self) -> bool:
        return bool(self.grades) or self.has(*FUEL_WORDS)

    @property
    def grade(self) -> str:
        """Empty unless the heading names one fuel. "HFO/VLSFO" is one."""
        return "" if self.has("blend", "biofuel") else one_fuel(self.grades)


def one_fuel(grades: Sequence[str]) -> str:
    """In "VLSFO RMG 380" and "ULSFO RMD 80", the ISO grade says which row of Annex II it is."""
    by_sulphur = [grade for grade in grades if same_kind(grade) != grade]
    others = set(grades) - set(by_sulphur)
    if by_sulphur and others <= {"hfo"}:
        return by_sulphur[0]
    is_one = len(others) == 1 and (not by_sulphur or others == {"lfo"})
    return others.pop() if is_one else ""


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    """Chinese is written without spaces, so its words match anywhere."""
    data = files("bunkering.imports") / "data" / "headings.toml"
    return {
        name: re.compile(
            "|".join(
                word if CHINESE.search(word) else rf"(?<!\S)(?:{word})(?!\S)" for word in words
            )
        )
        for name, words in tomllib.loads(data.read_text("utf-8"))[table].items()
    }


def words_of(text: str) -> str:
    """ "M/E H.F.O. Cons (mt/day)" is "me hfo cons mt per day"."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text[:300])
    text = unicodedata.normalize("NFKD", text.lower().replace("ø", "o").replace("æ", "ae"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"[<>]?[0-9]+[.,][0-9]+ ?% ?s?\b|[0-9]+[.,][0-9]+ ?%|'", "", text)
    text = re.sub(r"\b([bc])/f\b", r"\1fwd", text)
    text = SLASHED.sub(lambda match: match[0].replace("/", ""), text)
    text = DOTTED.sub(lambda match: re.sub(r"[. ]", "", match[0]) + " ", text)
    text = PER.sub(" per ", text).replace("%", " percent ").replace("°", " deg ")
    text = re.sub(r"[$€£]", " price ", text)
    text = re.sub(r"(?<=[a-z])(?=[0-9])|(?<=[0-9])(?=[a-z])", " ", text)
    text = re.sub(r"([\u4e00-\u9fff]+)", r" \1 ", text)
    words = re.findall(r"[^\W_]+", text)
    return " ".join(" ".join(w if fuel_named(w) else GLUED.sub(r" \1 ", w) for w in words).split())


def _take_grades(text: str, cues: Cues) -> str:
    words = re.sub(r"(重油|柴油|轻油)", r" \1 ", text).split()
    for length in range(LONGEST_FUEL_NAME, 0, -1):
        for first in range(len(words) - length + 1):
            phrase = words[first : first + length]
            if "|" not in phrase and (fuel := fuel_named(" ".join(phrase))):
                cues.grades.append(fuel)
                cues.grade_word = cues.grade_word or squeezed(" ".join(phrase))
                words[first : first + length] = "|" * length
    return " ".join(words)


@lru_cache(maxsize=4096)
def _cues_of_level(level: str) -> Cues:
    cues, text = Cues(), words_of(level)
    for name, pattern in _patterns("cues").items():
        if name == "berthing":  # The machines have taken their words.
            text = _take_grades(text, cues)
        if name == "blend" and (blend := re.search(r"(?<!\S)b ?([1-9][0-9]?)(?!\S)", text)):
            cues.bio_percent = int(blend[1])
        if name == "speed":  # The rates have taken theirs.
            text = _take_unit(text, cues)
        if name in ACTIVITIES:
            cues.activity += "".join(match[0] for match in pattern.finditer(text))
        text, count = pattern.subn(" | ", text)
        text = " ".join(text.split())
        if count:
            cues.hints.add(name)
    cues.hints |= {meant for hint, meant in SAME_AS.items() if hint in cues.hints}
    cues.roles = frozenset(ROLES[name] for name in cues.hints if name in ROLES)
    if "engines" in cues.hints and not cues.roles:
        cues.roles = frozenset({Role.MAIN_ENGINE.value, Role.AUXILIARY_ENGINE.value})
    cues.flow = next((flow for flow in FLOWS if flow in cues.hints), "")
    left = [word for word in text.split() if word != "|"]
    cues.numbers = tuple(word for word in left if re.fullmatch(r"[0-9]{1,2}|[ps]", word))
    cues.unknown = tuple(word for word in left if word not in cues.numbers and not word.isdigit())
    if not cues.grades and not cues.has("blend", "biofuel") and cues.has("distillate"):
        cues.grades, cues.grade_word = ["mdo"], "do"
    return cues


def _take_unit(text: str, cues: Cues) -> str:
    for unit, pattern in _patterns("units").items():
        text, count = pattern.subn(" | ", text)
        cues.unit = cues.unit or (unit if count else "")
    return " ".join(text.split())


def cues_of(levels: Sequence[str]) -> Cues:
    """Of a heading's levels, from the top down. A lower level overrules a higher one."""
    cues = Cues()
    for level in map(_cues_of_level, reversed(levels)):
        hints = set(level.hints)
        if cues.names_fuel:
            hints -= OTHER_MATTER | MEASURES | {"event", "voyage"}
        elif cues.has(*OTHER_MATTER, "distance", "speed", "remark"):
            hints -= FUEL_WORDS
        if cues.flow and cues.flow != "burnt":
            hints -= set(FLOWS)
        # "Total to date / Burnt" is still a running total, and "Warranted / Burnt" a promise.
        if not cues.flow or level.flow in ("planned", "running"):
            cues.flow = level.flow if level.flow in hints else cues.flow
        if not (cues.grades or cues.has(*OTHER_MATTER, "distance", "speed", "remark")):
            cues.grades, cues.grade_word = list(level.grades), level.grade_word
        cues.hints |= hints
        cues.roles, cues.unit = cues.roles or level.roles, cues.unit or level.unit
        cues.activity = cues.activity or level.activity
        cues.bio_percent = cues.bio_percent or level.bio_percent
        cues.numbers += level.numbers
        cues.unknown += level.unknown
    return cues


@lru_cache(maxsize=4096)
def event_named(word: str) -> str:
    """A key of [events], or empty for a word that is not known."""
    text = words_of(word)
    return next((name for name, known in _patterns("events").items() if known.fullmatch(text)), "")


def fuel_in(word: str, bio_percent: int = 0) -> str:
    """From "VLSFO", "VLSFO 0.5% S (RMG 380)" or "B30 VLSFO". NONE for what is no fuel."""
    cues = cues_of([word])
    fossil = [grade for grade in cues.grades if same_kind(grade) in FOSSIL_BASES]
    added = [grade for grade in cues.grades if grade in ("biodiesel", "hvo")]
    percent = bio_percent or cues.bio_percent
    if 0 < percent < 100:
        base = one_fuel(fossil)
        return blend_of(base, percent, (added or ["biodiesel"])[0]) if base else ""
    if cues.has(*OTHER_MATTER) and not cues.grades:
        return NONE
    # An unknown word beside "methanol" or "LNG" may say that it is not fossil.
    is_plain = not cues.unknown or same_kind(cues.grade) in FOSSIL_BASES
    return fuel_named(word) or (cues.grade if is_plain else "")


def may_be_fuel(heading: str) -> bool:
    cues = cues_of(heading.split(" / "))
    is_fuel = cues.names_fuel or cues.flow == "burnt" or cues.has("grade")
    return is_fuel and cues.flow in ("", "burnt") and not cues.has(*OTHER_MATTER, "derived")
