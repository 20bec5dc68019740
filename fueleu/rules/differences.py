"""Names the figures in which two results differ."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

from fueleu.rules.figures import plain

NEGLIGIBLE = Decimal("1e-7")
NOT_FIGURES = frozenset({"findings", "version", "id"})


def differences(stated: Any, found: Any, path: str = "") -> Iterator[tuple[str, str, str]]:
    """Each differing figure's path and its two values. Wording may differ between releases."""
    if is_dataclass(stated) and is_dataclass(found):
        for name in (field.name for field in fields(stated) if field.name not in NOT_FIGURES):
            below = f"{path}.{name}" if path else name
            yield from differences(getattr(stated, name), getattr(found, name), below)
    elif isinstance(stated, tuple) and isinstance(found, tuple):
        if len(stated) != len(found):
            yield path, f"{len(stated)} lines", f"{len(found)} lines"
        else:
            for index, pair in enumerate(zip(stated, found, strict=True)):
                yield from differences(*pair, f"{path}[{index}]")
    elif isinstance(stated, Decimal) and isinstance(found, Decimal):
        if not (stated.is_finite() and abs(stated - found) <= NEGLIGIBLE):
            yield path, _shown(stated), _shown(found)
    elif stated != found and not (_is_wording(stated) and _is_wording(found)):
        yield path, _shown(stated), _shown(found)


def _is_wording(value: Any) -> bool:
    """A single letter is a rating."""
    return type(value) is str and len(value) != 1


def _shown(value: Any) -> str:
    if isinstance(value, Decimal) and value.is_finite() and value.adjusted() < 30:
        return plain(value)
    return "missing" if value is None else "present" if is_dataclass(value) else str(value)
