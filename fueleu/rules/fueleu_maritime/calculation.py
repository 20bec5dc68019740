"""From the tonnes burnt in a year to the intensity, the balance and the penalty."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.figures import (
    GRAMS_PER_TONNE,
    MJ_PER_KWH,
    ONE,
    ZERO,
    grouped,
    plain,
    rounded,
    total,
)
from fueleu.rules.findings import Finding, Severity, most_severe_first
from fueleu.rules.fueleu_maritime import allocation, balance
from fueleu.rules.fueleu_maritime.factors import Factors, assumptions, factors_of, has_unusual_lcv
from fueleu.rules.fueleu_maritime.ice import IceClaim, IceDeduction, ice_deduction
from fueleu.rules.fuels.batches import Batch, Measured, row_for
from fueleu.rules.fuels.certification import as_if_proven
from fueleu.rules.parameters import RuleSet, WarmingPotentials
from fueleu.rules.vocabulary import Allocation, Consumer


@dataclass(frozen=True, slots=True)
class Burn:
    """The whole mass burnt on legs of one share. Fuel outside the regulation is not listed."""

    batch: Batch
    consumer: Consumer
    tonnes: Decimal
    share: Decimal = ONE
    measured: Measured | None = None


@dataclass(frozen=True, slots=True)
class Carried:
    """What the years before hand to this one."""

    banked_g: Decimal = ZERO
    borrowed_last_year_g: Decimal = ZERO
    penalty_years_before: int = 0
    avoided_penalty_eur: Decimal | None = None
    """What last year's borrowing saved."""

    @property
    def has_amounts(self) -> bool:
        return bool(self.banked_g or self.borrowed_last_year_g)


@dataclass(frozen=True, slots=True)
class Subtarget:
    """Says that the RFNBO sub-target was triggered, which no one knows before 2033."""

    price_gap_eur: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Calculation:
    year: int
    burns: tuple[Burn, ...]
    shore_power_kwh: Decimal = ZERO
    spare_shore_power_kwh: Decimal = ZERO
    """Eligible for allocation but not in scope: the other half at a stop on a 50 % voyage."""
    allocation: Allocation | None = None
    wind_ratio: Decimal = ZERO
    ice: IceClaim | None = None
    carried: Carried = Carried()
    subtarget: Subtarget | None = None
    gwp: WarmingPotentials | None = None


@dataclass(frozen=True, slots=True)
class FuelUse:
    batch: Batch
    consumer: Consumer
    factors: Factors
    eligible_t: Decimal
    in_scope_t: Decimal
    allocated_mj: Decimal = ZERO

    @property
    def allocated_t(self) -> Decimal:
        return self.allocated_mj / self.factors.lcv / GRAMS_PER_TONNE

    @property
    def emissions_g(self) -> Decimal:
        return self.allocated_mj * self.factors.wtw


@dataclass(frozen=True, slots=True)
class SubtargetResult:
    required_mj: Decimal
    met_mj: Decimal
    price_gap_eur: Decimal | None
    penalty_eur: Decimal | None

    @property
    def shortfall_mj(self) -> Decimal:
        return self.required_mj - self.met_mj


@dataclass(frozen=True, slots=True)
class Result:
    rules: str
    year: int
    allocation: Allocation
    fuels: tuple[FuelUse, ...]
    shore_power_mj: Decimal
    ice: IceDeduction | None
    energy_mj: Decimal
    wind_ratio: Decimal
    wind_factor: Decimal
    intensity: Decimal | None
    limit: Decimal
    balance_g: Decimal
    carried: Carried
    adjusted_balance_g: Decimal
    penalty_eur: Decimal | None
    subtarget: SubtargetResult | None
    findings: tuple[Finding, ...] = ()
    borrowed_g: int = 0
    pooled_g: int = 0
    """Received from a pool; negative if given to it."""

    @property
    def repaid_g(self) -> Decimal:
        return self.adjusted_balance_g - self.balance_g - self.carried.banked_g

    @property
    def moved_g(self) -> int:
        return self.borrowed_g + self.pooled_g

    @property
    def verified_balance_g(self) -> Decimal:
        """Borrowing and pools deal in whole grams."""
        moved_g = self.moved_g
        return rounded(self.adjusted_balance_g) + moved_g if moved_g else self.adjusted_balance_g

    @property
    def is_absent_borrower(self) -> bool:
        return not self.energy_mj and self.carried.avoided_penalty_eur is not None


def summed(burns: Iterable[Burn]) -> tuple[Burn, ...]:
    tonnes: dict[tuple[Batch, Consumer, Decimal, Measured | None], Decimal] = defaultdict(Decimal)
    for burn in burns:
        tonnes[burn.batch, burn.consumer, burn.share, burn.measured] += burn.tonnes
    return tuple(
        Burn(b, consumer, t, share, own) for (b, consumer, share, own), t in tonnes.items()
    )


def calculate(calculation: Calculation, rules: RuleSet) -> Result:
    result = figures_only(calculation, rules)
    findings = [*_doubts(calculation, result, rules), *_fallbacks(calculation, result, rules)]
    findings += _unusual_lcvs(calculation, result, rules)
    for burn in calculation.burns:
        findings += assumptions(burn.batch, burn.consumer, burn.measured, rules)
    return replace(result, findings=most_severe_first(findings))


def figures_only(calculation: Calculation, rules: RuleSet) -> Result:
    """Where the lowest intensity would miss the RFNBO sub-target, meeting it may cost less."""
    result = _figures(calculation, rules)
    if result.subtarget and result.subtarget.penalty_eur and result.allocation is Allocation.BEST:
        meeting = _figures(calculation, rules, result.subtarget.required_mj)
        return min(result, meeting, key=_both_penalties_eur)
    return result


def _both_penalties_eur(result: Result) -> Decimal:
    return (result.penalty_eur or ZERO) + (
        (result.subtarget and result.subtarget.penalty_eur) or ZERO
    )


def _figures(calculation: Calculation, rules: RuleSet, for_subtarget_mj: Decimal = ZERO) -> Result:
    """Articles and annexes are those of Regulation (EU) 2023/1805."""
    year, carried = calculation.year, calculation.carried
    # Article 4(2): the reference value, less the year's cut.
    limit = rules.limit(year)
    method = calculation.allocation or rules.allocation.default
    # Annex V: the energy that an ice class, and sailing in ice, take out of scope.
    ice = ice_deduction(calculation.ice, rules.ice, year) if calculation.ice and rules.ice else None

    # Annexes I and II: the energy and well-to-wake intensity of each fuel, and of shore power.
    uses = _fuel_uses(calculation, rules)
    supplies = [*map(_supply, uses), _shore_supply(calculation)]
    # Article 5(3): fuel that meets the RFNBO sub-target is set aside first, if that is asked for.
    for index in (index for index, use in enumerate(uses) if use.factors.meets_subtarget):
        reserved_mj = min(supplies[index].eligible_mj, for_subtarget_mj)
        supplies[index] = replace(supplies[index], reserved_mj=reserved_mj)
        for_subtarget_mj -= reserved_mj
    # Article 2(1) gives the energy in scope. The Commission's guidance, 4.4, says what may fill it.
    allocate = allocation.best if method is Allocation.BEST else allocation.proportional
    allocated_mj = allocate(supplies, ice.total_mj if ice else ZERO)
    *fuels_mj, shore_power_mj = allocated_mj
    uses = [replace(use, allocated_mj=mj) for use, mj in zip(uses, fuels_mj, strict=True)]
    energy_mj = total(allocated_mj)

    # Annex I, Equation 1, with the RFNBO reward of Article 5(1) and the reward for wind.
    wind_factor = balance.wind_factor(calculation.wind_ratio, rules)
    intensity, balance_g = allocation.intensity_of(supplies, allocated_mj), ZERO
    if intensity is not None:
        intensity *= wind_factor
        # Annex IV, Part A.
        balance_g = balance.compliance_balance_g(limit, intensity, energy_mj)
    # Article 20(1) adds what was banked, and 20(2) takes off what was borrowed, with its surcharge.
    repayment_g = balance.repayment_g(carried.borrowed_last_year_g, rules)
    adjusted_g = balance_g + carried.banked_g - repayment_g
    result = Result(
        rules=rules.code,
        year=year,
        allocation=method,
        fuels=tuple(uses),
        shore_power_mj=shore_power_mj,
        ice=ice,
        energy_mj=energy_mj,
        wind_ratio=calculation.wind_ratio,
        wind_factor=wind_factor,
        intensity=intensity,
        limit=limit,
        balance_g=balance_g,
        carried=carried,
        adjusted_balance_g=adjusted_g,
        penalty_eur=None,
        subtarget=_subtarget(calculation, uses, rules),
    )
    # Article 23(2) and Annex IV, Part B: the penalty.
    return settled(result, rules)


def settled(result: Result, rules: RuleSet, borrowed_g: int = 0, pooled_g: int = 0) -> Result:
    """The result after borrowing or pooling, with the penalty on what is left."""
    result = replace(result, borrowed_g=borrowed_g, pooled_g=pooled_g)
    left_g, carried = result.verified_balance_g, result.carried
    penalty = balance.penalty_eur(left_g, result.intensity, rules, carried.penalty_years_before)
    if left_g < 0 and result.is_absent_borrower and rules.flexibility.absent_borrower_source:
        # Article 20(4), less any part of the debt that a pool has cleared.
        debt_g = balance.repayment_g(carried.borrowed_last_year_g, rules)
        whole_eur = rules.flexibility.repayment_factor * (carried.avoided_penalty_eur or ZERO)
        penalty = whole_eur * min(-left_g / debt_g, ONE)
    return replace(result, penalty_eur=penalty)


def extra_cost_eur(now: Result, other: Result, rules: RuleSet) -> Decimal | None:
    """Any rise in the penalty. A surplus that only shrinks is valued at the penalty's rate."""
    if other.penalty_eur is None or now.penalty_eur is None:
        return None
    if other.penalty_eur > now.penalty_eur:
        return other.penalty_eur - now.penalty_eur
    lost_g = now.adjusted_balance_g - other.adjusted_balance_g
    if now.penalty_eur or lost_g <= 0:
        return None
    return balance.penalty_eur(-lost_g, now.limit, rules)


def _fuel_uses(calculation: Calculation, rules: RuleSet) -> list[FuelUse]:
    """One line for each fuel in each consumer, cleanest first."""
    groups: dict[tuple[Batch, Consumer, Measured | None], list[Burn]] = defaultdict(list)
    for burn in calculation.burns:
        groups[burn.batch, burn.consumer, burn.measured].append(burn)
    uses = [
        FuelUse(
            batch,
            consumer,
            factors_of(batch, consumer, rules, calculation.year, measured, calculation.gwp),
            eligible_t=total(burn.tonnes for burn in burns),
            in_scope_t=total(burn.tonnes * burn.share for burn in burns),
        )
        for (batch, consumer, measured), burns in groups.items()
    ]
    return sorted(uses, key=lambda use: (use.factors.wtw, use.consumer, repr(use.batch)))


def _supply(use: FuelUse) -> allocation.Supply:
    mj_per_tonne = use.factors.lcv * GRAMS_PER_TONNE
    return allocation.Supply(
        use.eligible_t * mj_per_tonne,
        use.in_scope_t * mj_per_tonne,
        use.factors.wtw,
        use.factors.reward,
        is_estimated=use.batch.is_estimated,
    )


def _shore_supply(calculation: Calculation) -> allocation.Supply:
    """Annex I sets the emissions of shore power to zero."""
    in_scope_mj = calculation.shore_power_kwh * MJ_PER_KWH
    spare_mj = calculation.spare_shore_power_kwh * MJ_PER_KWH
    return allocation.Supply(in_scope_mj + spare_mj, in_scope_mj, wtw=ZERO, is_fuel=False)


def _subtarget(
    calculation: Calculation, uses: Sequence[FuelUse], rules: RuleSet
) -> SubtargetResult | None:
    """Article 5(3). Shore power is left out by Article 5(10)."""
    if not (calculation.subtarget and rules.rfnbo):
        return None
    if calculation.year < rules.rfnbo.subtarget_from_year:
        return None
    required_mj = rules.rfnbo.subtarget_share * total(use.allocated_mj for use in uses)
    met_mj = total(use.allocated_mj for use in uses if use.factors.meets_subtarget)
    gap = calculation.subtarget.price_gap_eur
    penalty: Decimal | None = ZERO
    if rounded(required_mj - met_mj, 6) > 0:
        years_before = calculation.carried.penalty_years_before
        penalty = gap and balance.rfnbo_penalty_eur(required_mj - met_mj, gap, rules, years_before)
    return SubtargetResult(required_mj, met_mj, gap, penalty)


def undefined_penalty(result: Result, rules: RuleSet) -> Iterator[Finding]:
    if result.penalty_eur is None:
        yield Finding(
            "penalty-undefined",
            Severity.BLOCKING,
            "There is a deficit but no positive intensity to divide it by, so the formula gives no "
            f"penalty ({rules.penalty.source}). Ask the administering State.",
        )


def _doubts(calculation: Calculation, result: Result, rules: RuleSet) -> Iterator[Finding]:
    yield from undefined_penalty(result, rules)
    if result.subtarget and result.subtarget.penalty_eur is None:
        yield Finding(
            "rfnbo-price-missing",
            Severity.BLOCKING,
            "The RFNBO sub-target is missed, but its penalty needs the year's price difference.",
        )
    if calculation.ice and not rules.ice:
        message = f"{rules.title} has no ice deduction, so none is made."
        yield Finding("ice-not-in-rules", Severity.INFO, message)
    elif calculation.ice and calculation.ice.ice_energy_mj and not calculation.ice.has_open_water:
        yield Finding(
            "no-open-water",
            Severity.WARNING,
            "No distance was sailed in open water, so Annex V has nothing to compare the ice "
            "with. Nothing is deducted for sailing in ice.",
        )
    elif calculation.ice and calculation.ice.ice_energy_mj and not calculation.ice.ice_distance_nm:
        message = "Fuel was burnt in ice but no distance sailed in it, so that is not deducted."
        yield Finding("no-ice-distance", Severity.WARNING, message)


def _figures_with(calculation: Calculation, batch: Batch, instead: Batch, rules: RuleSet) -> Result:
    burns = (replace(b, batch=instead) if b.batch == batch else b for b in calculation.burns)
    return figures_only(replace(calculation, burns=tuple(burns)), rules)


def _unusual_lcvs(calculation: Calculation, result: Result, rules: RuleSet) -> Iterator[Finding]:
    """One finding for each such batch, with what rests on its value, for better or for worse."""
    for batch, factors in {use.batch: use.factors for use in result.fuels}.items():
        if not has_unusual_lcv(batch, rules):
            continue
        usual = _figures_with(calculation, batch, replace(batch, lcv=None), rules)
        change_t = (usual.balance_g - result.balance_g) / GRAMS_PER_TONNE
        source = f" from {batch.label}" if batch.label else ""
        yield Finding(
            "lcv-differs",
            Severity.WARNING,
            f"{factors.name}{source} counts at its stated {plain(factors.lcv)} MJ/g. At Annex II's "
            f"{row_for(batch.fuel, rules).lcv} the balance would be {grouped(abs(change_t), 3)} t "
            f"CO2eq {'lower' if change_t < 0 else 'higher'}. Check it against the proof.",
            euros=extra_cost_eur(result, usual, rules) or extra_cost_eur(usual, result, rules),
            record=batch.record,
        )


def _fallbacks(calculation: Calculation, result: Result, rules: RuleSet) -> Iterator[Finding]:
    """One finding for each unproven batch, with what its proof is worth."""
    unproven = {use.batch: use.factors for use in result.fuels if use.factors.unproven}
    for batch, factors in unproven.items():
        proven = as_if_proven(batch, rules)
        better = _figures_with(calculation, batch, proven, rules)
        gain_t = (better.balance_g - result.balance_g) / GRAMS_PER_TONNE
        euros = (result.penalty_eur or ZERO) - (better.penalty_eur or ZERO)
        tonnes = total(use.eligible_t for use in result.fuels if use.batch == batch)
        source = f" from {batch.label}" if batch.label else ""
        at = "" if proven.e is None else f" at E = {plain(proven.e)}"
        saving = f" and save EUR {grouped(euros)}" if euros else "; no penalty depends on it"
        yield Finding(
            "fossil-fallback",
            Severity.WARNING,
            f"{factors.name}, {grouped(tonnes, 3)} t{source}: counts as {factors.counted_as}, "
            f"because {factors.unproven} ({rules.certification.source}). A valid proof{at} would "
            f"add {grouped(gain_t, 3)} t CO2eq to the balance{saving}.",
            euros=euros,
            record=batch.record,
        )
