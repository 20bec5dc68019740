import json
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.db.models import F

from fueleu.accounts.models import Company
from fueleu.rules.rulesets import CODES
from fueleu.web.commands import ProductCommand
from reports.exports.report_json import current_report_json
from reports.filings.files import (
    check_format,
    current_document,
    downloads,
    filing_named,
    formats_of,
    subjects_of,
)
from reports.filings.registry import all_filings
from reports.filings.subjects import ShipSubject
from reports.results.identity import Identity
from reports.results.recomputation import check_year, current_assessment, standalone_inputs
from reports.statements.rendering import standalone_draft
from reports.statements.service import rendered_ship_statement
from ships.fields import bare_imo, validate_imo
from ships.models import Ship

FLEET = "fleet"


class Command(ProductCommand):
    help = "Prints a ship's current figures for a year, or writes its statement or a filing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "imo", metavar="IMO", type=bare_imo, help=f'With --document, "{FLEET}" for all ships.'
        )
        parser.add_argument("year", metavar="YEAR", type=int)
        parser.add_argument("--rules", choices=CODES, help="By default, the company's.")
        formats = dict.fromkeys(kind for one in all_filings().values() for kind in formats_of(one))
        parser.add_argument("--format", choices=["json", *formats], default="json")
        parser.add_argument("--output", type=Path, help="By default, standard output.")
        parser.add_argument("--document", choices=list(all_filings()), help="A filing to write.")
        parser.add_argument(
            "--company", help="Whose filing it is: for a fleet, or for a ship that was handed over."
        )

    def handle(self, *args: Any, imo: str, year: int, output: Path | None, **options: Any) -> None:
        kind = options["format"]
        if options.get("document"):
            content = self._filing(imo, year, options)
        elif imo == FLEET or options.get("company") or kind not in ("json", "pdf"):
            raise CommandError(f"Name the filing with --document: {', '.join(all_filings())}.")
        else:
            ship = _ship(imo)
            if kind == "json":
                report = current_report_json(ship, year, options["rules"])
                content = (json.dumps(report, indent=2) + "\n").encode()
            else:
                assessment = current_assessment(ship, year, options["rules"])
                content = self._statement(ship, year, assessment.rules)
        if output:
            output.write_bytes(content)
        elif kind == "json":
            self.stdout.write(content.decode())
        elif sys.stdout.isatty():
            raise CommandError("Name the file with --output.")
        else:
            sys.stdout.buffer.write(content)

    def _filing(self, imo: str, year: int, options: dict[str, Any]) -> bytes:
        filing, kind = filing_named(options["document"]), options["format"]
        check_format(filing, kind)
        check_year(year)
        if options["rules"]:
            raise CommandError("A filing is under its company's rule set. Leave out --rules.")
        ship = None if imo == FLEET else _ship(imo)
        if ship and not options["company"]:
            company = ShipSubject.current(ship, year).company
        else:
            company = _company(options["company"])
        subjects = subjects_of(filing, company, year, ship)
        made = downloads(filing, subjects, kind, for_fleet=ship is None)
        if made.name.endswith(".zip"):
            self.tell("The output is a zip, with a file for each ship.")
        for subject in subjects:
            if lacks := current_document(filing, subject).lacks:
                name = subject.ship if isinstance(subject, ShipSubject) else company
                self.tell(f"{name}: a draft. It lacks: {'; '.join(one.text for one in lacks)}.")
        return made.content

    def _statement(self, ship: Ship, year: int, rules: str) -> bytes:
        if stored := ship.years.filter(year=year, rules=rules).first():
            with rendered_ship_statement(stored).file.open("rb") as file:
                return file.read()
        inputs = standalone_inputs(ship, year, rules)
        return standalone_draft(Identity.of(ship, ship.company), inputs).pdf()


def _ship(imo: str) -> Ship:
    validate_imo(imo)
    ship = Ship.objects.filter(imo=imo).order_by(F("released_at").desc(nulls_first=True)).first()
    if ship is None:
        raise CommandError(f"There is no ship with IMO {imo}. Import its ship list first.")
    return ship


def _company(name: str | None) -> Company:
    """It need not be named if it is the only one."""
    found = list(Company.objects.filter(name__iexact=name) if name else Company.objects.all())
    if len(found) != 1:
        known = ", ".join(Company.objects.values_list("name", flat=True)) or "there is none yet"
        raise CommandError(f"Name one company with --company: {known}.")
    return found[0]
