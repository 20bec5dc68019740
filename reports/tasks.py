from fueleu.jobs.runner import JobError, handles
from fueleu.web.pdf import PangoMissing
from reports import statements
from reports.computing import recompute
from reports.staleness import RECOMPUTE

handles(RECOMPUTE)(recompute)


@handles(statements.RENDER)
def render_statement(statement_id: int) -> None:
    try:
        statements.render_requested(statement_id)
    except PangoMissing as error:
        raise JobError(str(error)) from error
