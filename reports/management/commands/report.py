import json
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from fueleu.rules.rulesets import CODES
from fueleu.web.commands import ProductCommand
from reports.exports.report_json import report_json
from reports.results.identity import Identity
from reports.results.recomputation import current_assessment, standalone_inputs
from reports.statements.rendering import standalone_draft
from reports.statements.service import rendered_ship_statement
from ships.fields import bare_imo, validate_imo
from ships.models import Ship


class Command(ProductCommand):
    help = "Prints a ship's current figures for a year, or writes its statement."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("imo", metavar="IMO", type=bare_imo)
        parser.add_argument("year", metavar="YEAR", type=int)
        parser.add_argument("--rules", choices=CODES, help="By default, the company's.")
        parser.add_argument("--format", choices=["json", "pdf"], default="json")
        parser.add_argument("--output", type=Path, help="By default, standard output.")

    def handle(self, *args: Any, imo: str, year: int, output: Path | None, **options: Any) -> None:
        validate_imo(imo)
        ship = Ship.objects.filter(imo=imo).first()
        if ship is None:
            raise CommandError(f"There is no ship with IMO {imo}. Import its ship list first.")
        assessment = current_assessment(ship, year, options["rules"])
        if options["format"] == "json":
            content = (json.dumps(report_json(ship, assessment), indent=2) + "\n").encode()
        else:
            content = self._statement(ship, year, assessment.rules)
        if output:
            output.write_bytes(content)
        elif options["format"] == "json":
            self.stdout.write(content.decode())
        elif sys.stdout.isatty():
            raise CommandError("Name the PDF's file with --output.")
        else:
            sys.stdout.buffer.write(content)

    def _statement(self, ship: Ship, year: int, rules: str) -> bytes:
        if stored := ship.years.filter(year=year, rules=rules).first():
            with rendered_ship_statement(stored).file.open("rb") as file:
                return file.read()
        inputs = standalone_inputs(ship, year, rules)
        return standalone_draft(Identity.of(ship, ship.company), inputs).pdf()
