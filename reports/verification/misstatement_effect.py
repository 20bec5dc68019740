"""What the uncorrected misstatements would do to the balance and the penalty."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.fueleu_maritime.calculation import Result, extra_cost_eur, figures_only
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.materiality import Quantity, with_more_electricity, with_more_fuel
from fueleu.rules.records import ShipRecords
from reports.models import RegisterEntry, Submission


@dataclass(frozen=True)
class Effect:
    reported: Result
    corrected: Result
    at_stake_eur: Decimal | None
    """The rise in the penalty, or a shrinking surplus at the penalty's rate."""


def effect_of(submission: Submission, entries: Iterable[RegisterEntry]) -> Effect | None:
    """An estimate: only a corrected log shows on which legs the difference falls."""
    of_energy = (Quantity.FUEL, Quantity.ELECTRICITY)
    errors = [one for one in entries if one.is_uncorrected and one.quantity in of_energy]
    if not (errors and (reported := submission.assessment.calculation)):
        return None
    corrected, inputs = reported, submission.inputs
    fossil = {b.batch.fuel for b in reported.burns if is_fossil(b.batch.fuel, inputs.rules)}
    for one in errors:
        if one.quantity == Quantity.FUEL:
            # Fuel that was left out has no proof, so it cannot count as the year's clean fuel.
            fuels = _fuels_of(one.record, inputs.records) or (fossil if one.error > 0 else set())
            corrected = with_more_fuel(corrected, one.error, fuels)
        else:
            corrected = with_more_electricity(corrected, one.error)
    before, after = figures_only(reported, inputs.rules), figures_only(corrected, inputs.rules)
    return Effect(before, after, extra_cost_eur(before, after, inputs.rules))


def _fuels_of(reference: str, records: ShipRecords) -> set[str]:
    lines = [
        line for one in records.entries if reference == f"entry/{one.id}" for line in one.lines
    ]
    notes = {reference, *(f"note/{line.note_id}" for line in lines)}
    return {line.fuel for line in lines if line.fuel} | {
        component.batch.fuel
        for note in records.notes
        for component in note.components
        if f"note/{note.id}" in notes or reference == f"component/{component.id}"
    }
