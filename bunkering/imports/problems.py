"""What is wrong with an import, or open in it, and exactly where."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import msgspec

from bunkering.imports.leftovers import ColumnNote, Leftovers, RowNote

MOST_LISTED = 1000
MOST_WORDS_ASKED = 200
ROWS_NAMED = 5
FEWEST_SAID_ONCE = 3
MOST_ROWS_KEPT, MOST_RECURRENCES = 100, 10_000
# What differs between the rows of one fault: a figure, or a value that is not of its kind.
PARTICULARS = re.compile(r'^"[^"]*"(?= is not a (number|date|time))|^Does "[^"]*"|("[^"]*")|[0-9]+')


class Unreadable(Exception):
    """The file as a whole cannot be read."""


class NotThisFormat(Exception):
    """A sheet has a format's headings, but is something else."""


@dataclass(slots=True)
class UnknownWord:
    """A value that the user can give a meaning, such as a port's name or an event."""

    group: str
    word: str
    place: str
    suggestions: list[str] = field(default_factory=list)
    is_needed: bool = True
    taken_as: str = ""
    """What it is read as for now, if anything."""


@dataclass(slots=True)
class Recurrence:
    """The rows of one column that have one fault."""

    unit: str
    messages: list[str] = field(default_factory=list)
    rows: dict[int, None] = field(default_factory=dict)
    """The first few."""
    further_rows: int = 0
    last_row: int = 0

    def add_row(self, row: int) -> None:
        if len(self.rows) < MOST_ROWS_KEPT:
            self.rows[row] = None
        elif row != self.last_row and row not in self.rows:
            self.further_rows += 1
        self.last_row = row

    def said_once(self) -> list[str]:
        if len(self.rows) < FEWEST_SAID_ONCE:
            return self.messages
        others = list(self.rows)[1:]
        named = ", ".join(map(str, others[:ROWS_NAMED]))
        more = len(others) + self.further_rows - ROWS_NAMED
        rest = f" and {more:,} more" if more > 0 else ""
        return [f"{self.messages[0]} The same goes for {self.unit}s {named}{rest}."]


Messages = dict[str, Recurrence | None]


def _listed(messages: Messages) -> list[str]:
    return [
        line
        for message, recurrence in messages.items()
        for line in (recurrence.said_once() if recurrence else [message])
    ]


@dataclass(slots=True)
class Problems:
    errors: Messages = field(default_factory=dict)
    warnings: Messages = field(default_factory=dict)
    unlisted: int = 0
    questions: dict[str, None] = field(default_factory=dict)
    """The errors that an answer settles, with no change to the file."""
    asked: set[tuple[int | None, str]] = field(default_factory=set)
    words: dict[tuple[str, str], UnknownWord] = field(default_factory=dict)
    leftovers: Leftovers = field(default_factory=Leftovers)
    recurrences: dict[tuple[object, ...], Recurrence] = field(default_factory=dict)

    def error(self, message: str, recurrence: Recurrence | None = None) -> None:
        if len(self.errors) < MOST_LISTED:
            self.errors[message] = recurrence
        else:
            self.unlisted += 1

    def warn(self, message: str, recurrence: Recurrence | None = None) -> None:
        if len(self.warnings) < MOST_LISTED:
            self.warnings[message] = recurrence

    def ask(self, question: str) -> None:
        self.error(question)
        self.questions[question] = None

    def ask_meaning(self, unknown: UnknownWord) -> None:
        key = unknown.group, unknown.word.casefold()
        if len(self.words) < MOST_WORDS_ASKED:
            self.words.setdefault(key, unknown).is_needed |= unknown.is_needed

    def listed_errors(self) -> list[str]:
        return _listed(self.errors) + ([f"And {self.unlisted:,} more."] if self.unlisted else [])

    def listed_warnings(self) -> list[str]:
        return _listed(self.warnings)


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    file_id: int | None
    problems: Problems
    headings: Mapping[str, str] = field(default_factory=dict)
    """The file's own word for each column, and for each model field that a column fills."""
    unit: str = "row"
    absent: frozenset[str] = frozenset()
    """The format's columns and fields that the file lacks."""

    def error(self, message: str) -> None:
        self.problems.error(f"{self.name}: {message}")

    def warn(self, message: str) -> None:
        self.problems.warn(f"{self.name}: {message}")

    def ask(self, question: str) -> None:
        """Once for a file, however many of its sheets raise it."""
        if (self.file_id, question) not in self.problems.asked:
            self.problems.asked.add((self.file_id, question))
            self.problems.ask(f"{self.name}: {question}")

    def lacks(self, column: str) -> None:
        heading = self.headings.get(column) or column
        self.error(f'It needs a column "{heading}"; case, spaces and _ do not matter.')

    def note_column(
        self, heading: str, total: Decimal | None, reason: str, read_as: str = ""
    ) -> None:
        note = ColumnNote(self.name, heading, total, reason, read_as)
        self.problems.leftovers.columns.append(note)


class Origin(msgspec.Struct, frozen=True, gc=False):
    source: Source
    row: int

    def __str__(self) -> str:
        return f"{self.source.name}, {self.source.unit} {self.row}"

    def error(self, column: str, message: str) -> None:
        if recurrence := self._if_first("error", column, message):
            self.source.problems.error(recurrence.messages[0], recurrence)

    def warn(self, column: str, message: str) -> None:
        if recurrence := self._if_first("warning", column, message):
            self.source.problems.warn(recurrence.messages[0], recurrence)

    def pass_over(self, tonnes: Decimal | None, reason: str) -> None:
        """Lists the row in the reconciliation."""
        note = RowNote(self.source.name, self.source.unit, self.row, self.row, tonnes, reason)
        self.source.problems.leftovers.add_row(note)

    def _if_first(self, kind: str, column: str, message: str) -> Recurrence | None:
        heading = "" if column == "__all__" else self.source.headings.get(column, column)
        shape = PARTICULARS.sub(lambda match: match[2] or "", message)
        recurrences, key = (
            self.source.problems.recurrences,
            (kind, self.source.name, heading, shape),
        )
        recurrence = recurrences.get(key) or Recurrence(self.source.unit)
        if len(recurrences) < MOST_RECURRENCES:
            recurrences[key] = recurrence
        is_first = not recurrence.rows
        placed = f"{self}, {heading}: {message}" if heading else f"{self}: {message}"
        if len(recurrence.messages) < FEWEST_SAID_ONCE and placed not in recurrence.messages:
            recurrence.messages.append(placed)
        recurrence.add_row(self.row)
        return recurrence if is_first else None
