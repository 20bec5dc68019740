"""Which fuel consumer burnt which fuel in a ship's UK activities."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsRules, gases_per_tonne
from fueleu.rules.figures import ZERO
from fueleu.rules.fuels.batches import Batch, listed_as
from fueleu.rules.records import ShipRecords
from fueleu.rules.uk_ets.assessment import UkLeg, fuel_code
from fueleu.rules.vocabulary import Consumer


def fuels_by_consumer(
    records: ShipRecords, legs: Sequence[UkLeg], shared: EtsRules
) -> dict[int | None, set[str]]:
    """By the consumer's id. None has the fuels of lines that name no consumer."""
    notes, ends = {note.id: note for note in records.notes}, [leg.end for leg in legs]
    burnt: dict[int | None, set[str]] = defaultdict(set)
    for entry in records.entries:
        index = bisect_right(ends, entry.start)
        if index == len(legs) or legs[index].start >= entry.end:
            continue
        for line in entry.lines:
            components = () if line.note_id is None else notes[line.note_id].components
            batches = [component.batch for component in components] or [Batch(line.fuel)]
            burnt[line.consumer_id].update(fuel_code(batch, shared) for batch in batches)
    return dict(burnt)


def factors_of(fuel: str, shared: EtsRules) -> dict[str, Decimal]:
    """In tonnes of each gas for a tonne of fuel, before any slip."""
    row = shared.fuels[listed_as(Batch(fuel), shared.fuels, shared.fueleu) or ""]
    return {"CO2": row.co2, "CH4": row.ch4, "N2O": row.n2o}


def slip_of(fuel: str, consumer: Consumer, shared: EtsRules) -> Decimal:
    """As a fraction of the fuel. What slips makes no CO2, which is how it shows."""
    unslipped = factors_of(fuel, shared)["CO2"]
    emitted = gases_per_tonne((Batch(fuel), consumer, None), shared).co2
    return 1 - emitted / unslipped if unslipped else ZERO
