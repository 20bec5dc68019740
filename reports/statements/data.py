"""The JSON inside a statement. A field is only ever added, with a default."""

from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.calculation import settled
from fueleu.rules.figures import ZERO, total
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.web.templatetags.figures import number, tonnes
from reports.identity import Identity

ATTACHMENT = "fueleu-statement.json"
FORMAT = 1


@dataclass(frozen=True, slots=True)
class ShipData:
    identity: Identity
    inputs: Inputs
    results: Assessment

    def recomputed(self, inputs: Inputs) -> Assessment:
        """Borrowing and pooling are decisions, so they are taken as stated."""
        found, rules = inputs.assessed(), inputs.rules
        if found.result and (stated := self.results.result):
            return replace(
                found, result=settled(found.result, rules, stated.borrowed_g, stated.pooled_g)
            )
        return found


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

    @property
    def balance_g(self) -> Decimal:
        return total(s.results.result.verified_balance_g for s in self.ships if s.results.result)

    @property
    def penalties_eur(self) -> Decimal:
        return total(ship.results.total_penalty_eur or ZERO for ship in self.ships)

    def printed_figures(self) -> dict[str, str]:
        """What the pages must show if they belong to this data."""
        if self.pool:
            lines = {
                f"{line.name}'s allocation": tonnes(line.leaving_g) for line in self.pool.lines
            }
            return lines | {"the pool's total": tonnes(self.pool.total_g)}
        figures = {}
        for ship in self.ships:
            name, result = ship.identity.name, ship.results.result
            figures[f"{name}'s IMO number"] = ship.identity.imo
            if result:
                figures[f"{name}'s balance"] = tonnes(result.verified_balance_g)
                figures[f"{name}'s intensity"] = number(result.intensity, 5)
                figures[f"{name}'s penalty"] = number(ship.results.total_penalty_eur)
            if cii := ship.results.cii:
                figures[f"{name}'s CII"] = number(cii.corrected, 3)
            if ets := ship.results.ets:
                figures[f"{name}'s allowances"] = number(ets.allowances_t, 2)
        if self.kind == "fleet":
            figures["the fleet's balance"] = tonnes(self.balance_g)
            figures["the fleet's penalties"] = number(self.penalties_eur)
        return figures
