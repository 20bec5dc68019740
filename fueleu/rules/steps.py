"""One line of a regime's working, and how figures are written in it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import grouped, plain

TIMES, OVER, MINUS = "\N{MULTIPLICATION SIGN}", "\N{DIVISION SIGN}", "\N{MINUS SIGN}"


@dataclass(frozen=True)
class Step:
    title: str
    how: str
    value: str
    unit: str
    source: str
    is_result: bool = False


def number(value: Decimal, places: int = 0) -> str:
    return grouped(value, places).replace("-", MINUS)


def percent(share: Decimal) -> str:
    return f"{plain(share * 100)}\N{NO-BREAK SPACE}%"


def step_rows(steps: Iterable[Step]) -> Iterator[tuple[str, ...]]:
    """The working as a sheet."""
    yield "Step", "How", "Result", "Unit", "Source"
    for step in steps:
        yield step.title, step.how, step.value, step.unit, step.source
