from pathlib import Path
from typing import Any
from zipfile import ZipFile, is_zipfile

from django.core.management import CommandParser
from django.db import transaction

from fueleu.web.commands import ProductCommand
from fueleu.web.writing import records_changed
from ships.models import Port
from ships.unlocode import load_ports


class Command(ProductCommand):
    help = "Takes in a newer UN/LOCODE release: UNECE's zip of CSV files, or the files themselves."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", metavar="FILE", nargs="+", type=Path)

    @transaction.atomic
    def handle(self, *args: Any, files: list[Path], **options: Any) -> None:
        contents: list[bytes] = []
        for path in files:
            if is_zipfile(path):
                with ZipFile(path) as archive:
                    names = (name for name in archive.namelist() if name.lower().endswith(".csv"))
                    contents += map(archive.read, names)
            else:
                contents.append(path.read_bytes())
        load_ports(contents)
        records_changed.send(Port, under=Port())
        self.stdout.write(f"The list now has {Port.objects.count():,} ports.")
