"""The records of a submitted year that a verifier asks about, and the papers that it lacks."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Q

from bunkering.models import Component, DeliveryNote
from fueleu.rules.records import new_year
from reports.models import Submission
from reports.verification.record_references import described, find_record, reference_of
from reports.verification.year_outline import outline_of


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
    outline = outline_of(submission)
    earlier = Component.objects.filter(
        note__ship=ship, note__delivered_at__lt=new_year(year), fuel__in=outline.unnoted
    )
    last_before = dict(earlier.order_by("note__delivered_at").values_list("fuel", "note"))
    wanted = Q(delivered_at__year=year) | Q(pk__in={*outline.note_ids, *last_before.values()})
    return list(ship.notes.filter(wanted).order_by("delivered_at"))


def unscanned(notes: list[DeliveryNote]) -> list[DeliveryNote]:
    return [note for note in notes if not note.document]


def subjects_of(
    submission: Submission, notes: list[DeliveryNote], also: str = ""
) -> dict[str, str]:
    """Each record's name by its reference. `also` is one more reference, such as a log entry's."""
    ship, year = submission.ship_year.ship, submission.ship_year.year
    stops = ship.stops.filter(Q(arrival__year=year) | Q(departure__year=year))
    connections = ship.connections.filter(Q(start__year=year) | Q(end__year=year))
    subjects = [
        find_record(also, ship),
        *stops.only("ship", "port", "arrival", "departure"),
        *notes,
        *connections.only("ship", "port", "start"),
    ]
    return {reference_of(one): described(one) for one in subjects if one}


def missing_papers(submission: Submission, notes: list[DeliveryNote]) -> MissingPapers:
    outline = outline_of(submission)
    delivered = set(Component.objects.filter(note__in=notes).values_list("fuel", flat=True))
    undelivered = (one for fuel, one in outline.unnoted.items() if fuel not in delivered)
    fossil = [(one.name, one.tonnes) for one in undelivered if one.is_fossil]
    return MissingPapers(unscanned(notes), fossil, outline.uncovered_t)
