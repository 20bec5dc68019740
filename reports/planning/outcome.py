"""A ship-year's headline figures in a form that can be scaled and changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from fueleu.rules.assessment import Assessment
from fueleu.rules.cii import rating
from fueleu.rules.cii.carbon import blend_cf, carbon_of
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.ets.assessment import ets_rules, gases_per_tonne
from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, rounded, total
from fueleu.rules.fueleu_maritime.calculation import Burn, Calculation, Result, figures_only, summed
from fueleu.rules.fueleu_maritime.ice import IceClaim
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.parameters import RuleSet


@dataclass(frozen=True, slots=True)
class CarbonIntensity:
    """CII as its two terms, after the G5 corrections."""

    co2_t: Decimal
    work: Decimal
    work_per_nm: Decimal
    boundaries: tuple[Decimal, ...]

    @property
    def value(self) -> Decimal:
        return self.co2_t * GRAMS_PER_TONNE / self.work

    @property
    def band(self) -> str:
        return rating.letter(self.value, self.boundaries) if self.boundaries else ""


@dataclass(frozen=True)
class Outcome:
    """A year's figures before any pooling or borrowing."""

    calculation: Calculation
    rules: RuleSet
    cii: CarbonIntensity | None = None
    allowances_t: Decimal | None = None
    berth_penalty_eur: Decimal = ZERO

    @classmethod
    def of(cls, assessment: Assessment, rules: RuleSet) -> "Outcome | None":
        if assessment.calculation is None:
            return None
        cii, ets, berth, terms = assessment.cii, assessment.ets, assessment.berth, None
        if cii:
            factor, totals = cii.corrections.capacity_factor, cii.totals
            work = factor * (totals.work - totals.adjusted_work) or totals.work
            per_nm = factor * cii.capacity
            terms = CarbonIntensity(
                cii.corrected * work / GRAMS_PER_TONNE, work, per_nm, cii.boundaries
            )
        berth_eur = berth.penalty_eur if berth and assessment.berth_duty_in_force else None
        return cls(
            assessment.calculation,
            rules,
            terms,
            ets.allowances_t if ets else None,
            berth_eur or ZERO,
        )

    @property
    def year(self) -> int:
        return self.calculation.year

    @cached_property
    def result(self) -> Result:
        return figures_only(self.calculation, self.rules)

    @property
    def other_penalties_eur(self) -> Decimal:
        """Those that no surplus can remove: shore power, and the RFNBO sub-target."""
        subtarget = self.result.subtarget
        return rounded(self.berth_penalty_eur) + rounded(
            (subtarget and subtarget.penalty_eur) or ZERO
        )

    @property
    def penalty_eur(self) -> Decimal | None:
        return self.penalty_with(self.result)

    def penalty_with(self, settled: Result) -> Decimal | None:
        own = settled.penalty_eur
        return None if own is None else rounded(own) + self.other_penalties_eur

    def scaled(self, factor: Decimal, *, sailing: Decimal | None = None) -> "Outcome":
        """Scales the fuel by `factor`, and distance and shore power by `sailing` or `factor`."""
        old, sailing = self.calculation, factor if sailing is None else sailing
        ice = old.ice and replace(
            old.ice,
            distance_nm=old.ice.distance_nm * sailing,
            ice_distance_nm=old.ice.ice_distance_nm * sailing,
            voyage_energy_mj=old.ice.voyage_energy_mj * factor,
            ice_energy_mj=old.ice.ice_energy_mj * factor,
        )
        calculation = replace(
            old,
            burns=tuple(replace(burn, tonnes=burn.tonnes * factor) for burn in old.burns),
            shore_power_kwh=old.shore_power_kwh * sailing,
            spare_shore_power_kwh=old.spare_shore_power_kwh * sailing,
            ice=ice,
        )
        cii = self.cii and replace(
            self.cii, co2_t=self.cii.co2_t * factor, work=self.cii.work * sailing
        )
        allowances_t = self.allowances_t and self.allowances_t * factor
        return Outcome(calculation, self.rules, cii, allowances_t, self.berth_penalty_eur * sailing)

    def joined(self, more: "Outcome") -> "Outcome":
        """This year with more trade in it. What it carries from last year stays its own."""
        own, other = self.calculation, more.calculation
        calculation = replace(
            own,
            burns=tuple(burn for burn in summed([*own.burns, *other.burns]) if burn.tonnes),
            shore_power_kwh=own.shore_power_kwh + other.shore_power_kwh,
            spare_shore_power_kwh=own.spare_shore_power_kwh + other.spare_shore_power_kwh,
            allocation=own.allocation or other.allocation,
            wind_ratio=own.wind_ratio or other.wind_ratio,
            ice=_both_claims(own.ice, other.ice),
            subtarget=own.subtarget or other.subtarget,
        )
        cii = self.cii or more.cii
        if self.cii and more.cii:
            co2_t, work = self.cii.co2_t + more.cii.co2_t, self.cii.work + more.cii.work
            cii = replace(self.cii, co2_t=co2_t, work=work)
        allowances = [one for one in (self.allowances_t, more.allowances_t) if one is not None]
        berth_eur = self.berth_penalty_eur + more.berth_penalty_eur
        return Outcome(
            calculation, self.rules, cii, total(allowances) if allowances else None, berth_eur
        )

    def plus(
        self,
        burns: Sequence[Burn] = (),
        *,
        co2_t: Decimal = ZERO,
        allowances_t: Decimal = ZERO,
        distance_nm: Decimal = ZERO,
        shore_power_kwh: Decimal = ZERO,
    ) -> "Outcome":
        """A burn with negative tonnes takes fuel away."""
        old, cii = self.calculation, self.cii
        remaining = tuple(
            burn for burn in summed([*old.burns, *burns]) if rounded(burn.tonnes, 12) > 0
        )
        return replace(
            self,
            calculation=replace(
                old, burns=remaining, shore_power_kwh=old.shore_power_kwh + shore_power_kwh
            ),
            cii=cii
            and replace(
                cii, co2_t=cii.co2_t + co2_t, work=cii.work + cii.work_per_nm * distance_nm
            ),
            allowances_t=None if self.allowances_t is None else self.allowances_t + allowances_t,
        )


def _both_claims(one: IceClaim | None, other: IceClaim | None) -> IceClaim | None:
    if not (one and other):
        return one or other
    return replace(
        one,
        distance_nm=one.distance_nm + other.distance_nm,
        ice_distance_nm=one.ice_distance_nm + other.ice_distance_nm,
        voyage_energy_mj=one.voyage_energy_mj + other.voyage_energy_mj,
        ice_energy_mj=one.ice_energy_mj + other.ice_energy_mj,
    )


def cii_co2_t(parts: Sequence[tuple[Batch, Decimal]], year: int) -> Decimal:
    """The CO2 that CII counts for one fuel, or for the parts of one blend."""
    carbons = [
        (carbon_of(batch, date(year, 12, 31), cii_rules(year)), t) for batch, t in parts if t
    ]
    return blend_cf(carbons) * total(t for _, t in carbons) if carbons else ZERO


def allowances_for(burns: Sequence[Burn], year: int) -> Decimal:
    """Takes each burn's FuelEU share for its ETS share."""
    rules = ets_rules(year)
    return rules.phase_in.get(year, ONE) * total(
        gases_per_tonne((burn.batch, burn.consumer, burn.measured), rules).chargeable(year, rules)
        * burn.tonnes
        * burn.share
        for burn in burns
    )
