from dataclasses import dataclass
from typing import Self

from fueleu.accounts.models import Company
from ships.models import Ship
from ships.ports import country_names


@dataclass(frozen=True, slots=True)
class Identity:
    """How a statement names a ship. A submission freezes it with the rest."""

    imo: str
    name: str
    ship_type: str
    gross_tonnage: int
    flag: str
    company: str

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, ship: Ship, company: Company) -> Self:
        kind, flag = ship.get_ship_type_display(), country_names().get(ship.flag, ship.flag)
        return cls(ship.imo, ship.name, kind, ship.gross_tonnage, flag, company.name)
