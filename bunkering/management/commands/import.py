from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management import CommandError, CommandParser
from django.db import transaction

from bunkering.imports.services import run_import, store_upload
from bunkering.models import Import
from fueleu.accounts.models import Company, command_line_user
from fueleu.web.commands import ProductCommand
from fueleu.web.writing import save_record


class Command(ProductCommand):
    help = "Imports ship lists, OVD, THETIS-MRV XML and templates, in any order, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
        parser.add_argument("--company", required=True, help="Created if it is new.")
        parser.add_argument("--preview", action="store_true", help="Check, and store nothing.")
        parser.add_argument("--date-order", choices=["dmy", "mdy"], default="")
        parser.add_argument("--decimal-mark", choices=["point", "comma"], default="")
        parser.add_argument("--encoding", default="", help="Of text that is not Unicode: cp1250.")
        parser.add_argument("--ship", dest="imo", default="", help="For a mapped file with no IMO.")

    def handle(self, *args: Any, files: list[Path], company: str, **options: Any) -> None:
        user = command_line_user()
        reading = {
            name: options[name] for name in ("date_order", "decimal_mark", "encoding", "imo")
        }
        state = Import.State.CHECKING if options["preview"] else Import.State.WRITING
        with transaction.atomic(), ExitStack() as stack:
            opened = [File(stack.enter_context(path.open("rb")), path.name) for path in files]
            owner = Company.objects.filter(name=company.strip()).first()
            owner = owner or save_record(Company(name=company.strip()), by=user)
            batch = store_upload(owner, opened, by=user, state=state, **reading)
            run_import(batch, by=user)
            if batch.state != Import.State.DONE:
                for stored in batch.files.all():
                    stored.file.delete(save=False)
                transaction.set_rollback(True)
        for warning in batch.warnings:
            self.tell(f"Warning: {warning}")
        if batch.errors:
            raise CommandError("\n".join(["Nothing was imported.", *batch.errors]))
        for kind, counts in batch.counts.items():
            self.stdout.write(f"{kind}: {', '.join(f'{n} {what}' for what, n in counts.items())}")
