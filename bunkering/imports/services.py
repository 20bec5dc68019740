"""An import from upload to result. It is written whole or not at all."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from bunkering.imports import limits, saved_mappings
from bunkering.imports.drafts import ShipDrafts
from bunkering.imports.import_run import EVERY_STOP as EVERY_STOP
from bunkering.imports.import_run import ImportRun
from bunkering.imports.mapping import Mapping
from bunkering.imports.problems import Unreadable
from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.saved_words import company_words, remember_word
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.spill import Spill
from bunkering.models import Import, ImportFile
from fueleu.accounts.models import Company, User
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import enqueue
from fueleu.web.characters import character_fault
from fueleu.web.scoping import Access

JOB = "import"
READING_OPTIONS = (
    "date_order",
    "decimal_mark",
    "encoding",
    "suggest",
    "imo",
    "utc_offset",
    "time_of_day",
    "fuel",
)


def store_upload(company: Company, files: Sequence[File], *, by: User, **options: Any) -> Import:
    return _record_upload(*_copy_upload(company, files, by, options))


def start_import(company: Company, files: Sequence[File], *, by: User, **options: Any) -> Import:
    batch, copies = _copy_upload(company, files, by, options)
    with transaction.atomic():
        hand_to_worker(_record_upload(batch, copies))
    return batch


def _copy_upload(
    company: Company, files: Sequence[File], by: User, options: dict[str, Any]
) -> tuple[Import, list[ImportFile]]:
    """Writes nothing to the database, which need not wait for the copying."""
    company.require(by, Access.EDIT)
    if len(files) > limits.MOST_FILES:
        raise ValidationError(f"Import at most {limits.MOST_FILES} files at a time.")
    for file in files:
        if fault := character_fault(PurePath(file.name or "").name):
            raise ValidationError(f"Rename the file: {fault}")
        try:
            limits.check_size(file.size)
        except Unreadable as error:
            raise ValidationError(f"{file.name}: {error}") from error
    batch = Import(company=company, by=by if by.pk else None, **options)
    batch.full_clean(exclude=["counts", "changes", "errors", "warnings"])
    copies = []
    for file in files:
        name = PurePath(file.name or "upload").name
        copies.append(copy := ImportFile(batch=batch, name=name[-255:]))
        copy.file.save(name, File(file, name), save=False)
    return batch, copies


@transaction.atomic
def _record_upload(batch: Import, copies: list[ImportFile]) -> Import:
    batch.save()
    for copy in copies:
        copy.save()
    return batch


def hand_to_worker(batch: Import) -> None:
    enqueue(JOB, batch.pk, company_id=batch.company_id, label=str(batch))


@transaction.atomic
def confirm_import(batch: Import, *, by: User, stops: Sequence[str] | None = None) -> None:
    """`stops` are those of the proposed ones to store: each as "IMO key", or EVERY_STOP."""
    batch.require(by, Access.EDIT)
    confirmed = batch.confirmed_stops if stops is None else list(stops)
    waiting = Import.objects.filter(pk=batch.pk, state=Import.State.PREVIEWED)
    if not waiting.update(state=Import.State.WRITING, by=by, confirmed_stops=confirmed):
        raise ValidationError("This import is not waiting to be confirmed.")
    hand_to_worker(batch)


@transaction.atomic
def check_again(
    batch: Import,
    *,
    by: User,
    mapped: tuple[ImportFile, Sheet, Mapping] | None = None,
    words: Iterable[tuple[str, str, str]] = (),
    **options: Any,
) -> None:
    """With the answer to a question, a file's mapping, or words and their groups and meanings."""
    batch.require(by, Access.EDIT)
    stopped = Import.objects.filter(
        pk=batch.pk, state__in=[Import.State.REFUSED, Import.State.PREVIEWED]
    )
    if not stopped.update(state=Import.State.CHECKING, by=by, errors=[], warnings=[], **options):
        raise ValidationError("This import is running or finished.")
    if mapped:
        saved_mappings.remember(*mapped)
    for group, word, meaning in words:
        remember_word(batch.company, group, word, meaning)
    hand_to_worker(batch)


def options_of(batch: Import) -> Options:
    given = {name: getattr(batch, name) for name in READING_OPTIONS}
    return Options(**given, words=company_words(batch.company))


def ships_of(batch: Import) -> list[tuple[str, str]]:
    """The company's ships and those that the import would add, to answer its questions with."""
    listed = Reconciliation.of(batch).listed_ships
    ships = dict(batch.company.ships.values_list("imo", "name")) | listed
    return sorted(ships.items(), key=lambda ship: ship[1])


def run_import(batch: Import, *, by: User) -> None:
    """A preview does all that the import does, and then takes it back."""
    with closing(Spill[ShipDrafts]()) as spill:
        ImportRun(batch, by, options_of(batch), Progress(JOB, batch.pk), spill).run()
