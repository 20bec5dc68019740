"""The columns that mark a row as an estimate. They are this product's own, not OVD's."""

from bunkering.imports.table import Row
from fueleu.rules.records import Estimate
from fueleu.rules.vocabulary import EstimateMethod
from ships.models.log import ESTIMATE, estimate_faults

ESTIMATE_KEYS = {name: name.replace("_", "") for name in ESTIMATE}
METHODS = {word: one for one in EstimateMethod for word in (one.value, one.label.lower())}


def read_estimate(row: Row) -> Estimate | None:
    word, reason, working = map(row.text, ESTIMATE_KEYS.values())
    method = METHODS.get(word.lower())
    if word and not method:
        message = f'"{word}" is no method. Use one of: {", ".join(EstimateMethod)}.'
        row.error(ESTIMATE_KEYS["estimate_method"], message)
        return None
    for name, message in estimate_faults(word, reason, working):
        row.error(ESTIMATE_KEYS[name], message)
    return Estimate(method, reason, working) if method else None
