from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from fueleu.rules.findings import RuleError
from fueleu.web.characters import spelt_out
from fueleu.web.commands import ProductCommand
from reports.statements.checking import (
    about_releases,
    disagreements,
    read_statement,
    unstated_regimes,
)

MOST_LISTED = 40


class Command(ProductCommand):
    help = "Recomputes a statement from the data inside it. Exits 0 only if every figure agrees."
    uses_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE.pdf", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        data, text = read_statement(file.read_bytes())
        if differing := disagreements(data, text):
            heading = f"The statement does not agree. Differences: {len(differing)}."
            raise RuleError("\n".join([heading, about_releases(data), *differing[:MOST_LISTED]]))
        kind = spelt_out(data.kind)
        self.stdout.write(f"Every figure of this {kind} statement for {data.year} agrees.")
        for title in unstated_regimes(data):
            self.tell(f"Where it states no figure for {title}, none was checked.")
        self.tell("Whether it is genuine and current is shown at the address in its QR code.")
