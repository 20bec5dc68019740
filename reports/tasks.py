from fueleu.jobs.runner import JobError, handles
from fueleu.web.pdf import PangoMissing
from reports.computing import recompute
from reports.staleness import RECOMPUTE
from reports.statements import service

handles(RECOMPUTE)(recompute)


@handles(service.RENDER)
def render_statement(statement_id: int) -> None:
    try:
        service.render(statement_id)
    except PangoMissing as error:
        raise JobError(str(error)) from error
