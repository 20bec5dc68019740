from django.core.exceptions import ValidationError

from fueleu.jobs.runner import JobError, handles
from fueleu.jobs.weekly import every_week
from fueleu.rules.findings import RuleError
from fueleu.web.pdf import PangoMissing
from reports.filings import service as filings
from reports.planning.service import PLAN, work_out
from reports.results.recomputation import recompute
from reports.results.staleness import RECOMPUTE
from reports.statements import service
from reports.todo.weekly_mail import WEEKLY_MAIL, send_weekly_mails

handles(RECOMPUTE)(recompute)
every_week(WEEKLY_MAIL, "The weekly mail")(send_weekly_mails)


@handles(service.RENDER)
def render_statement(statement_id: int) -> None:
    try:
        service.render(statement_id)
    except PangoMissing as error:
        raise JobError(str(error)) from error


@handles(filings.RENDER)
def render_filing(file_id: int) -> None:
    try:
        filings.render(file_id)
    except ValidationError as error:
        raise JobError(" ".join(error.messages)) from error
    except (PangoMissing, RuleError) as error:
        raise JobError(str(error)) from error


@handles(PLAN)
def plan_fleet(plan_id: int) -> None:
    try:
        work_out(plan_id)
    except ValidationError as error:
        raise JobError(" ".join(error.messages)) from error
    except RuleError as error:
        raise JobError(str(error)) from error
