import json
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from fueleu.web.commands import ProductCommand
from reports.planning.plan_json import plan_json, prices_from
from reports.planning.service import settle
from reports.workflow.pools import company_named

OPTIONS = {
    "buy_eur": "The price at which surplus can be bought, per tonne of CO2eq.",
    "buy_most_t": "How much of it.",
    "sell_eur": "The price at which surplus can be sold.",
    "sell_most_t": "How much of it.",
    "banked_eur": "What a banked tonne is worth. By default, nothing.",
    "next_year_eur": "What a tonne of deficit will cost next year. By default, the penalty.",
    "allowance_eur": "The price of an EU ETS allowance, for a change of fuel.",
}


class Command(ProductCommand):
    help = "Prints the cheapest lawful way to settle a year. It stores nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("year", metavar="YEAR", type=int)
        parser.add_argument("--company", required=True)
        for name, text in OPTIONS.items():
            parser.add_argument(f"--{name.replace('_', '-')}", metavar="N", help=text)
        parser.add_argument("--fuels", type=Path, help="A JSON list of fuels on offer.")
        parser.add_argument("--forecast", action="store_true", help="Use the year-end forecast.")
        parser.add_argument("--seconds", type=int, help="The solver's time limit.")

    def handle(
        self, *args: Any, company: str, year: int, fuels: Path | None, **options: Any
    ) -> None:
        given = {n: options[n] for n in (*OPTIONS, "forecast", "seconds") if options[n] is not None}
        try:
            given["fuels"] = json.loads(fuels.read_bytes()) if fuels else []
        except ValueError as error:
            raise CommandError(f"{fuels} is not JSON: {error}") from error
        plan = settle(company_named(company), year, prices_from(given))
        self.stdout.write(json.dumps(plan_json(plan), indent=2))
