from bunkering.imports.services import JOB, check_again, run_import
from bunkering.models import Import
from fueleu.jobs.runner import JobError, handles
from fueleu.web.scoping import Access

FAILED = "The import could not be finished."


def refuse_failed(import_id: int, error: str) -> None:
    """Whoever polls the import's state would otherwise wait for ever."""
    running = Import.objects.filter(
        pk=import_id, state__in=[Import.State.CHECKING, Import.State.WRITING]
    )
    running.update(state=Import.State.REFUSED, errors=[FAILED, error], counts={}, changes=[])


@handles(JOB, on_failure=refuse_failed)
def import_files(import_id: int) -> None:
    batch = Import.objects.defer(*Import.BULKY).filter(pk=import_id).first()
    if batch is None or not (batch.is_running or FAILED in batch.errors):
        return
    if batch.by is None or not batch.allows(batch.by, Access.EDIT):
        raise JobError("Whoever started this import may no longer change the company's records.")
    if batch.is_running:
        run_import(batch, by=batch.by)
    else:
        check_again(batch, by=batch.by)  # Its failed job is being retried.
