"""The JSON that `fueleu calculate` and its endpoint read and write."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct, field

from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, plain, rounded, total
from fueleu.rules.findings import Finding, RuleError
from fueleu.rules.fueleu_maritime.calculation import (
    Burn,
    Calculation,
    Carried,
    Result,
    Subtarget,
    calculate,
)
from fueleu.rules.fueleu_maritime.ice import IceClaim
from fueleu.rules.fuels.batches import (
    Batch,
    Measured,
    fossil_override,
    implausible_values,
    is_fossil,
    row_for,
)
from fueleu.rules.fuels.certification import counted_lcv
from fueleu.rules.parameters import RuleSet, WarmingPotentials
from fueleu.rules.rulesets import ADOPTED, rule_set
from fueleu.rules.vocabulary import Allocation, Consumer, Feedstock, IceClass

Json = dict[str, Any]
AMOUNT = Range(ZERO, Decimal(10) ** 15, "")


class Request(Struct, forbid_unknown_fields=True, kw_only=True):
    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            value = getattr(self, name)
            if isinstance(value, Decimal) and (fault := self.range_of(name).fault(value)):
                raise ValueError(f"`{name}`: {fault}")

    def range_of(self, name: str) -> Range:
        return AMOUNT


class FuelRequest(Request, kw_only=True):
    fuel: str
    tonnes: Decimal
    consumer: Consumer = Consumer.ENGINE
    scope: Decimal = ONE
    grade: str = ""
    e: Decimal | None = None
    eu: Decimal | None = None
    wtt: Decimal | None = None
    wtt_per_g: Decimal | None = None
    lcv: Decimal | None = None
    feedstock: Feedstock | None = None
    plant_started: date | None = None
    co2: Decimal | None = None
    ch4: Decimal | None = None
    n2o: Decimal | None = None
    slip_percent: Decimal | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if sum(value is not None for value in (self.e, self.wtt, self.wtt_per_g)) > 1:
            raise ValueError("Give only one of `e`, `wtt` and `wtt_per_g`")

    def range_of(self, name: str) -> Range:
        return RANGES.get(name, AMOUNT)

    def burn(self, rules: RuleSet) -> Burn:
        if self.scope not in (ONE, rules.scope.partial_share, ZERO):
            raise RuleError(
                f"`scope` must be 1, {rules.scope.partial_share} or 0, not {self.scope}"
            )
        row = row_for(self.fuel, rules, self.grade)
        if is_fossil(self.fuel, rules):
            certified = (self.e, self.eu, self.wtt_per_g)
            if self.wtt not in (None, row.wtt) or any(value is not None for value in certified):
                raise RuleError(fossil_override("well-to-tank factor", rules))
            if self.lcv not in (None, row.lcv):
                raise RuleError(fossil_override("calorific value", rules))
        batch = Batch(
            self.fuel,
            self.grade,
            self.lcv,
            self.e,
            self.eu,
            self.wtt,
            self.wtt_per_g,
            self.feedstock,
            self.plant_started,
        )
        for name, fault in implausible_values(batch, rules):
            raise RuleError(f"`{name}`: {fault}")
        measured = Measured(self.co2, self.ch4, self.n2o, self.slip_percent)
        own = None if measured == Measured() else measured
        return Burn(batch, self.consumer, self.tonnes, self.scope, own)


class IceRequest(Request, kw_only=True):
    ice_class: IceClass = field(name="class")
    voyage_energy_mj: Decimal
    distance_nm: Decimal = ZERO
    ice_distance_nm: Decimal | None = None
    ice_energy_mj: Decimal = ZERO

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.ice_energy_mj and self.ice_distance_nm is None:
            raise ValueError("`ice_energy_mj` needs `ice_distance_nm`")
        self.ice_distance_nm = self.ice_distance_nm or ZERO
        if self.ice_distance_nm > self.distance_nm:
            raise ValueError("`ice_distance_nm` is part of `distance_nm` and cannot exceed it")
        if self.ice_energy_mj > self.voyage_energy_mj:
            raise ValueError("`ice_energy_mj` is part of `voyage_energy_mj` and cannot exceed it")


class GwpRequest(Request, kw_only=True):
    ch4: Decimal
    n2o: Decimal


class SubtargetRequest(Request, kw_only=True):
    price_gap_eur: Decimal | None = None


class CalculationRequest(Request, kw_only=True):
    year: int
    fuels: list[FuelRequest]
    rules: str = ADOPTED
    allocation: Allocation | None = None
    shore_power_kwh: Decimal = ZERO
    wind_ratio: Decimal = ZERO
    ice: IceRequest | None = None
    banked_g: Decimal = ZERO
    borrowed_last_year_g: Decimal = ZERO
    penalty_years_before: Annotated[int, Meta(ge=0, le=100)] = 0
    gwp: GwpRequest | None = None
    rfnbo_subtarget: SubtargetRequest | None = None

    def result(self) -> Result:
        rules = rule_set(self.rules, self.year)
        burns = tuple(self._burn(index, rules) for index in range(len(self.fuels)))
        gwp, subtarget = self.gwp, self.rfnbo_subtarget
        calculation = Calculation(
            self.year,
            burns,
            self.shore_power_kwh,
            allocation=self.allocation,
            wind_ratio=self.wind_ratio,
            ice=self._ice_claim(burns, rules),
            carried=Carried(self.banked_g, self.borrowed_last_year_g, self.penalty_years_before),
            subtarget=Subtarget(subtarget.price_gap_eur) if subtarget else None,
            gwp=WarmingPotentials(self.year, "Given", gwp.ch4, gwp.n2o) if gwp else None,
        )
        return calculate(calculation, rules)

    def _burn(self, index: int, rules: RuleSet) -> Burn:
        try:
            return self.fuels[index].burn(rules)
        except RuleError as error:
            raise RuleError(f"fuels[{index}]: {error}") from error

    def _ice_claim(self, burns: tuple[Burn, ...], rules: RuleSet) -> IceClaim | None:
        if self.ice is None:
            return None
        fuel_mj = total(b.tonnes * b.share * counted_lcv(b.batch, rules) for b in burns)
        fuel_mj *= GRAMS_PER_TONNE
        # One megajoule of slack lets a rounded total through.
        if rules.ice and self.ice.voyage_energy_mj > fuel_mj + 1:
            raise RuleError(
                f"ice: `voyage_energy_mj` exceeds the {plain(fuel_mj)} MJ of fuel in scope."
            )
        claim = IceClaim(**msgspec.structs.asdict(self.ice))
        return replace(claim, voyage_energy_mj=min(claim.voyage_energy_mj, fuel_mj))


def answer(body: bytes) -> Json | list[Json]:
    """One result for one calculation, a list for a list. Raises RuleError for bad input."""
    try:
        request = msgspec.json.decode(
            body.removeprefix(b"\xef\xbb\xbf"), type=CalculationRequest | list[CalculationRequest]
        )
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise RuleError(f"{error}.") from error
    if isinstance(request, CalculationRequest):
        return result_json(request.result())
    results = []
    for number, one in enumerate(request, start=1):
        try:
            results.append(result_json(one.result()))
        except RuleError as error:
            raise RuleError(f"Calculation {number}: {error}") from error
    return results


def figure(value: Decimal | None, places: int) -> str | None:
    return None if value is None else f"{rounded(value, places):f}"


def finding_json(finding: Finding) -> Json:
    return {
        "code": finding.code,
        "key": finding.key,
        "severity": finding.severity.value,
        "message": finding.message,
        "euros": figure(finding.euros, 0),
    }


def figures_json(result: Result) -> Json:
    subtarget = result.subtarget
    return {
        "energy_mj": figure(result.energy_mj, 5),
        "intensity": figure(result.intensity, 10),
        "limit": figure(result.limit, 5),
        "balance_g": figure(result.balance_g, 5),
        "adjusted_balance_g": figure(result.adjusted_balance_g, 5),
        "verified_balance_g": figure(result.verified_balance_g, 5),
        "penalty_eur": figure(result.penalty_eur, 0),
        "allocation": result.allocation.value,
        "wind_factor": figure(result.wind_factor, 2),
        "shore_power_mj": figure(result.shore_power_mj, 5),
        "ice_deduction_mj": figure(result.ice.total_mj if result.ice else ZERO, 5),
        "rfnbo_shortfall_mj": figure(subtarget.shortfall_mj if subtarget else None, 5),
        "rfnbo_penalty_eur": figure(subtarget.penalty_eur if subtarget else None, 0),
        "fuels": [
            {
                "fuel": use.batch.fuel,
                "consumer": use.consumer.value,
                "basis": use.factors.basis,
                "eligible_t": figure(use.eligible_t, 6),
                "in_scope_t": figure(use.in_scope_t, 6),
                "allocated_mj": figure(use.allocated_mj, 5),
                "lcv": figure(use.factors.lcv, 6),
                "wtt": figure(use.factors.wtt, 10),
                "ttw": figure(use.factors.ttw, 10),
                "reward": figure(use.factors.reward, 0),
            }
            for use in result.fuels
        ],
    }


def result_json(result: Result) -> Json:
    return {
        "year": result.year,
        "rules": result.rules,
        **figures_json(result),
        "findings": [finding_json(finding) for finding in result.findings],
    }
