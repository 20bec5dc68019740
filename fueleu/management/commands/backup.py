from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from django.core.management import CommandError, CommandParser
from django.db import connection

from fueleu.accounts.models import User
from fueleu.backups import is_in_use, write_backup
from fueleu.web.commands import ProductCommand, prepare_database

ADVICE = "Check FUELEU_DATA_DIR and DATABASE_URL."


class Command(ProductCommand):
    help = "Writes the database and the stored files to one zip. The product may be running."
    uses_database = False  # It migrates only a database that has the tables already.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.exists():
            raise CommandError(f"{file} exists already. Give a new name.")
        database = connection.settings_dict["NAME"]
        if User._meta.db_table not in connection.introspection.table_names():
            raise CommandError(f"There is no installation in the database {database}. {ADVICE}")
        prepare_database()
        if not is_in_use():
            self.tell(f"Warning: the database {database} has no account and no company. {ADVICE}")
        # Readable by its owner only, and under its own name only once it is whole.
        with NamedTemporaryFile(dir=file.parent, suffix=".partial", delete=False) as partial:
            try:
                manifest = write_backup(partial)
                partial.close()
                Path(partial.name).replace(file)
            finally:
                Path(partial.name).unlink(missing_ok=True)
        self.stdout.write(f"{file} holds {manifest.rows:,} rows and {len(manifest.files):,} files.")
        for warning in manifest.warnings():
            self.tell(warning)
        if manifest.missing_files:
            missing = "\n".join(manifest.missing_files)
            raise CommandError(
                f"The storage has lost these files, so the backup lacks them:\n{missing}"
            )
