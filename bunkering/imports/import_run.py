"""One run of an import: its files are read, and then checked or written ship by ship."""

from collections.abc import Iterator
from functools import partial

import msgspec
from django.db import transaction

from bunkering.imports import saved_mappings
from bunkering.imports.content import Content
from bunkering.imports.drafts import Drafts, ShipDrafts
from bunkering.imports.fleet import Fleet
from bunkering.imports.journal import Journal
from bunkering.imports.problems import Problems, Source, Unreadable
from bunkering.imports.reading import Reading
from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.sheets import Options
from bunkering.imports.spill import Spill
from bunkering.imports.words import Resolver
from bunkering.imports.writer import ShipWriter
from bunkering.models import Import
from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail
from fueleu.jobs.progress import Progress
from fueleu.web.locking import lock, lock_rows
from fueleu.web.write_lock import taking_turns
from ships.models import Ship

EVERY_STOP = "all"
Ships = Iterator[tuple[str, ShipDrafts]]


class ImportRun:
    """Only an import that may yet be stored holds one transaction for all its ships."""

    def __init__(
        self,
        batch: Import,
        by: User,
        options: Options,
        progress: Progress,
        spill: Spill[ShipDrafts],
    ) -> None:
        self.batch, self.options, self.progress = batch, options, progress
        self.files = list(batch.files.all())
        self.problems, self.journal = Problems(), Journal(by, {file.pk for file in self.files})
        fleet = Fleet(batch.company.ships.values_list("imo", "name"))
        self.drafts = Drafts(Resolver(options.words, fleet), spill)
        self.listed_ships: dict[str, str] = {}
        self.confirmed_stops = set(batch.confirmed_stops)

    @property
    def _will_store(self) -> bool:
        return self.batch.state == Import.State.WRITING and not self.problems.errors

    def run(self) -> None:
        self._read()
        ships = self._ships()
        if self._will_store:
            with transaction.atomic():
                if not self._claim():
                    return
                if self._write_all(ships):
                    self._conclude()
                    return
                transaction.set_rollback(True)
        self._check_each(ships)
        with transaction.atomic():
            if self._claim():
                self._conclude()

    def _claim(self) -> bool:
        """False if another worker has done it."""
        lock(self.batch.company, self.batch)
        return Import.objects.filter(pk=self.batch.pk, state=self.batch.state).exists()

    def _read(self) -> None:
        reading = Reading(self.options, self.drafts)
        for done, file in enumerate(self.files):
            self.progress.report("Reading", done, len(self.files), "files")
            source = Source(file.name, file.pk, self.problems)
            try:
                reading.add(Content.stored(file.file), source, partial(saved_mappings.usable, file))
            except Unreadable as error:
                source.error(str(error))
        try:
            reading.finish()
        except Unreadable as error:
            self.problems.error(str(error))
        if not (self.drafts.first_seen or self.problems.errors):
            self.problems.error("The files have a header but no rows.")

    def _ships(self) -> Ships:
        imos = sorted(self.drafts.first_seen)
        for done, imo in enumerate(imos):
            doing = "Writing" if self._will_store else "Checking"
            self.progress.report(doing, done, len(imos), "ships")
            try:
                ship = self.drafts.take(imo)
            except Unreadable as error:
                self.drafts.first_seen[imo].source.error(str(error))
                continue
            if ship.particulars:
                self.listed_ships[imo] = self.drafts.resolver.fleet.names[imo]
            self._confirm_stops(imo, ship)
            yield imo, ship

    def _confirm_stops(self, imo: str, ship: ShipDrafts) -> None:
        confirmed = self.confirmed_stops
        for stop, _ in ship.proposed_stops:
            stop.is_confirmed = bool(confirmed & {EVERY_STOP, f"{imo} {stop.key}"})
        if ship.proposed_stops and not confirmed and self.batch.state == Import.State.WRITING:
            self.problems.warn(
                "The log has ports but no arrivals or departures, and the stops proposed for it "
                "were not confirmed. FuelEU needs them: import it again and confirm them "
                "(--confirm-stops)."
            )

    def _write_all(self, ships: Ships) -> bool:
        """Stops at the first ship with an error."""
        lock_rows(self.batch.company.ships.filter(imo__in=self.drafts.first_seen))
        for imo, ship in ships:
            ShipWriter(self.batch.company, imo, ship, self.journal).write()
            if self.problems.errors:
                break
        return not self.problems.errors

    def _check_each(self, ships: Ships) -> None:
        """Does all that writing does, and takes it back before the next ship."""
        for imo, ship in taking_turns(ships):
            with transaction.atomic():
                lock(self.batch.company)
                lock_rows(self.batch.company.ships.filter(imo=imo))
                ShipWriter(self.batch.company, imo, ship, self.journal).write()
                transaction.set_rollback(True)

    def _conclude(self) -> None:
        batch, problems, journal = self.batch, self.problems, self.journal
        accounts = [] if problems.errors else journal.accounts
        Reconciliation(accounts, problems.leftovers, self.listed_ships).store(batch)
        batch.errors, batch.warnings = problems.listed_errors(), problems.listed_warnings()
        batch.questions = [one for one in problems.questions if one in problems.errors]
        batch.unknown_words = msgspec.to_builtins(list(problems.words.values()))
        batch.counts, batch.changes = journal.counts, journal.changes
        if batch.errors:
            batch.state, batch.counts, batch.changes = Import.State.REFUSED, {}, []
        elif batch.state == Import.State.WRITING:
            batch.state, batch.ship_ids = Import.State.DONE, journal.ship_ids
            files = [file.name for file in self.files]
            for ship in Ship.objects.filter(pk__in=journal.ship_ids).iterator():
                note_in_trail(ship, "imported into", journal.by, batch=str(batch), files=files)
            note_in_trail(batch, "imported", journal.by, files=files, counts=batch.counts)
        else:
            batch.state = Import.State.PREVIEWED
        batch.save()
