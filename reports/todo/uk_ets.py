"""The UK ETS's deadlines, for a company whose ships have been to the UK."""

from collections.abc import Iterator

from reports.models import UkStepTaken
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task, counted
from reports.uk_ets.operator_year import operator_years

Step = UkStepTaken.Step
KINDS: dict[str, Kind] = {
    Step.PLAN: Kind("uk-ets-plan", "Apply for the UK ETS monitoring plan, or record that you have"),
    Step.REPORT: Kind("uk-ets-report", "Submit {year}'s verified UK ETS report"),
    Step.SURRENDER: Kind(
        "uk-ets-surrender", "Surrender {year}'s UK ETS allowances", "at your price"
    ),
}


def duties(fleet: Fleet) -> Iterator[Task]:
    for operator in operator_years(fleet.companies):
        if not operator.ships or operator.year > fleet.this_year:
            continue
        company, so_far = operator.company, " so far" if operator.year == fleet.this_year else ""
        for due in operator.deadlines():
            if due.step not in KINDS or operator.taken(due.step):
                continue
            euros, detail = None, counted(len(operator.ships), "ship")
            if due.step == Step.SURRENDER:
                euros, detail = operator.cost_eur, f"{operator.obligation.allowances:,} t{so_far}"
            kind = KINDS[due.step]
            yield Task(kind, company.pk, company.name, operator.path, due.year, due, euros, detail)
