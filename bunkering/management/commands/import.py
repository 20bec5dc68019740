import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management import CommandError, CommandParser
from django.db import transaction

from bunkering.imports.reconciliation import Reconciliation
from bunkering.imports.saved_words import remember_word
from bunkering.imports.services import EVERY_STOP, READING_OPTIONS, run_import, store_upload
from bunkering.imports.words import Group, fuel_named
from bunkering.models import Import
from fueleu.accounts.models import Company, command_line_user
from fueleu.web.commands import ProductCommand
from fueleu.web.writing import save_record
from ships.fields import bare_imo


class Command(ProductCommand):
    help = "Imports OVD, THETIS-MRV XML and spreadsheets, in any order, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
        parser.add_argument("--company", required=True, help="Created if it is new.")
        parser.add_argument("--preview", action="store_true", help="Check, and store nothing.")
        parser.add_argument("--date-order", choices=["dmy", "mdy"], default="")
        parser.add_argument("--decimal-mark", choices=["point", "comma"], default="")
        parser.add_argument("--encoding", default="", help="Of text that is not Unicode: cp1250.")
        parser.add_argument(
            "--suggest",
            action="store_true",
            help="Read layouts of your own as their values suggest.",
        )
        parser.add_argument(
            "--ship", dest="imo", default="", type=bare_imo, help="For a file that names none."
        )
        parser.add_argument(
            "--utc-offset", default="", metavar="HOURS", help="For times that name no zone."
        )
        parser.add_argument(
            "--time-of-day", default="", metavar="HH:MM", help="For reports that have only a date."
        )
        parser.add_argument("--fuel", default="", help="For columns that name none: hfo.")
        parser.add_argument(
            "--confirm-stops", action="store_true", help="Store the stops that are proposed."
        )
        parser.add_argument(
            "--word",
            action="append",
            default=[],
            metavar="GROUP:WORD=MEANING",
            help=f"Remember a word, as in port:Cartagena=ESCAR. Groups: {', '.join(Group)}.",
        )

    def handle(self, *args: Any, files: list[Path], company: str, **options: Any) -> None:
        user = command_line_user()
        reading = {name: options[name] for name in READING_OPTIONS}
        reading["fuel"] = fuel_named(options["fuel"]) or options["fuel"]
        reading["confirmed_stops"] = [EVERY_STOP] if options["confirm_stops"] else []
        state = Import.State.CHECKING if options["preview"] else Import.State.WRITING
        owner = Company.objects.filter(name=company.strip()).first()
        # A new company or word stands or falls with the import. Otherwise other writers can go on.
        is_one_transaction = owner is None or bool(options["word"])
        with transaction.atomic() if is_one_transaction else nullcontext():
            owner = owner or save_record(Company(name=company.strip()), by=user)
            for answer in options["word"]:
                remember_word(owner, *_group_word_and_meaning(answer))
            with _uploaded(owner, files, by=user, state=state, **reading) as batch:
                run_import(batch, by=user)
                reconciliation = Reconciliation.of(batch)
            if is_one_transaction and batch.state != Import.State.DONE:
                transaction.set_rollback(True)
        for warning in batch.warnings:
            self.tell(f"Warning: {warning}")
        if batch.errors:
            raise CommandError("\n".join(_refusal(batch)))
        for kind, counts in batch.counts.items():
            self.stdout.write(f"{kind}: {', '.join(f'{n} {what}' for what, n in counts.items())}")
        for line in reconciliation.lines():
            self.stdout.write(line)


@contextmanager
def _uploaded(company: Company, paths: list[Path], **options: Any) -> Iterator[Import]:
    """The import and its files are kept only if it is stored."""
    with ExitStack() as stack:
        opened = [File(stack.enter_context(path.open("rb")), path.name) for path in paths]
        batch = store_upload(company, opened, **options)
    copies = list(batch.files.all())
    try:
        yield batch
    finally:
        unfinished = Import.objects.filter(pk=batch.pk).exclude(state=Import.State.DONE)
        if unfinished.defer(*Import.BULKY).delete()[0]:
            for copy in copies:
                copy.file.delete(save=False)


def _group_word_and_meaning(answer: str) -> tuple[str, str, str]:
    if not (match := re.fullmatch(r"([a-z-]+):(.+)=([^=]+)", answer)):
        raise CommandError(f'Write --word as in port:Cartagena=ESCAR, not "{answer}".')
    return match[1], match[2], match[3]


def _refusal(batch: Import) -> Iterator[str]:
    yield "Nothing was imported."
    for error in batch.errors:
        yield f"Question: {error}" if error in batch.questions else error
    for unknown in batch.unknown_words:
        if unknown["is_needed"]:
            yield f'To answer, give --word "{unknown["group"]}:{unknown["word"]}=..."'
    if any("(--" not in question for question in batch.questions):
        yield "Questions about columns are answered on the Import page, under Map the columns."
