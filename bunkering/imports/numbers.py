"""Numbers as people write them. 1,234 is read by what the rest of its file does, or not at all."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

NOT_REPORTED = frozenset({"", "-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.", "null", "none"})
EXPONENT = r"(?:[eE][-+]?[0-9]{1,2})?"
UNMISTAKABLE = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,2})?")
EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
STYLES = {
    "point": re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+|[0-9]*)(?:\.[0-9]*)?{EXPONENT}"
    ),
    "comma": re.compile(
        rf"[-+]?(?:[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+|[0-9]*)(?:,[0-9]*)?{EXPONENT}"
    ),
}
SPACED_THOUSANDS = re.compile(r"(?<![0-9.,])[0-9]{1,3}(?:[ '\u2019][0-9]{3}(?![0-9]))+")
# Raised, lowered and circled digits. Made plain, a footnote's mark would join the number before it.
SMALL_DIGIT = re.compile(r"(?<=[0-9])[\xb2\xb3\xb9\u2070-\u2089\u2460-\u249b]")


def tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", SMALL_DIGIT.sub("?", text))
    text = text.replace("\u2212", "-").strip().removeprefix("'")
    return SPACED_THOUSANDS.sub(lambda match: re.sub("[^0-9]", "", match[0]), text)


def _styles_of(text: str) -> list[str]:
    has_digit = re.match(r"[-+]?[.,]?[0-9]", text)
    return [style for style, pattern in STYLES.items() if has_digit and pattern.fullmatch(text)]


class NumberReader:
    def __init__(
        self, chosen: str, point_by_default: bool, sample: Callable[[], Iterable[Any]]
    ) -> None:
        self.chosen, self.point_by_default, self.sample = chosen, point_by_default, sample

    @cached_property
    def styles_seen(self) -> set[str]:
        cells = (cell for cell in self.sample() if isinstance(cell, str))
        return {styles[0] for cell in cells if len(styles := _styles_of(tidy(cell))) == 1}

    def read(self, cell: Any, *, whole: bool = False) -> Decimal | None:
        """Raises ValueError. In a column of whole numbers, 94.000 can only be thousands."""
        if isinstance(cell, str) and UNMISTAKABLE.fullmatch(cell):
            return Decimal(cell)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            cell = f"{cell:.15e}"
        text = tidy(str(cell))
        if text.lower() in NOT_REPORTED:
            return None
        styles = _styles_of(text)
        if not styles:
            raise ValueError(f'"{str(cell).strip()[:40]}" is not a number.')
        style = styles[0]
        if either := EITHER.fullmatch(text):
            if whole:
                return Decimal(text.replace(either[1], ""))
            style = self._style_for(text, either[1])
        if style == "comma":
            return Decimal(text.replace(".", "").replace(",", "."))
        return Decimal(text.replace(",", ""))

    def _style_for(self, text: str, mark: str) -> str:
        if self.chosen:
            return self.chosen
        if len(self.styles_seen) == 1:
            return next(iter(self.styles_seen))
        if not self.styles_seen and mark == "." and self.point_by_default:
            return "point"
        raise ValueError(
            f"Is {text} about {text.split(mark)[0]} or {text.replace(mark, '')}? Import again and "
            "say whether the file has decimal points or decimal commas (--decimal-mark)."
        )
