"""The rows and columns of a file that are not stored as they stand, kept for its reconciliation."""

from dataclasses import dataclass, field
from decimal import Decimal

from fueleu.rules.figures import ZERO

MOST_ROWS_LISTED = 5000


@dataclass(slots=True)
class RowNote:
    place: str
    unit: str
    first: int
    last: int
    tonnes: Decimal | None
    reason: str

    @property
    def rows(self) -> str:
        if self.first == self.last:
            return f"{self.unit} {self.first}"
        return f"{self.unit}s {self.first} to {self.last}"


@dataclass(slots=True)
class ColumnNote:
    place: str
    heading: str
    sum: Decimal | None
    """Of its numbers, in the file's own unit."""
    reason: str
    read_as: str = ""
    """Empty for a column that is left out."""


@dataclass(slots=True)
class Leftovers:
    rows: list[RowNote] = field(default_factory=list)
    unlisted_rows: int = 0
    unlisted_t: Decimal = ZERO
    columns: list[ColumnNote] = field(default_factory=list)

    def add_row(self, note: RowNote) -> None:
        """A run of rows with no fuel, such as a form's unused ones, is listed once."""
        last = self.rows[-1] if self.rows else None
        if (
            last
            and (last.place, last.reason, last.last + 1) == (note.place, note.reason, note.first)
            and not (last.tonnes or note.tonnes)
        ):
            last.last = note.last
        elif len(self.rows) < MOST_ROWS_LISTED:
            self.rows.append(note)
        else:
            self.unlisted_rows += 1
            self.unlisted_t += note.tonnes or ZERO
