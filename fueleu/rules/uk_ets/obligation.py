"""From the emissions of all an operator's ships to the allowances that it surrenders."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import ZERO, rounded
from fueleu.rules.uk_ets.emissions import Emissions
from fueleu.rules.uk_ets.parameters import UkEtsRules


@dataclass(frozen=True, slots=True)
class Obligation:
    emitted: Emissions
    claimed: Emissions
    deduction: Emissions
    """For voyages between Great Britain and Northern Ireland."""

    @property
    def after_claims(self) -> Emissions:
        return self.emitted - self.claimed

    @property
    def for_surrender(self) -> Emissions:
        return self.after_claims - self.deduction

    @property
    def reported_t(self) -> int:
        return int(rounded(self.after_claims.co2e))

    @property
    def allowances(self) -> int:
        """Rounded once, for the operator, and never ship by ship."""
        return int(rounded(self.for_surrender.co2e))


def obligation_of(
    emitted: Emissions, northern_ireland: Emissions, claimed_co2_t: Decimal, rules: UkEtsRules
) -> Obligation:
    """The Order does not say how a claim and the deduction combine.

    The regulator's service, as of July 2026, spreads the claim over all CO2 by a share that it
    keeps to seven decimals. What falls on the Northern Ireland voyages is not deducted again.
    """
    claimed = Emissions(min(claimed_co2_t, emitted.co2))
    share = rounded(northern_ireland.co2 / emitted.co2, 7) if emitted.co2 else ZERO
    deduction = (northern_ireland - claimed.times(share)).times(1 - rules.northern_ireland_share)
    return Obligation(emitted, claimed, deduction)
