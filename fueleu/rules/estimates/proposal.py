"""What a method offers for a gap."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import ONE, hours, plain, total
from fueleu.rules.records import FuelLine, Stop
from fueleu.rules.vocabulary import EstimateMethod

# The ETS and MRV guidance's default uncertainty for monitoring methods A, B and C.
MARGIN = Decimal("0.075")
WITH_MARGIN = ONE + MARGIN
PLUS_MARGIN = f"plus {plain(MARGIN * 100)} % for uncertainty"


class NotUsable(Exception):
    """A method cannot close a gap. The message says why, and what would let it."""


@dataclass(frozen=True, slots=True)
class Piece:
    """A part of a gap that lies wholly at sea or wholly at one stop."""

    start: datetime
    end: datetime
    stop: Stop | None = None
    knots: Decimal | None = None
    """Known where an entry gives its distance but not its fuel."""

    @property
    def hours(self) -> Decimal:
        return hours(self.end - self.start)

    @property
    def where(self) -> str:
        return f"at {self.stop.place}" if self.stop else "at sea"


@dataclass(frozen=True, slots=True)
class Surrogate:
    """One log entry's worth of estimated fuel. It claims no distance, cargo or shore power."""

    start: datetime
    end: datetime
    lines: tuple[FuelLine, ...]
    working: str

    @property
    def fuel_t(self) -> Decimal:
        return total(line.tonnes for line in self.lines)


@dataclass(frozen=True, slots=True)
class Proposal:
    method: EstimateMethod
    surrogates: tuple[Surrogate, ...] = ()
    why_not: str = ""

    @property
    def fuel_t(self) -> Decimal:
        return total(surrogate.fuel_t for surrogate in self.surrogates)
