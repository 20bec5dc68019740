"""The `fueleu` command: Django's own commands and the product's, with hyphens allowed."""

import os
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured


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
        settings.DATA_DIR  # noqa: B018  Django would hide a fault here behind "Unknown command".
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["fueleu", *arguments])
