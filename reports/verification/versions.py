"""How a submitted version differs from the one before."""

from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import rounded
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_records import own_records, unreviewed, verdicts
from reports.models import Submission
from reports.verification.record_references import MODELS, described, find_record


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
    then, now = (
        own_records(unreviewed(one.inputs.records), one.inputs.year)
        for one in (earlier, submission)
    )
    changed = [key for key in then | now if then.get(key) != now.get(key)]
    was, stands = (verdicts(one.inputs.records, one.inputs.year) for one in (earlier, submission))
    rejected = [
        key for key in stands if stands[key] is Review.REJECTED and stands[key] != was.get(key)
    ]
    records = [
        RecordChange("Rejected", str(paper), key)
        for key in rejected
        if (paper := find_record(key, submission.ship_year.ship))
    ]
    for key in changed[:MOST_LISTED]:
        how = "Added" if key not in then else "Removed" if key not in now else "Changed"
        record, kind = find_record(key, submission.ship_year.ship), key.partition("/")[0]
        gone = (
            f"a {MODELS[kind]._meta.verbose_name}" if kind in MODELS else "the ship's particulars"
        )
        records.append(RecordChange(how, described(record) if record else gone, record and key))
    before, after = (dict(one.assessment.headline()) for one in (earlier, submission))
    figures = [(name, _shown(before[name]), _shown(value)) for name, value in after.items()]
    return VersionChanges(earlier, figures, records, len(changed[MOST_LISTED:]))


def _shown(figure: Decimal | None) -> Decimal | None:
    return figure and rounded(figure, 5)
