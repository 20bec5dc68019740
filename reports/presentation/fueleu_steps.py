"""The steps from tonnes to euros, each with its numbers and its article."""

from collections.abc import Iterator

from fueleu.rules.figures import MJ_PER_KWH, ZERO, total
from fueleu.rules.fueleu_maritime import balance
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance
from fueleu.rules.parameters import RuleSet
from fueleu.rules.steps import MINUS, OVER, TIMES, Step
from fueleu.web.templatetags.figures import euros, exact, number, percent, tonnes

INTENSITY = "gCO2eq/MJ"


def working(result: Result, rules: RuleSet, berth: BerthCompliance | None = None) -> list[Step]:
    steps = [*_energy(result, rules), *_intensity(result, rules), *_balance(result, rules)]
    return [*steps, *_penalty(result, rules), *_other_penalties(result, rules, berth)]


def _energy(result: Result, rules: RuleSet) -> Iterator[Step]:
    fuel_mj = total(use.in_scope_t * use.factors.lcv * 10**6 for use in result.fuels)
    ice_mj = result.ice.total_mj if result.ice else 0
    scope = rules.scope.articles["all"]
    how = f"Tonnes {TIMES} the leg's share {TIMES} calorific value, for each fuel"
    yield Step("Fuel energy", how, number(fuel_mj, 1), "MJ", f"{scope}; {rules.factors.source}")
    if round(shore_mj := result.energy_mj - fuel_mj + ice_mj, 3):
        how = f"{number(shore_mj / MJ_PER_KWH)} kWh {TIMES} {MJ_PER_KWH}, with no emissions"
        yield Step("Shore power", how, number(shore_mj, 1), "MJ", "Annex I")
    if result.ice and rules.ice:
        claim, source = result.ice.claim, rules.ice.source
        how = (
            f"{number(claim.ice_energy_mj)} MJ over {number(claim.ice_distance_nm)} nm in ice, "
            f"less what that distance takes in open water; until {rules.ice.conditions_until_year}"
        )
        yield Step("Sailing in ice", how, number(-result.ice.conditions_mj, 1), "MJ", source)
        if result.ice.design_mj:
            how = f"{percent(rules.ice.design_share)} of the voyages' remaining energy"
            if claim.part_in_class < 1:
                how += f", for the {number(100 * claim.part_in_class, 1)} % of it in that class"
            title = f"Ice class {claim.ice_class}"
            yield Step(title, how, number(-result.ice.design_mj, 1), "MJ", source)
    how = f"Allocation: {result.allocation.label.lower()}"
    value = number(result.energy_mj, 1)
    yield Step("Energy in scope", how, value, "MJ", rules.allocation.source, is_result=True)


def _intensity(result: Result, rules: RuleSet) -> Iterator[Step]:
    if result.intensity is None:
        return
    extra_mj = total(use.allocated_mj * (use.factors.reward - 1) for use in result.fuels)
    divisor = result.energy_mj + extra_mj
    if extra_mj and rules.rfnbo:
        how = f"Their energy counts {exact(rules.rfnbo.reward)} times, in the divisor only"
        yield Step("RFNBO reward", how, number(extra_mj, 1), "MJ", rules.rfnbo.source)
    wtt_g = total(use.allocated_mj * use.factors.wtt for use in result.fuels)
    ttw_g = total(use.allocated_mj * use.factors.ttw for use in result.fuels)
    for title, grams, source in (
        ("Well-to-tank", wtt_g, "Annex I, Equation 1"),
        ("Tank-to-wake, with slip", ttw_g, "Annex I, Equations 1 and 2"),
    ):
        how = f"{number(grams / 10**6, 3)} t CO2eq {OVER} {number(divisor)} MJ"
        yield Step(title, how, number(grams / divisor, 5), INTENSITY, source)
    how = "Well-to-tank + tank-to-wake"
    if result.wind_ratio:
        against = "installed" if rules.wind.against_installed_power else "propulsion"
        ratio = f"Wind power is {number(result.wind_ratio, 4)} of {against} power"
        yield Step("Wind reward", ratio, exact(result.wind_factor), "", rules.wind.source)
        how = f"({how}) {TIMES} {exact(result.wind_factor)}"
    value = number(result.intensity, 5)
    yield Step("GHG intensity", how, value, INTENSITY, rules.intensity_source, is_result=True)


def _balance(result: Result, rules: RuleSet) -> Iterator[Step]:
    cut, carried = rules.cut(result.year), result.carried
    how = f"{exact(rules.reference_value)} less {exact(cut.percent)} %"
    yield Step(f"Limit for {result.year}", how, number(result.limit, 5), INTENSITY, cut.source)
    how = "No energy is in scope"
    if result.intensity is not None:
        gap = f"({number(result.limit, 5)} {MINUS} {number(result.intensity, 5)})"
        how = f"{gap} {TIMES} {number(result.energy_mj)} MJ"
    value = tonnes(result.balance_g)
    yield Step("Compliance balance", how, value, "t CO2eq", rules.balance_source, is_result=True)
    source = rules.flexibility.source
    if carried.banked_g:
        yield Step("Banked", f"From {result.year - 1}", tonnes(carried.banked_g), "t CO2eq", source)
    if borrowed_g := carried.borrowed_last_year_g:
        factor = exact(rules.flexibility.repayment_factor)
        how = f"{number(borrowed_g / 10**6, 3)} t borrowed in {result.year - 1} {TIMES} {factor}"
        yield Step(
            "Repaid", how, tonnes(-balance.repayment_g(borrowed_g, rules)), "t CO2eq", source
        )
    if carried.banked_g or borrowed_g:
        value = tonnes(result.adjusted_balance_g)
        yield Step("Adjusted balance", "", value, "t CO2eq", source, is_result=True)
    articles = rules.flexibility.articles
    if result.borrowed_g:
        how = f"From {result.year + 1}"
        yield Step("Borrowed", how, tonnes(result.borrowed_g), "t CO2eq", articles["borrowing"])
    if result.pooled_g:
        how = "Received from the pool" if result.pooled_g > 0 else "Given to the pool"
        yield Step("Pooled", how, tonnes(result.pooled_g), "t CO2eq", articles["allocation"])
    if result.borrowed_g or result.pooled_g:
        value = tonnes(result.verified_balance_g)
        yield Step("Final balance", "", value, "t CO2eq", source, is_result=True)


def _penalty(result: Result, rules: RuleSet) -> Iterator[Step]:
    penalty, deficit_g = rules.penalty, -result.verified_balance_g
    how = "There is no deficit" if deficit_g <= 0 else "The formula has no answer"
    source = penalty.source
    if deficit_g > 0 and result.penalty_eur is not None and result.is_absent_borrower:
        avoided, factor = result.carried.avoided_penalty_eur, rules.flexibility.repayment_factor
        how = f"No call in the Union: the {euros(avoided)} that borrowing avoided {TIMES} {factor}"
        source = rules.flexibility.absent_borrower_source
    elif deficit_g > 0 and result.penalty_eur is not None:
        how = (
            f"{number(deficit_g)} g {OVER} ({number(result.intensity, 5)} {TIMES} "
            f"{number(penalty.mj_per_tonne_vlsfo)}) {TIMES} {euros(penalty.eur_per_tonne_vlsfo)}"
        )
        years = result.carried.penalty_years_before
        if (factor := balance.repeat_factor(years, rules)) != 1:
            run = f"Penalty year {years + 1} in a row"
            yield Step("Repeat factor", run, exact(factor), "", penalty.repeat_source)
            how += f" {TIMES} {exact(factor)}"
    yield Step("Penalty", how, number(result.penalty_eur), "EUR", source, is_result=True)


def _other_penalties(
    result: Result, rules: RuleSet, berth: BerthCompliance | None
) -> Iterator[Step]:
    if (subtarget := result.subtarget) and rules.rfnbo:
        source = rules.rfnbo.subtarget_source
        how = (
            f"{number(subtarget.required_mj)} MJ needed {MINUS} {number(subtarget.met_mj)} MJ used"
        )
        yield Step("RFNBO shortfall", how, number(max(subtarget.shortfall_mj, ZERO)), "MJ", source)
        per_tonne = number(rules.penalty.mj_per_tonne_vlsfo)
        how = f"Shortfall {OVER} {per_tonne} {TIMES} {euros(subtarget.price_gap_eur)}"
        if (factor := balance.repeat_factor(result.carried.penalty_years_before, rules)) != 1:
            how += f" {TIMES} {exact(factor)}"
        yield Step("RFNBO penalty", how, number(subtarget.penalty_eur), "EUR", source, True)
    if berth and berth.rule_year == result.year:
        how = "No call is in breach"
        if berth.breaches:
            powers = " or ".join(sorted({number(call.power_kw) for call in berth.breaches}))
            rate = exact(rules.shore_power.eur_per_kw_hour)
            how = f"{berth.charged_hours} hours {TIMES} {powers} kW {TIMES} EUR {rate}"
        source = rules.shore_power.penalty_source
        yield Step("Shore power penalty", how, number(berth.penalty_eur), "EUR", source, True)
