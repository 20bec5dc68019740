"""How a submitted version differs from the one before."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import rounded
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_records import own_records, unreviewed, verdicts
from reports.models import Submission
from reports.verification.record_references import MODELS, described, find_record
from ships.models import Ship


@dataclass(frozen=True)
class RecordChange:
    how: str
    label: str
    record: str | None


@dataclass(frozen=True)
class VersionChanges:
    earlier: Submission
    figures: list[tuple[str, Decimal | None, Decimal | None]]
    records: list[RecordChange]
    unlisted: int


MOST_LISTED = 100


def changes_since_last(submission: Submission) -> VersionChanges | None:
    earlier = submission.ship_year.submissions.filter(number=submission.number - 1).first()
    if earlier is None:
        return None
    changes = _changed_references(earlier, submission)
    ship = submission.ship_year.ship
    records = list(_new_rejections(earlier, submission))
    records += [_record_change(how, reference, ship) for how, reference in changes[:MOST_LISTED]]
    before, after = (dict(one.assessment.headline()) for one in (earlier, submission))
    figures = [(name, _shown(before[name]), _shown(value)) for name, value in after.items()]
    return VersionChanges(earlier, figures, records, len(changes[MOST_LISTED:]))


def _changed_references(earlier: Submission, later: Submission) -> list[tuple[str, str]]:
    """How each record differs, with its reference."""
    before, after = (
        own_records(unreviewed(one.inputs.records), one.inputs.year) for one in (earlier, later)
    )
    return [
        ("Added" if key not in before else "Removed" if key not in after else "Changed", key)
        for key in before | after
        if before.get(key) != after.get(key)
    ]


def _new_rejections(earlier: Submission, later: Submission) -> Iterator[RecordChange]:
    before, after = (verdicts(one.inputs.records, one.inputs.year) for one in (earlier, later))
    for reference, verdict in after.items():
        is_new_rejection = verdict is Review.REJECTED and verdict != before.get(reference)
        if is_new_rejection and (paper := find_record(reference, later.ship_year.ship)):
            yield RecordChange("Rejected", str(paper), reference)


def _record_change(how: str, reference: str, ship: Ship) -> RecordChange:
    if record := find_record(reference, ship):
        return RecordChange(how, described(record), reference)
    model = MODELS.get(reference.partition("/")[0])
    label = f"a {model._meta.verbose_name}" if model else "the ship's particulars"
    return RecordChange(how, label, None)


def _shown(figure: Decimal | None) -> Decimal | None:
    return figure and rounded(figure, 5)
