"""The records of a submitted year that a verifier asks about, and the papers that it lacks."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from django.db.models import Q

from bunkering.models import DeliveryNote
from fueleu.rules.figures import fraction, rounded
from fueleu.rules.fuels.batches import is_fossil, row_for
from fueleu.rules.records import new_year
from fueleu.rules.voyages.electricity import overlap
from reports.models import Submission
from reports.verification.record_references import described, find_record, reference_of
from reports.verification.year_facts import YearFacts
from reports.workings import kept_for_submission


@dataclass(frozen=True)
class MissingPapers:
    unscanned_notes: list[DeliveryNote]
    fossil_without_note: list[tuple[str, Decimal]]
    """Each fuel's name, and the tonnes logged of it, when no delivery note holds that fuel."""
    uncovered_t: Decimal
    """All the fossil fuel that the notes fall short of, as the risk analysis gives it."""


def notes_of(submission: Submission) -> list[DeliveryNote]:
    """Those delivered, burnt or in stock in the year, and the last one before it of each fuel.

    A log that names only its fuel starts the year on that last delivery.
    """
    ship, year = submission.ship_year.ship, submission.ship_year.year
    drawn_on = {line.note_id for line in submission.assessment.stock}
    unnamed = _logged_without_note(submission)
    until_then = ship.notes.filter(Q(delivered_at__year__lte=year) | Q(pk__in=drawn_on))
    notes = list(until_then.order_by("delivered_at").prefetch_related("components"))
    last_before = {
        component.fuel: note.pk
        for note in notes
        for component in note.components.all()
        if note.delivered_at.year < year and component.fuel in unnamed
    }
    drawn_on.update(last_before.values())
    return [note for note in notes if note.delivered_at.year == year or note.pk in drawn_on]


def unscanned(notes: list[DeliveryNote]) -> list[DeliveryNote]:
    return [note for note in notes if not note.document]


def subjects_of(
    submission: Submission, notes: list[DeliveryNote], also: str = ""
) -> dict[str, str]:
    """Each record's name by its reference. `also` is one more reference, such as a log entry's."""
    ship, year = submission.ship_year.ship, submission.ship_year.year
    subjects = [
        find_record(also, ship),
        *ship.stops.filter(Q(arrival__year=year) | Q(departure__year=year)),
        *notes,
        *ship.connections.filter(Q(start__year=year) | Q(end__year=year)),
    ]
    return {reference_of(one): described(one) for one in subjects if one}


def missing_papers(submission: Submission, notes: list[DeliveryNote]) -> MissingPapers:
    inputs = submission.inputs
    delivered = {component.fuel for note in notes for component in note.components.all()}
    return MissingPapers(
        unscanned(notes),
        [
            (row_for(fuel, inputs.rules).name, rounded(tonnes, 3))
            for fuel, tonnes in sorted(_logged_without_note(submission).items())
            if fuel not in delivered and is_fossil(fuel, inputs.rules)
        ],
        YearFacts(inputs, submission.assessment).fossil_without_note_t,
    )


def _logged_without_note(submission: Submission) -> dict[str, Decimal]:
    work = partial(_sum_without_note, submission)
    return kept_for_submission(submission, "without a note", dict[str, Decimal], work)


def _sum_without_note(submission: Submission) -> dict[str, Decimal]:
    year = submission.ship_year.year
    period, tonnes = (new_year(year), new_year(year + 1)), defaultdict[str, Decimal](Decimal)
    for entry in submission.inputs.records.entries:
        if in_year := overlap((entry.start, entry.end), period):
            for line in entry.lines:
                if line.note_id is None and line.tonnes:
                    tonnes[line.fuel] += line.tonnes * fraction(in_year, entry.end - entry.start)
    return tonnes
