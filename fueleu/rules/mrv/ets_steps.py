"""Annex II, Part C: the seven steps from a ship's emissions to its allowances, gas by gas."""

from collections.abc import Iterable
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsLeg, EtsRules
from fueleu.rules.figures import ZERO
from fueleu.rules.mrv.emissions import Emissions, summed

STEPS = (
    "1.1, the gases of the EU ETS",
    "1.2, zero-rated fuel",
    "1.3, half of voyages to and from the EEA",
    "1.4, captured CO2",
    "1.5, exempt routes",
    "1.6, ice class",
    "1.7, phase-in",
)
Steps = tuple[Emissions, ...]
"""What is left after each of `STEPS`."""


def steps_of(
    emitted: Emissions, share: Decimal, line: EtsLeg, year: int, phase_in: Decimal, rules: EtsRules
) -> Steps:
    """Of one leg. Steps 5 to 7 are read from the EU ETS's line for it, so the two cannot differ.

    No captured CO2 is recorded, so step 4 deducts nothing.
    """
    covered = emitted if year >= rules.other_gases_from_year else emitted.co2_alone()
    chargeable = covered.after_zero_rating()
    halved = chargeable.times(share)
    due = line.allowances_t / line.chargeable_t if line.chargeable_t else ZERO
    return (
        covered,
        chargeable,
        halved,
        halved,
        chargeable.times(line.share),
        chargeable.times(due / phase_in),
        chargeable.times(due),
    )


def summed_steps(parts: Iterable[Steps]) -> Steps:
    """Over legs for a ship's report, and over ships for the company's (Article 11a)."""
    listed = list(parts)
    return tuple(summed(steps[index] for steps in listed) for index in range(len(STEPS)))
