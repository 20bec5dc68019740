"""An import from upload to result. It is written whole or not at all."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction

from bunkering.imports import limits, saved_mappings
from bunkering.imports.drafts import Drafts
from bunkering.imports.fleet import Fleet
from bunkering.imports.journal import Journal
from bunkering.imports.mapping import Mapping
from bunkering.imports.problems import Problems, Source, Unreadable
from bunkering.imports.reading import Reading
from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.saved_words import company_words, remember_word
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.words import Resolver
from bunkering.imports.writer import ShipWriter
from bunkering.models import Import, ImportFile
from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import enqueue
from fueleu.web.characters import character_fault
from fueleu.web.locking import lock, lock_rows
from fueleu.web.scoping import Access
from ships.models import Ship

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
EVERY_STOP = "all"


def store_upload(company: Company, files: Sequence[File], *, by: User, **options: Any) -> Import:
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
    batch.save()
    for file in files:
        name = PurePath(file.name or "upload").name
        ImportFile.objects.create(batch=batch, name=name[-255:], file=File(file, name))
    return batch


@transaction.atomic
def start_import(company: Company, files: Sequence[File], *, by: User, **options: Any) -> Import:
    batch = store_upload(company, files, by=by, **options)
    hand_to_worker(batch)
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
    found = Reconciliation.from_json(batch.reconciliation) or Reconciliation()
    ships = dict(batch.company.ships.values_list("imo", "name")) | found.listed_ships
    return sorted(ships.items(), key=lambda ship: ship[1])


def run_import(batch: Import, *, by: User) -> None:
    """A preview does all that the import does, and then takes it back."""
    problems, journal, progress = (
        Problems(),
        Journal(by, {file.pk for file in batch.files.all()}),
        Progress(JOB, batch.pk),
    )
    drafts = _read(batch, problems, progress)
    listed = {
        imo: drafts.resolver.fleet.names[imo]
        for imo, ship in drafts.by_imo.items()
        if ship.particulars
    }
    with transaction.atomic():
        lock(batch.company, batch)
        if not Import.objects.filter(pk=batch.pk, state=batch.state).exists():
            return  # Another worker has done it.
        lock_rows(batch.company.ships.filter(imo__in=drafts.by_imo))
        keeps = batch.state == Import.State.WRITING
        with transaction.atomic():
            for done, imo in enumerate(imos := sorted(drafts.by_imo)):
                progress.report("Checking" if not keeps else "Writing", done, len(imos), "ships")
                ShipWriter(batch.company, imo, drafts.by_imo.pop(imo), journal).write()
            transaction.set_rollback(bool(problems.errors) or not keeps)
        _conclude(batch, problems, journal, listed)


def _read(batch: Import, problems: Problems, progress: Progress) -> Drafts:
    options, files = options_of(batch), list(batch.files.all())
    drafts = Drafts(Resolver(options.words, Fleet(batch.company.ships.values_list("imo", "name"))))
    reading = Reading(options, drafts)
    for done, file in enumerate(files):
        progress.report("Reading", done, len(files), "files")
        source = Source(file.name, file.pk, problems)
        try:
            with file.file.open("rb") as stream:
                reading.add(stream.read(), source, partial(saved_mappings.usable, file))
        except Unreadable as error:
            source.error(str(error))
    reading.finish()
    if not (drafts.by_imo or problems.errors):
        problems.error("The files have a header but no rows.")
    _confirm_stops(batch, drafts, problems)
    return drafts


def _confirm_stops(batch: Import, drafts: Drafts, problems: Problems) -> None:
    confirmed, unconfirmed = set(batch.confirmed_stops), 0
    for imo, ship in drafts.by_imo.items():
        for stop, _ in ship.proposed_stops:
            stop.is_confirmed = bool(confirmed & {EVERY_STOP, f"{imo} {stop.key}"})
            unconfirmed += not stop.is_confirmed
    if unconfirmed and not confirmed and batch.state == Import.State.WRITING:
        problems.warn(
            "The log has ports but no arrivals or departures, and the stops proposed for it were "
            "not confirmed. FuelEU needs them: import it again and confirm them (--confirm-stops)."
        )


def _conclude(batch: Import, problems: Problems, journal: Journal, listed: dict[str, str]) -> None:
    batch.errors, batch.warnings = problems.listed_errors(), problems.listed_warnings()
    batch.questions = [question for question in problems.questions if question in problems.errors]
    batch.unknown_words = msgspec.to_builtins(list(problems.words.values()))
    accounts = [] if batch.errors else journal.accounts
    batch.reconciliation = Reconciliation(accounts, problems.leftovers, listed).to_json()
    batch.counts, batch.changes = journal.counts, journal.changes
    if batch.errors:
        batch.state, batch.counts, batch.changes = Import.State.REFUSED, {}, []
    elif batch.state == Import.State.WRITING:
        batch.state, batch.replaced, batch.ship_ids = (
            Import.State.DONE,
            journal.replaced,
            journal.ship_ids,
        )
        files = [file.name for file in batch.files.all()]
        for ship in Ship.objects.filter(pk__in=journal.ship_ids):
            note_in_trail(ship, "imported into", journal.by, batch=str(batch), files=files)
        note_in_trail(batch, "imported", journal.by, files=files, counts=batch.counts)
    else:
        batch.state = Import.State.PREVIEWED
    batch.save()
