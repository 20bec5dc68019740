import json
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from fueleu.rules.fueleu_maritime.calculation_json import answer
from fueleu.web.commands import ProductCommand


class Command(ProductCommand):
    help = "Calculates intensity, balance and penalty from JSON: one calculation or a list."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="- is standard input.")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        body = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        self.stdout.write(json.dumps(answer(body), indent=2))
