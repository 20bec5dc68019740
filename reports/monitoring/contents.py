"""A plan's tables as plain text. A version stores them so, and no later change can reach them."""

from dataclasses import dataclass

MISSING = "Missing"
NOT_GIVEN = "Not given"
"""For what is voluntary."""


@dataclass(frozen=True)
class FilledTable:
    number: str
    title: str
    entries: tuple[tuple[str, str], ...] = ()
    """Each a label and its value."""
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    not_applicable: str = ""
    """The reason."""
    lacks: tuple[str, ...] = ()

    def column(self, label: str) -> set[str]:
        if label not in self.columns:
            return set()
        return {row[self.columns.index(label)] for row in self.rows}


Contents = tuple[FilledTable, ...]
