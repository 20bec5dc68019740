"""The plan's tables and their questions, as `tables.toml` declares them."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

LONGEST = {"line": 300, "text": 5000, "date": 10}
MOST_ROWS = 200
REVISIONS = "A"


@dataclass(frozen=True)
class Question:
    key: str
    label: str
    kind: Literal["line", "text", "date"] = "line"
    choices: tuple[str, ...] = ()
    hint: str = ""
    is_often_alike: bool = False
    """A new procedure is offered the answer of the one written before it."""

    def fault(self, answer: Any) -> str:
        if not isinstance(answer, str) or len(answer) > LONGEST[self.kind]:
            return f"Give plain text of at most {LONGEST[self.kind]:,} characters."
        if answer and self.choices and answer not in self.choices:
            return f"Give one of: {'; '.join(self.choices)}."
        if answer and self.kind == "date":
            try:
                date.fromisoformat(answer)
            except ValueError:
                return "Give a day, as in 2025-01-31."
        return ""


@dataclass(frozen=True)
class Table:
    number: str
    title: str
    part: str
    questions: tuple[Question, ...]
    facts: str = ""
    condition: str = ""
    is_list: bool = False
    of_the_ship: bool = False
    new_name_is: str = ""

    def __str__(self) -> str:
        return f"{self.number} {self.title}"

    def row_faults(self, rows: Any) -> Iterator[str]:
        """A row may be unfinished. That is a gap in the plan, and no fault of the record."""
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            yield "Give a list of rows, each with its answers by key."
            return
        if len(rows) > (most := MOST_ROWS if self.is_list else 1):
            yield f"Table {self.number} has room for {most} of them."
        questions = {question.key: question for question in self.questions}
        for position, row in enumerate(rows, start=1):
            for key, answer in row.items():
                if key not in questions:
                    yield f"Row {position}: {key} is unknown. Use {', '.join(questions)}."
                elif fault := questions[key].fault(answer):
                    yield f"Row {position}, {key}: {fault}"


@cache
def plan_tables() -> dict[str, Table]:
    """By number, in the Annex's order."""
    declared = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    tables = []
    for table in declared["tables"]:
        shape = declared["shapes"][table.pop("asks_as")] if "asks_as" in table else []
        keys, letter = [*shape, *table.pop("asks", [])], table["number"][0]
        questions = [{"key": key, **declared["questions"][key]} for key in keys]
        part = f"Part {letter}: {declared['parts'][letter]}"
        tables.append(msgspec.convert(table | {"questions": questions, "part": part}, Table))
    return {table.number: table for table in tables}


def written_table_choices() -> list[tuple[str, str]]:
    """The tables that ask the operator something."""
    return [(table.number, str(table)) for table in plan_tables().values() if table.questions]
