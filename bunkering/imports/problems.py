"""What is wrong with an import, and exactly where."""

from collections.abc import Mapping
from dataclasses import dataclass, field

MOST_LISTED = 1000


class Unreadable(Exception):
    """The file as a whole cannot be read."""


class NotThisFormat(Exception):
    """A sheet has a format's headings, but is something else."""


@dataclass(slots=True)
class Problems:
    errors: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    unlisted: int = 0

    def error(self, message: str) -> None:
        if len(self.errors) < MOST_LISTED:
            self.errors[message] = None
        else:
            self.unlisted += 1

    def warn(self, message: str) -> None:
        if len(self.warnings) < MOST_LISTED:
            self.warnings[message] = None

    def listed_errors(self) -> list[str]:
        return [*self.errors, *([f"And {self.unlisted:,} more."] if self.unlisted else [])]


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    file_id: int | None
    problems: Problems
    headings: Mapping[str, str] = field(default_factory=dict)
    """The file's own word for each column, and for each model field that a column fills."""
    unit: str = "row"

    def error(self, message: str) -> None:
        self.problems.error(f"{self.name}: {message}")

    def warn(self, message: str) -> None:
        self.problems.warn(f"{self.name}: {message}")


@dataclass(frozen=True, slots=True)
class Origin:
    source: Source
    row: int

    def __str__(self) -> str:
        return f"{self.source.name}, {self.source.unit} {self.row}"

    def error(self, column: str, message: str) -> None:
        self.source.problems.error(self._placed(column, message))

    def warn(self, column: str, message: str) -> None:
        self.source.problems.warn(self._placed(column, message))

    def _placed(self, column: str, message: str) -> str:
        heading = "" if column == "__all__" else self.source.headings.get(column, column)
        return f"{self}, {heading}: {message}" if heading else f"{self}: {message}"
