"""The year's end if the ship goes on as it has, and the same trade under later limits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.assessment import SLACK_AT_YEAR_ENDS, Assessment
from fueleu.rules.figures import ONE, ZERO, fraction, total
from fueleu.rules.fueleu_maritime.calculation import Carried, figures_only
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import new_year
from fueleu.rules.rulesets import rule_set, years_of_change
from reports.planning.outcome import Outcome
from reports.planning.projection import FEWEST_DAYS_TO_TRUST, Projection


@dataclass(frozen=True, slots=True)
class Forecast:
    so_far: Outcome
    year_end: Outcome
    logged: tuple[datetime, datetime] | None
    factor: Decimal
    """The year's energy in scope, over that of the log so far."""
    projection: Projection | None = None

    @property
    def is_thin(self) -> bool:
        days = (self.logged[1] - self.logged[0]).days if self.logged else 0
        return self.factor > 1 and not self.projection and days < FEWEST_DAYS_TO_TRUST

    @property
    def share_to_come(self) -> Decimal:
        return self.projection.share_to_come if self.projection else 1 - 1 / self.factor


@dataclass(frozen=True, slots=True)
class LaterYear:
    year: int
    limit: Decimal
    balance_g: Decimal
    penalty_eur: Decimal


def forecast_from(
    assessment: Assessment, rules: RuleSet, projection: Projection | None
) -> Forecast | None:
    """Without a projection, the year stands as it is logged."""
    so_far = Outcome.of(assessment, rules)
    if projection is None:
        return Forecast(so_far, so_far, assessment.logged, ONE) if so_far else None
    year_end = projection.outcome(rules)
    so_far = so_far or replace(year_end.scaled(ZERO), cii=None)
    logged_mj = so_far.result.energy_mj
    factor = year_end.result.energy_mj / logged_mj if logged_mj else ONE
    return Forecast(so_far, year_end, assessment.logged, factor, projection)


def forecast_of(
    assessment: Assessment, rules: RuleSet, *, is_final: bool = False
) -> Forecast | None:
    """Scales the year's own log by time, for a program that has only the assessment."""
    if (so_far := Outcome.of(assessment, rules)) is None:
        return None
    logged, closes, factor = assessment.logged, new_year(assessment.year + 1), ONE
    if logged and not is_final and closes - logged[1] > SLACK_AT_YEAR_ENDS:
        factor = fraction(closes - logged[0], logged[1] - logged[0])
    return Forecast(so_far, so_far if factor == 1 else so_far.scaled(factor), logged, factor)


def under_later_limits(outcomes: Iterable[Outcome], year: int, rules: RuleSet) -> list[LaterYear]:
    """Each year stands alone: nothing is carried, and no penalty is a repeated one."""
    years = [year, *(later for later in years_of_change(rules.code) if later > year)]
    calculations = [
        replace(outcome.calculation, carried=Carried(), subtarget=None) for outcome in outcomes
    ]
    later_years = []
    for limit_year in years:
        law = rules if limit_year == year else rule_set(rules.code, limit_year)
        results = [
            figures_only(replace(calculation, year=limit_year), law) for calculation in calculations
        ]
        balance_g = total(result.balance_g for result in results)
        penalty_eur = total(result.penalty_eur or ZERO for result in results)
        later_years.append(LaterYear(limit_year, law.limit(limit_year), balance_g, penalty_eur))
    return later_years
