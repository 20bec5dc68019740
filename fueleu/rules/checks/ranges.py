"""Values that a certificate could state. One outside them is nearly always in the wrong unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import plain

SMALLEST_EXPONENT = -40


@dataclass(frozen=True)
class Range:
    lowest: Decimal
    highest: Decimal
    unit: str

    def fault(self, value: Decimal) -> str:
        """What is wrong with the value; empty if nothing is."""
        if value.is_finite() and self.lowest <= value <= self.highest:
            return "Too many decimals." if value.adjusted() < SMALLEST_EXPONENT else ""
        bounds = f"{plain(self.lowest)} and {plain(self.highest)} {self.unit}".strip()
        # `plain` would round it, and cannot take every value that is out of range.
        shown = re.sub(r"\.0*$|(\.[0-9]*[1-9])0+$", r"\1", str(value))
        return f"Must be between {bounds}, not {shown}."


def _range(lowest: str, highest: str, unit: str) -> Range:
    return Range(Decimal(lowest), Decimal(highest), unit)


RANGES = {
    "lcv": _range("0.005", "0.15", "MJ/g"),
    "e": _range("-500", "500", "gCO2eq/MJ"),
    "eu": _range("0", "120", "gCO2eq/MJ"),
    "wtt": _range("-600", "500", "gCO2eq/MJ"),
    "wtt_per_g": _range("-30", "30", "g per g of fuel"),
    "co2": _range("0", "3.7", "g per g of fuel"),
    "ch4": _range("0", "0.1", "g per g of fuel"),
    "n2o": _range("0", "0.1", "g per g of fuel"),
    "slip_percent": _range("0", "20", "%"),
}
