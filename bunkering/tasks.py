from bunkering.imports.services import JOB, run_import
from bunkering.models import Import
from fueleu.jobs.runner import JobError, handles
from fueleu.web.scoping import Access


@handles(JOB)
def import_files(import_id: int) -> None:
    batch = Import.objects.filter(pk=import_id).first()
    if batch is None or not batch.is_running:
        return
    if batch.by is None or not batch.allows(batch.by, Access.EDIT):
        raise JobError("Whoever started this import may no longer change the company's records.")
    run_import(batch, by=batch.by)
