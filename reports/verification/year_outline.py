"""The little that most of a verifier's pages need of a submitted year's whole log."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import rounded
from fueleu.rules.fuels.batches import is_fossil, row_for
from fueleu.rules.year_records import verdicts
from reports.models import Submission
from reports.verification.year_facts import YearFacts
from reports.workings import kept_for_submission


@dataclass(frozen=True)
class UnnotedFuel:
    """Burnt in the year with no delivery note named."""

    name: str
    tonnes: Decimal
    is_fossil: bool


@dataclass(frozen=True)
class YearOutline:
    evidence: list[str]
    """The references of the proofs and certificates that the year rests on."""
    note_ids: set[int]
    """Of the notes that were delivered, burnt or in stock in the year."""
    logged_t: Decimal
    unnoted: dict[str, UnnotedFuel]
    uncovered_t: Decimal
    """All the fossil fuel that the notes fall short of."""


def outline_of(submission: Submission) -> YearOutline:
    return kept_for_submission(submission, "outline", YearOutline, lambda: _outline(submission))


def _outline(submission: Submission) -> YearOutline:
    inputs, facts = submission.inputs, YearFacts(submission.inputs, submission.assessment)
    rules = inputs.rules
    return YearOutline(
        evidence=list(verdicts(inputs.records, inputs.year)),
        note_ids={note.id for note in facts.notes},
        logged_t=facts.logged_t,
        unnoted={
            fuel: UnnotedFuel(row_for(fuel, rules).name, rounded(t, 3), is_fossil(fuel, rules))
            for fuel, t in sorted(facts.without_note_t.items())
        },
        uncovered_t=facts.fossil_without_note_t,
    )
