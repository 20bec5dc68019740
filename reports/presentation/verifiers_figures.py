"""An outside verifier's figures, beside those of the records here."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE
from reports.models import ShipYear
from ships.models.outside import VerifiersFigures


@dataclass(frozen=True)
class Beside:
    label: str
    places: int
    verifiers: Decimal
    own: Decimal | None

    @property
    def difference(self) -> Decimal | None:
        return None if self.own is None else self.own - self.verifiers


def beside_own(figures: VerifiersFigures, ship_year: ShipYear | None) -> list[Beside]:
    """A part of a year is not compared with the whole."""
    is_whole = ship_year and ship_year.coverage and not ship_year.coverage.is_partial
    own = ship_year.assessment.result if is_whole and ship_year and ship_year.assessment else None
    rows = [
        ("Energy in scope (MJ)", 0, figures.energy_mj, own.energy_mj if own else None),
        ("GHG intensity (gCO2eq/MJ)", 5, figures.intensity, own.intensity if own else None),
        (
            "Compliance balance (t CO2eq)",
            3,
            figures.balance_t,
            own.balance_g / GRAMS_PER_TONNE if own else None,
        ),
    ]
    return [
        Beside(label, places, theirs, ours)
        for label, places, theirs, ours in rows
        if theirs is not None
    ]
