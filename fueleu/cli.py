"""The `fueleu` command: Django's own commands and the product's, with hyphens allowed."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fueleu.settings")
    from django.conf import settings
    from django.core.management import execute_from_command_line

    arguments = sys.argv[1:]
    if arguments and not arguments[0].startswith("-"):
        arguments[0] = arguments[0].replace("-", "_")
    try:
        settings.DATA_DIR  # noqa: B018  Django would hide a fault here behind "Unknown command".
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["fueleu", *arguments])
