"""Which energy makes up the amount in scope. The law fixes the amount, not the fuel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, total


@dataclass(frozen=True, slots=True)
class Supply:
    """One fuel in one consumer, or shore power."""

    eligible_mj: Decimal
    in_scope_mj: Decimal
    wtw: Decimal
    reward: Decimal = ONE
    is_fuel: bool = True
    reserved_mj: Decimal = ZERO
    """Allocated whatever its merit."""
    is_estimated: bool = False


def intensity_of(supplies: Sequence[Supply], amounts_mj: Sequence[Decimal]) -> Decimal | None:
    """Annex I, Equation 1, before the wind factor. The reward is in the divisor only."""
    pairs = list(zip(supplies, amounts_mj, strict=True))
    divisor = total(supply.reward * amount for supply, amount in pairs)
    return total(supply.wtw * amount for supply, amount in pairs) / divisor if divisor else None


def proportional(supplies: Sequence[Supply], deduction_mj: Decimal = ZERO) -> list[Decimal]:
    """Each supply at its legs' shares, with any deduction spread over the fuels."""
    fuel_mj = total(supply.in_scope_mj for supply in supplies if supply.is_fuel)
    kept = 1 - deduction_mj / fuel_mj if deduction_mj else ONE
    return [supply.in_scope_mj * (kept if supply.is_fuel else ONE) for supply in supplies]


def best(supplies: Sequence[Supply], deduction_mj: Decimal = ZERO) -> list[Decimal]:
    """The lowest intensity that the eligible energy can give.

    With a reward in the divisor the intensity is a ratio, so the order of merit depends on the
    answer. Dinkelbach's method ranks by wtw - intensity x reward until the intensity stops falling.
    """
    energy_mj = total(supply.in_scope_mj for supply in supplies) - deduction_mj
    supplies = _with_estimates_fixed(supplies, deduction_mj)
    amounts = _fill(supplies, energy_mj, ZERO)
    while (intensity := intensity_of(supplies, amounts)) is not None:
        candidate = _fill(supplies, energy_mj, intensity)
        improved = intensity_of(supplies, candidate)
        if improved is None or improved >= intensity:
            break
        amounts = candidate
    return amounts


def _with_estimates_fixed(supplies: Sequence[Supply], deduction_mj: Decimal) -> list[Supply]:
    """An estimate errs high. If cleaner fuel could take its place, the excess would be surplus."""
    return [
        replace(supply, eligible_mj=mj, reserved_mj=mj) if supply.is_estimated else supply
        for supply, mj in zip(supplies, proportional(supplies, deduction_mj), strict=True)
    ]


def _fill(supplies: Sequence[Supply], energy_mj: Decimal, intensity: Decimal) -> list[Decimal]:
    merit = [supply.wtw - intensity * supply.reward for supply in supplies]
    amounts = [supply.reserved_mj for supply in supplies]
    energy_mj -= total(amounts)
    for index in sorted(range(len(supplies)), key=merit.__getitem__):
        more_mj = min(supplies[index].eligible_mj - amounts[index], energy_mj)
        amounts[index] += more_mj
        energy_mj -= more_mj
    return amounts
