"""Opening a verification file, and the one guard for all work on it."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.web.scoping import Access
from reports.models import Submission, VerificationFile
from reports.results.recomputation import locked_and_current


def file_of(submission: Submission, user: User) -> VerificationFile | None:
    files = VerificationFile.objects.for_user(user, Access.REVIEW)
    return files.filter(ship_year=submission.ship_year_id).first()


@transaction.atomic
def open_file(submission: Submission, *, by: User) -> VerificationFile:
    """Whoever opens it leads the verification."""
    submission.require(by, Access.REVIEW)
    submission.ship_year.ship.lock()
    VerificationFile.objects.get_or_create(
        ship_year=submission.ship_year, verifier=by.verifier, defaults={"lead": by}
    )
    return work_on(submission, by)


@transaction.atomic
def take_lead(submission: Submission, *, by: User) -> None:
    file = work_on(submission, by)
    file.lead = by
    file.save(update_fields=["lead"])


def under_review(submission: Submission, by: User) -> VerificationFile:
    """Call it in a transaction. It locks the ship, and refuses a version that is decided."""
    submission.require(by, Access.REVIEW)
    versions = locked_and_current(submission.ship_year).submissions
    if not versions.filter(pk=submission.pk, state=Submission.State.SUBMITTED).exists():
        raise ValidationError("This version is no longer under review.")
    if (file := file_of(submission, by)) is None:
        raise ValidationError("Start the verification first.")
    return file


def work_on(submission: Submission, by: User) -> VerificationFile:
    """Every change to a file starts here.

    It makes `by` one of the auditors, who cannot review the file, and outdates an earlier review.
    """
    file = under_review(submission, by)
    file.auditors[by.email], file.changed_at = by.name, timezone.now()
    file.save(update_fields=["auditors", "changed_at"])
    return file
