import zlib
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.management import CommandError, CommandParser

from fueleu.backups import restore_backup
from fueleu.web.commands import ProductCommand


class Command(ProductCommand):
    help = "Fills an empty installation from a backup, whichever database it was made on."
    uses_database = False  # It builds the tables itself, as the backup had them.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            with ZipFile(file) as archive:
                manifest = restore_backup(archive)
        except (BadZipFile, zlib.error) as error:
            raise CommandError(f"{file} is not a whole backup: {error}") from error
        for warning in manifest.warnings():
            self.tell(warning)
        self.stdout.write(f"Restored {manifest.rows:,} rows and {len(manifest.files):,} files.")
