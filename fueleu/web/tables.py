from decimal import Decimal
from typing import Any

import django_tables2 as tables

from fueleu.rules.figures import grouped

NUMERIC = {"th": {"class": "number"}, "td": {"class": "number"}}


class NumberColumn(tables.Column):
    def __init__(self, *args: Any, places: int = 0, **kwargs: Any) -> None:
        super().__init__(*args, attrs=NUMERIC, **kwargs)
        self.places = places

    def render(self, value: Decimal | int) -> str:
        return grouped(Decimal(value), self.places)

    def value(self, value: Decimal | int) -> Decimal | int:
        """What an export gets: the number itself, not its formatted text."""
        return value
