"""Names the figures in which two results differ."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

from fueleu.rules.figures import plain

NEGLIGIBLE = Decimal("1e-7")
NOT_FIGURES = frozenset({"findings", "coverage", "version", "id"})

Difference = tuple[str, str, str]
"""A figure's path, and its two values."""


def differences(
    stated: Any, found: Any, path: str = "", *, written: Any = None
) -> Iterator[Difference]:
    """Wording may differ between releases, so only figures are compared.

    `written` is the JSON that `stated` was read from. What it lacks was added to the product
    later, and is left out of the comparison.
    """
    if is_dataclass(stated) and is_dataclass(found):
        for name in (field.name for field in fields(stated) if field.name not in NOT_FIGURES):
            if written is None or name in written:
                yield from differences(
                    getattr(stated, name),
                    getattr(found, name),
                    f"{path}.{name}" if path else name,
                    written=written and written[name],
                )
    elif isinstance(stated, dict) and isinstance(found, dict):
        for key in stated | found if written is None else stated:
            part = written and written.get(str(key))
            yield from differences(stated.get(key), found.get(key), f"{path}[{key}]", written=part)
    elif isinstance(stated, tuple) and isinstance(found, tuple):
        yield from _differing_lines(stated, found, path, written)
    elif isinstance(stated, Decimal) and isinstance(found, Decimal):
        if not (stated.is_finite() and abs(stated - found) <= NEGLIGIBLE):
            yield path, _shown(stated), _shown(found)
    elif stated != found and not ((stated is None or _is_wording(stated)) and _is_wording(found)):
        yield path, _shown(stated), _shown(found)


def _differing_lines(
    stated: tuple[Any, ...], found: tuple[Any, ...], path: str, written: Any
) -> Iterator[Difference]:
    if len(stated) == len(found):
        for index, pair in enumerate(zip(stated, found, strict=True)):
            yield from differences(*pair, f"{path}[{index}]", written=written and written[index])
    elif written is None or not _has_only_gained(stated, found):
        yield path, f"{len(stated)} lines", f"{len(found)} lines"


def _has_only_gained(stated: tuple[Any, ...], found: tuple[Any, ...]) -> bool:
    """Remarks may come and go. A list of titled figures, such as CII's trials, may grow."""
    if all(map(_is_wording, stated + found)):
        return True
    is_titled = all(isinstance(line, tuple) and _is_wording(line[0]) for line in found)
    later_lines = iter(found)
    return is_titled and all(
        any(not any(differences(line, later)) for later in later_lines) for line in stated
    )


def _is_wording(value: Any) -> bool:
    """A single letter is a rating."""
    return type(value) is str and len(value) != 1


def _shown(value: Any) -> str:
    if isinstance(value, Decimal) and value.is_finite() and value.adjusted() < 30:
        return plain(value)
    return "missing" if value is None else "present" if is_dataclass(value) else str(value)
