"""An invented regime, as small as one can be: a levy on each mile that a bulk carrier sails."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import total
from fueleu.rules.findings import Severity
from fueleu.rules.regime_interface import Headline, Regime
from fueleu.rules.steps import TIMES, Step, number
from fueleu.rules.vocabulary import ShipType

TOKENS_PER_NM = Decimal("0.37")


@dataclass(frozen=True, slots=True)
class Levy:
    distance_nm: Decimal
    tokens: Decimal


class MileLevy(Regime[Levy]):
    key = "mile_levy"
    result_type = Levy
    title = "Mile levy"
    headline_label = "Mile levy (tokens)"
    measure = "tokens"

    def assess(self, inputs):
        if inputs.records.ship_type is not ShipType.BULK_CARRIER:
            return None, []
        entries = [entry for entry in inputs.records.entries if entry.start.year == inputs.year]
        distance_nm = total(entry.distance_nm or 0 for entry in entries)
        if not distance_nm:
            return None, [self.finding("no-distance", "it needs the distance.", Severity.WARNING)]
        return Levy(distance_nm, distance_nm * TOKENS_PER_NM), [self.finding("due", "pay in May.")]

    def headline(self, result):
        return Headline(result.tokens)

    def steps(self, result, year):
        how = f"{number(result.distance_nm)} nm {TIMES} {TOKENS_PER_NM}"
        yield Step("Tokens due", how, number(result.tokens, 2), "", "Invented Act", is_result=True)

    def json(self, result):
        return {"tokens": f"{result.tokens:.2f}"}
