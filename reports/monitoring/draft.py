"""Fills a ship's plan from its records and from what has been written for it."""

from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Q

from reports.models import PlanTable
from reports.monitoring.conditions import CONDITIONS, Need
from reports.monitoring.contents import MISSING, NOT_GIVEN, Contents, FilledTable
from reports.monitoring.facts import FACTS, Facts
from reports.monitoring.subject import Subject
from reports.monitoring.tables import REVISIONS, Table, plan_tables
from ships.models import Ship


@dataclass(frozen=True)
class DraftTable:
    table: Table
    need: Need
    facts: Facts
    written: PlanTable | None
    """The ship's own answers, or else the company's."""
    filled: FilledTable

    @property
    def is_asked(self) -> bool:
        return bool(self.table.questions) and not self.need.not_applicable

    @property
    def is_own(self) -> bool:
        return bool(self.written and self.written.ship_id)


def draft_of(ship: Ship, day: date) -> list[DraftTable]:
    """Every table but the revisions, which come from the versions."""
    subject = Subject(ship, day)
    stored = PlanTable.objects.filter(Q(ship=ship) | Q(ship=None), company=ship.company_id)
    own_last = sorted(stored, key=lambda one: one.ship_id is not None)
    written = {one.number: one for one in own_last}
    tables = (table for table in plan_tables().values() if table.number != REVISIONS)
    return [_draft_table(table, subject, written.get(table.number)) for table in tables]


def contents_of(ship: Ship, day: date) -> Contents:
    return tuple(one.filled for one in draft_of(ship, day))


def lacks_of(contents: Contents) -> list[str]:
    return [f"Table {table.number}: {lack}" for table in contents for lack in table.lacks]


def _draft_table(table: Table, subject: Subject, written: PlanTable | None) -> DraftTable:
    need = CONDITIONS[table.condition](subject)
    declined = written.not_applicable if written and need.may_decline else ""
    if reason := need.not_applicable or declined:
        filled = FilledTable(table.number, table.title, not_applicable=reason)
        return DraftTable(table, need, Facts(), written, filled)
    facts = FACTS[table.facts](subject) if table.facts else Facts()
    rows = written.rows if written else []
    lacks = (*facts.lacks, *_unanswered(table, need, rows), *_clashes(rows, subject))
    filled = FilledTable(
        table.number, table.title, facts.entries, facts.columns, facts.rows, lacks=lacks
    )
    return DraftTable(table, need, facts, written, _with_answers(filled, table, need, rows))


def _may_stay_empty(table: Table, need: Need, rows: list[dict[str, str]]) -> bool:
    """A row that is begun in a voluntary list must still be finished."""
    return need.is_voluntary and not (table.is_list and rows)


def _with_answers(
    filled: FilledTable, table: Table, need: Need, rows: list[dict[str, str]]
) -> FilledTable:
    blank = NOT_GIVEN if _may_stay_empty(table, need, rows) else MISSING
    labels = tuple(question.label for question in table.questions)
    answers = tuple(
        tuple(row.get(question.key, blank) for question in table.questions) for row in rows or [{}]
    )
    if table.is_list:
        return replace(filled, columns=labels, rows=answers)
    return replace(filled, entries=(*filled.entries, *zip(labels, answers[0], strict=True)))


def _unanswered(table: Table, need: Need, rows: list[dict[str, str]]) -> list[str]:
    if not table.questions or _may_stay_empty(table, need, rows):
        return []
    if not rows:
        return ["Fill it in, or say why it does not apply." if need.may_decline else "Fill it in."]
    lacks = []
    for position, row in enumerate(rows, start=1):
        if labels := [one.label for one in table.questions if one.key not in row]:
            where = f"Row {position} lacks" if table.is_list else "It lacks"
            lacks.append(f"{where}: {'; '.join(labels)}.")
    return lacks


def _clashes(rows: list[dict[str, str]], subject: Subject) -> list[str]:
    """Table D.1: a back-up that is also the main method fails with it."""
    backups = {row.get("backup_method") for row in rows}
    return [
        f"The back-up method must differ from the main one, but {consumer} uses {method} too."
        for consumer in subject.consumers
        for method in consumer.monitoring_methods
        if method in backups
    ]
