"""The JSON inside a statement. A field is only ever added, with a default."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO, total
from fueleu.rules.fueleu_maritime.calculation import settled
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.rules.release import this_release
from reports.results.identity import Identity
from reports.statements.printed import printed_figures

ATTACHMENT = "fueleu-statement.json"
FORMAT = 1


@dataclass(frozen=True, slots=True)
class ShipData:
    identity: Identity
    inputs: Inputs
    results: Assessment

    def recomputed(self, inputs: Inputs) -> Assessment:
        """Borrowing and pooling are decisions, so they are taken as stated."""
        assessment = inputs.assessed()
        if assessment.result and (stated := self.results.result):
            result = settled(assessment.result, inputs.rules, stated.borrowed_g, stated.pooled_g)
            return replace(assessment, result=result)
        return assessment


@dataclass(frozen=True, slots=True)
class PoolLine:
    imo: str
    name: str
    company: str
    entering_g: int
    leaving_g: int

    @property
    def received_g(self) -> int:
        return self.leaving_g - self.entering_g


@dataclass(frozen=True, slots=True)
class PoolData:
    """Only the balances: the partners' records stay their own."""

    rules: RuleSet
    lines: tuple[PoolLine, ...]

    @property
    def total_g(self) -> int:
        return sum(line.entering_g for line in self.lines)


@dataclass(frozen=True, slots=True)
class StatementData:
    format: int
    kind: str
    year: int
    ships: tuple[ShipData, ...] = ()
    pool: PoolData | None = None
    release: str = field(default_factory=this_release)

    @property
    def balance_g(self) -> Decimal:
        return total(s.results.result.verified_balance_g for s in self.ships if s.results.result)

    @property
    def penalties_eur(self) -> Decimal:
        return total(ship.results.total_penalty_eur or ZERO for ship in self.ships)

    def printed_figures(self) -> dict[str, str]:
        return printed_figures(self)
