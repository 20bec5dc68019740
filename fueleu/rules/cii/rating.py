"""G2 to G4: the reference line, the required CII and the letter."""

from decimal import Decimal

from fueleu.rules.cii.parameters import CiiRules
from fueleu.rules.vocabulary import CiiType

LETTERS = "ABCDE"


def reference(cii_type: CiiType, capacity: int, rules: CiiRules) -> Decimal:
    """G2. Its caps and floors on capacity apply here only, never to the attained value."""
    line = [line for line in rules.types[cii_type].lines if capacity >= line.from_size][-1]
    return line.at(line.fixed_size or capacity)


def required(cii_type: CiiType, capacity: int, year: int, rules: CiiRules) -> Decimal | None:
    """G3. None for a year that has no reduction factor."""
    if year not in rules.reduction:
        return None
    return reference(cii_type, capacity, rules) * (1 - rules.reduction[year] / 100)


def boundaries(
    cii_type: CiiType, capacity: int, required_cii: Decimal, rules: CiiRules
) -> tuple[Decimal, ...]:
    """G4: the highest value of A, B, C and D."""
    bands = [bands for bands in rules.types[cii_type].bands if capacity >= bands.from_size][-1]
    return tuple(required_cii * factor for factor in bands.factors)


def letter(attained: Decimal, limits: tuple[Decimal, ...]) -> str:
    """A tie takes the better letter."""
    return LETTERS[sum(attained > limit for limit in limits)]


def needs_corrective_action(ratings: str, d_years: int = 3) -> bool:
    """Regulation 28.7: E once, or D for `d_years` running. The ratings end with this year's."""
    return ratings.endswith("E") or (
        ratings.endswith("D") and ratings.replace("E", "D").endswith("D" * d_years)
    )
