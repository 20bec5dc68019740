"""The `fueleu` command: Django's own commands and the product's, with hyphens allowed."""

import os
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured

from fueleu.datadir import SQLITE_FILE, data_dir, has_been_opened

NEED_AN_INSTALLATION = ("backup", "changepassword", "clearsessions", "createsuperuser", "dumpdata")


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["--version"], ["version"]):
        # Before the settings load, because loading them creates the data folder.
        print(version("fueleu"))
        return

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fueleu.settings")
    from django.conf import settings
    from django.core.management import execute_from_command_line

    if arguments and not arguments[0].startswith("-"):
        arguments[0] = arguments[0].replace("-", "_")
    try:
        _refuse_without_installation(arguments)
        settings.DATA_DIR  # noqa: B018  Django would hide a fault here behind "Unknown command".
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["fueleu", *arguments])


def _refuse_without_installation(arguments: list[str]) -> None:
    """Before the settings load, so that nothing is made in a folder that was named by mistake."""
    command, *rest = arguments or [""]
    if command not in NEED_AN_INSTALLATION or {"-h", "--help", "--version"} & set(rest):
        return
    folder = data_dir(os.environ.get("FUELEU_DATA_DIR", ""))
    try:
        if not os.environ.get("DATABASE_URL"):
            is_there = (folder / SQLITE_FILE).is_file()
        else:
            needs_stored_files = command == "backup" and not os.environ.get("FUELEU_STORAGE")
            is_there = not needs_stored_files or has_been_opened(folder)
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot read {folder}: {error.strerror}.") from error
    if not is_there:
        raise ImproperlyConfigured(
            f"There is no installation in {folder}. Check FUELEU_DATA_DIR and DATABASE_URL, "
            "or make one with: fueleu migrate"
        )
