"""Annex IV and Article 23: from an intensity to grams and euros."""

from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO
from fueleu.rules.parameters import RuleSet


def wind_factor(ratio: Decimal, rules: RuleSet) -> Decimal:
    """Annex I."""
    return min((band.factor for band in rules.wind.bands if ratio >= band.from_ratio), default=ONE)


def compliance_balance_g(limit: Decimal, intensity: Decimal, energy_mj: Decimal) -> Decimal:
    """Annex IV, Part A. Positive is a surplus."""
    return (limit - intensity) * energy_mj


def repayment_g(borrowed_g: Decimal, rules: RuleSet) -> Decimal:
    """Article 20(2)."""
    return rules.flexibility.repayment_factor * borrowed_g


def borrowing_limit_g(limit: Decimal, energy_mj: Decimal, rules: RuleSet) -> Decimal:
    """Article 20(2)(a)."""
    return rules.flexibility.borrowing_share * limit * energy_mj


def repeat_factor(penalty_years_before: int, rules: RuleSet) -> Decimal:
    """Article 23(2)."""
    return 1 + rules.penalty.repeat_step * penalty_years_before


def penalty_eur(
    balance_g: Decimal, intensity: Decimal | None, rules: RuleSet, penalty_years_before: int = 0
) -> Decimal | None:
    """Annex IV, Part B. None where a deficit has no positive intensity to be divided by."""
    if balance_g >= 0:
        return ZERO
    if intensity is None or intensity <= 0:
        return None
    tonnes_vlsfo = -balance_g / (intensity * rules.penalty.mj_per_tonne_vlsfo)
    factor = repeat_factor(penalty_years_before, rules)
    return tonnes_vlsfo * rules.penalty.eur_per_tonne_vlsfo * factor


def rfnbo_penalty_eur(
    shortfall_mj: Decimal, price_gap_eur: Decimal, rules: RuleSet, penalty_years_before: int = 0
) -> Decimal:
    """Annex IV, Part B. Article 23(2) puts its repeat factor on this penalty too."""
    tonnes_vlsfo = max(shortfall_mj, ZERO) / rules.penalty.mj_per_tonne_vlsfo
    return tonnes_vlsfo * price_gap_eur * repeat_factor(penalty_years_before, rules)
