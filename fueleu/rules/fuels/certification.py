"""Article 10: whether a non-fossil fuel earns its certified value."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from fueleu.rules.figures import plain
from fueleu.rules.fuels.batches import Batch, is_fossil, lcv_of, row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.vocabulary import Feedstock, FuelClass


@dataclass(frozen=True, slots=True)
class Certified:
    e: Decimal
    wtt: Decimal


def stated_values(batch: Batch, rules: RuleSet) -> Certified | None:
    """The life-cycle value E and the well-to-tank factor, which differ by the combustion term."""
    row, lcv = row_for(batch.fuel, rules), lcv_of(batch, rules)
    combustion: Decimal | None = row.co2 / lcv  # Annex II, column 4
    if row.fuel_class is not FuelClass.BIO:
        combustion = row.standard_eu if batch.eu is None else batch.eu
    if batch.e is not None:
        return None if combustion is None else Certified(batch.e, batch.e - combustion)
    per_mj = None if batch.wtt_per_g is None else batch.wtt_per_g / lcv
    wtt = next((value for value in (batch.wtt, per_mj, row.wtt) if value is not None), None)
    if wtt is None:
        return None
    return Certified(wtt + (row.co2 / lcv if combustion is None else combustion), wtt)


def highest_e(batch: Batch, rules: RuleSet) -> Decimal:
    """A biofuel plant of unknown age is held to the strictest threshold."""
    if row_for(batch.fuel, rules).fuel_class is not FuelClass.BIO:
        return rules.certification.other_highest_e
    started = batch.plant_started or date.max
    return next(
        threshold.highest_e
        for threshold in rules.certification.biofuel_thresholds
        if started <= (threshold.plant_started_by or date.max)
    )


def why_unproven(batch: Batch, rules: RuleSet) -> str:
    """The reason why the batch counts as a fossil fuel; empty if it earns its value."""
    if batch.feedstock is Feedstock.FOOD_OR_FEED:
        return "it is made from a food or feed crop"
    if batch.lacks:
        return batch.lacks
    stated = stated_values(batch, rules)
    if stated is None:
        return "it has no certified value" if batch.e is None else "its certified eu is missing"
    if stated.e <= (threshold := highest_e(batch, rules)):
        return ""
    oldest_plant = replace(batch, plant_started=date.min)
    if batch.plant_started is None and stated.e <= highest_e(oldest_plant, rules):
        return f"an E value above {plain(threshold)} needs the date on which the plant started"
    return f"its E value is above {plain(threshold)} gCO2eq/MJ, so its saving is too small"


def counted_lcv(batch: Batch, rules: RuleSet) -> Decimal:
    """Annex II, column 3: only a proof puts a fuel's own calorific value in the default's place."""
    if batch.lcv and not is_fossil(batch.fuel, rules) and why_unproven(batch, rules):
        return row_for(batch.fuel, rules).lcv
    return lcv_of(batch, rules)


def as_if_proven(batch: Batch, rules: RuleSet) -> Batch:
    """The batch with good papers: at its stated value, or else at the worst that qualifies."""
    row = row_for(batch.fuel, rules)
    proven = replace(batch, lacks="", feedstock=None, plant_started=batch.plant_started or date.min)
    if not why_unproven(proven, rules):
        return proven
    eu = next(e for e in (batch.eu, row.standard_eu, row.co2 / row.lcv) if e is not None)
    return replace(proven, e=highest_e(batch, rules), eu=eu)
