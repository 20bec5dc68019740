"""The sources of tasks, and the list that is made of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from fueleu.accounts.models import Company, User
from fueleu.web.scoping import Access
from reports.todo import filings, records, review, settling, starting, uk_ets
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Line, Task
from reports.workflow.deadlines import Due

SOURCES: list[Callable[[Fleet], Iterable[Task]]] = [
    starting.first_import,
    starting.positions,
    starting.company_settings,
    records.missing_log,
    records.sellers_parts,
    records.years_without_log,
    records.proofs,
    records.other_fixes,
    review.open_queries,
    review.register_entries,
    review.submissions,
    review.partial_reports,
    settling.settling,
    settling.pools_to_confirm,
    settling.allowances,
    uk_ets.duties,
    filings.filings,
]
"""Lines with the same deadline and euros keep this order."""


@dataclass(frozen=True)
class TodoList:
    lines: list[Line]
    """The steps for starting, and then the rest by deadline and euros."""

    @property
    def starting(self) -> list[Line]:
        return [line for line in self.lines if line.due is None]

    @property
    def dated(self) -> list[Line]:
        return [line for line in self.lines if line.due]

    @property
    def overdue(self) -> list[Line]:
        return [line for line in self.lines if line.is_overdue]

    def year_needing_work(self, years: Sequence[int]) -> int | None:
        """The most urgent of these years. Allowances and filings do not keep an old one in view."""
        elsewhere = (settling.SURRENDER, *uk_ets.KINDS.values())
        others = (line for line in self.dated if not line.kind.key.startswith(filings.KEY))
        urgent = (line.year for line in others if line.kind not in elsewhere)
        return next((year for year in urgent if year in years), None)


def todo_list(user: User, companies: Sequence[Company]) -> TodoList:
    """For companies that the user may see."""
    fleet = Fleet(companies)
    allowed = {Access.VIEW: {company.pk for company in companies}}
    groups: dict[tuple[Kind, int | None, Due | None], list[Task]] = defaultdict(list)
    for task in (task for source in SOURCES for task in source(fleet)):
        if (access := task.kind.shown_to) not in allowed:
            allowed[access] = set(user.companies(access).values_list("pk", flat=True))
        if task.company_id in allowed[access]:
            groups[task.kind, task.year, task.due].append(task)
    lines = [
        Line(*key, sorted(tasks, key=lambda task: (-(task.euros or 0), task.subject)))
        for key, tasks in groups.items()
    ]
    lines.sort(key=lambda line: (line.due.day if line.due else date.min, -(line.euros or 0)))
    return TodoList(lines)
