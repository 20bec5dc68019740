"""Why two rule sets give different balances for the same records."""

from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.figures import ZERO, rounded
from fueleu.rules.fueleu_maritime.calculation import figures_only
from fueleu.rules.fueleu_maritime.from_log import calculation_of, least_favourable_activity
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.voyages.activity import Activity
from fueleu.rules.voyages.electricity import electricity_of

# Each cause, with the parameters that make it up.
CAUSES = {
    "Scope: outermost regions, transhipment ports and exemptions": ("scope",),
    "Allocation of fuels to the energy in scope": ("allocation",),
    "Annex II factors": ("factors", "gwp", "certification"),
    "RFNBO reward": ("rfnbo",),
    "Wind reward": ("wind",),
    "Ice deductions": ("ice",),
    "The year's limit": ("reference_value", "intensity_cut"),
}


@dataclass(frozen=True, slots=True)
class Cause:
    label: str
    balance_g: Decimal
    penalty_eur: Decimal


def causes_of_difference(
    records: ShipRecords, year: int, start: RuleSet, finish: RuleSet
) -> tuple[Cause, ...]:
    """Turns one rule set into the other, a cause at a time, so the steps add up to the whole."""
    electricity = electricity_of(records, year)

    def outcome(rules: RuleSet, activity: Activity) -> tuple[Decimal, Decimal]:
        result = figures_only(calculation_of(records, year, rules, activity, electricity), rules)
        return result.balance_g, result.penalty_eur or ZERO

    rules, before = (
        start,
        outcome(start, least_favourable_activity(records, year, start, electricity)),
    )
    # Scope goes first, and nothing else shapes the legs.
    activity = least_favourable_activity(records, year, finish, electricity)
    causes = []
    for label, parameters in CAUSES.items():
        rules = replace(rules, **{name: getattr(finish, name) for name in parameters})
        after = outcome(rules, activity)
        if rounded(after[0] - before[0]):
            causes.append(Cause(label, after[0] - before[0], after[1] - before[1]))
        before = after
    return tuple(causes)
