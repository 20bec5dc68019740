from dataclasses import dataclass
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from fueleu.rules.figures import total
from fueleu.web.scoping import Access
from reports.models import ShipYear
from reports.workflow.deadlines import Due

TASKS_IN_SIGHT = 3


@dataclass(frozen=True)
class Kind:
    key: str
    title: str
    """`{year}` stands for the year that the work is about."""
    euros_are: str = ""
    shown_to: Access = Access.VIEW
    advice: str = ""


@dataclass(frozen=True)
class Task:
    """One thing to do for one ship, pool or company. Only a step for starting has no deadline."""

    kind: Kind
    company_id: int
    subject: str
    path: str
    year: int | None = None
    due: Due | None = None
    euros: Decimal | None = None
    detail: str = ""


def ship_task(
    kind: Kind,
    ship_year: ShipYear,
    route: str,
    due: Due,
    euros: Decimal | None = None,
    detail: str = "",
    anchor: str = "",
) -> Task:
    """`route` names one of a ship-year's pages."""
    path = reverse(route, args=[ship_year.ship_id, ship_year.year]) + anchor
    subject, year = ship_year.ship.name, ship_year.year
    return Task(kind, ship_year.company_id, subject, path, year, due, euros, detail)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


@dataclass(frozen=True)
class Line:
    """Tasks of one kind, year and deadline, the costliest first."""

    kind: Kind
    year: int | None
    due: Due | None
    tasks: list[Task]

    @property
    def title(self) -> str:
        return self.kind.title.format(year=self.year)

    @property
    def path(self) -> str:
        return self.tasks[0].path

    @property
    def euros(self) -> Decimal | None:
        return total(task.euros for task in self.tasks if task.euros) or None

    @property
    def is_overdue(self) -> bool:
        return bool(self.due and self.due.has_passed)

    @property
    def time_left(self) -> str:
        if self.due is None:
            return ""
        days = (self.due.day - timezone.now().date()).days
        span = counted(abs(days), "day")
        return f"Overdue by {span}" if days < 0 else f"Due in {span}" if days else "Due today"

    @property
    def first_tasks(self) -> list[Task]:
        return self.tasks[:TASKS_IN_SIGHT]

    @property
    def other_tasks(self) -> list[Task]:
        return self.tasks[TASKS_IN_SIGHT:]
