"""Whether a sheet is a log, a bunker sheet, a shore power log or a list of ships."""

import re

from bunkering.imports.mapping.cues import OTHER_MATTER
from bunkering.imports.mapping.grid import is_date
from bunkering.imports.mapping.model import ENERGY_UNITS, Kind, Meaning
from bunkering.imports.mapping.relations import typical
from bunkering.imports.mapping.sample import Sample
from bunkering.imports.mapping.suggest_voyage import is_imo

TOO_MUCH_FOR_MOST_DAYS_T = 100
ONLY_IN_A_LOG = (
    Meaning.DISTANCE,
    Meaning.STOCK,
    Meaning.CONSUMER,
    Meaning.EVENT,
    Meaning.START_DATE,
    Meaning.ROW_KIND,
)


class _Signs:
    """What the headings of the filled columns hint at."""

    def __init__(self, sample: Sample) -> None:
        self.cues = [one.cues for one in sample.series if one.texts and one.cues.flow != "planned"]
        of_fuel = [cues for cues in self.cues if not cues.has(*OTHER_MATTER)]
        self.fuel = any(cues.names_fuel or cues.has("grade") for cues in of_fuel)
        self.consumers = any(cues.roles and (cues.unit or cues.names_fuel) for cues in self.cues)
        self.distance = self.has("distance") or any(one.unit in ("nm", "km") for one in self.cues)
        self.dates = self.has("date", "day") or any(
            one.share(is_date) > 0.5 for one in sample.series
        )
        electric = [one for one in self.cues if one.unit in ENERGY_UNITS or one.has("shore-power")]
        self.electricity = bool(electric) or sample.title_cues.has("shore-power")
        self.burning = any(cues.flow == "burnt" and cues not in electric for cues in self.cues)

    def has(self, *hints: str) -> bool:
        return any(cues.has(*hints) for cues in self.cues)


def kind_of(sample: Sample) -> Kind:
    signs = _Signs(sample)
    if _lists_ships(sample, signs):
        return Kind.SHIPS
    is_of_a_voyage = signs.burning or signs.distance or signs.consumers
    if not signs.dates:
        return Kind.LOG if is_of_a_voyage or signs.fuel else Kind.NOTHING
    if signs.electricity and not (signs.fuel or signs.distance):
        return Kind.SHORE_POWER
    return Kind.NOTES if not is_of_a_voyage and _lists_deliveries(sample, signs) else Kind.LOG


def _lists_ships(sample: Sample, signs: _Signs) -> bool:
    numbers = next((one.texts for one in sample.series if one.share(is_imo) > 0.5), [])
    if not numbers or len(set(numbers)) < 0.9 * len(numbers):
        return False
    has_particulars = signs.has("gross-tonnage", "deadweight", "flag", "ship-type")
    return not signs.dates or (has_particulars and not (signs.distance or signs.burning))


def _lists_deliveries(sample: Sample, signs: _Signs) -> bool:
    texts = {text for series in sample.series for text in series.texts}
    if any(re.search(r"(?i)\b(consum|burn)", text) for text in texts):
        return False  # A ledger, which has fuel burnt too.
    title = sample.title_cues
    is_titled = title.has("delivered", "note") or "bunker" in sample.title.lower()
    says_so = signs.has("delivered") or (is_titled and not title.has("burnt", "stock"))
    has_stock = any(cues.flow == "stock" for cues in signs.cues)
    return signs.has("note", "supplier") or (says_so and not has_stock)


def question_about_kind(sample: Sample) -> str:
    """Dates, grades and tonnes alone could be fuel burnt or fuel delivered."""
    fuels = sample.meaning(Meaning.FUEL)
    says_burnt = sample.title_cues.has("burnt") or any(
        one.cues.roles or one.cues.flow for one in fuels
    )
    if not fuels or says_burnt or sample.meaning(*ONLY_IN_A_LOG):
        return ""
    is_daily = 0 < typical(sample.gaps) <= 48
    if is_daily and max(typical(one.figures) for one in fuels) <= TOO_MUCH_FOR_MOST_DAYS_T:
        return ""
    return "Is this fuel burnt or fuel delivered? Say what it holds under Map the columns."
