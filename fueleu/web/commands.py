"""The base of the product's commands."""

import sys
from importlib.metadata import version
from typing import Any, NoReturn

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from fueleu.rules.findings import RuleError
from fueleu.web.characters import character_fault, spelt_out
from fueleu.web.pdf import PangoMissing
from fueleu.web.writing import described


def prepare_database() -> None:
    """Creates or upgrades the tables. Two commands that start together take turns."""
    with FileLock(settings.DATA_DIR / "migrate.lock"):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


class ProductCommand(BaseCommand):
    """Prepares an empty data folder. A refusal names its cause and exits 1."""

    requires_system_checks = []
    uses_database = True

    def get_version(self) -> str:
        """What a command's `--version` prints. Django would give its own."""
        return version("fueleu")

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand.replace("_", "-"), **kwargs)

        # A bad argument exits 1, like any other refusal. argparse would exit 2.
        def refuse(message: str) -> NoReturn:
            if parser.called_from_command_line:
                sys.exit(f"{parser.format_usage()}{parser.prog}: {message}")
            raise CommandError(message)

        parser.error = refuse  # type: ignore[method-assign]
        return parser

    def execute(self, *args: Any, **options: Any) -> Any:
        if fault := character_fault([args, options]):
            raise CommandError(fault)
        try:
            if self.uses_database:
                prepare_database()
            return super().execute(*args, **options)
        except (RuleError, PangoMissing) as error:
            raise CommandError(spelt_out(str(error))) from error
        except ValidationError as error:
            raise CommandError("\n".join(described(error))) from error
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise CommandError(f"{where}{error.strerror or error}") from error

    def tell(self, message: str) -> None:
        """Messages go to standard error, so that standard output holds only the result."""
        self.stderr.write(message, style_func=str)
