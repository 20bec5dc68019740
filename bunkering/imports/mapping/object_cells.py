"""Database exports that hold several figures in one cell, as in {"HFO": 24.1, "MGO": 0.6}."""

import json
from collections.abc import Sequence
from typing import Any

MOST_KEYS = 20


def object_in(cell: Any) -> dict[str, Any] | None:
    if not (
        isinstance(cell, str) and cell.lstrip().startswith(("{", "[{", "[]")) and len(cell) < 2000
    ):
        return None
    try:
        found = json.loads(cell.replace("'", '"'))
    except (ValueError, RecursionError):
        return None
    return _by_name(found) if isinstance(found, list) else found


def _by_name(items: list[Any]) -> dict[str, Any] | None:
    """[{"fuel": "HFO", "mt": 24}] is {"HFO mt": 24}."""
    figures: dict[str, Any] = {}
    for item in items:
        if not isinstance(item, dict):
            return None
        name = " ".join(value for value in item.values() if isinstance(value, str))
        for key, value in item.items():
            if isinstance(value, int | float):
                figures[f"{name} {key}"] = figures.get(f"{name} {key}", 0) + value
    return figures


def with_objects_split(rows: Sequence[list[Any]]) -> list[list[Any]]:
    """Each key becomes a further column, headed by its own column's heading and the key."""
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    for position in range(width):
        objects = [object_in(row[position]) for row in rows]
        first = next((n for n, found in enumerate(objects) if found is not None), 0)
        heading_row = max((n for n in range(first) if rows[n][position] != ""), default=None)
        keys = sorted({key for found in objects if found for key in found})
        for key in keys if heading_row is not None and len(keys) <= MOST_KEYS else ():
            for n, (row, found) in enumerate(zip(rows, objects, strict=True)):
                if n == heading_row:
                    row.append(f"{row[position]} {key}")
                elif found is None:  # A cell that is no object must not pass for an empty one.
                    row.append(row[position] if n > first else "")
                else:
                    row.append("" if found.get(key) is None else str(found[key]))
    return rows
