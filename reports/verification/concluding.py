"""Articles 21, 23 and 24: the draft report, its independent review, and its issue."""

from collections.abc import Sequence

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction

from fueleu.accounts.models import User
from fueleu.web.mail import notify
from reports.filings.document import Lack
from reports.models import Conclusion, IndependentReview, Submission, VerificationReport
from reports.verification.files import under_review, work_on
from reports.verification.issued_documents import Wording
from reports.verification.steps import Engagement, Step
from reports.workflow import review
from reports.workflow.notifications import admin_path, required_text

AWAITED = (Lack("The independent review"), Lack("The authentication"))


class Concluding:
    def __init__(self, engagement: Engagement, steps: Sequence[Step]) -> None:
        self.submission, self.engagement, self.steps = engagement.submission, engagement, steps

    @property
    def conclusion(self) -> Conclusion | None:
        return Conclusion.objects.filter(file=self.engagement.file).first()

    def wording(self, conclusion: Conclusion, reviewer: str = "", signatory: str = "") -> Wording:
        methods = filter(None, (step.summary(self.engagement) for step in self.steps))
        return Wording(self.engagement, conclusion, list(methods), reviewer, signatory)

    def left_to_do(self) -> list[str]:
        """A report that is not satisfactory can be issued whatever stopped the work."""
        conclusion = self.conclusion
        is_drafted = conclusion is not None and conclusion.submission == self.submission
        left: list[str] = []
        if not (conclusion and is_drafted) or conclusion.is_satisfactory:
            left += [task for step in self.steps for task in step.left_to_do(self.engagement)]
            left += review.verification_blockers(self.submission)
        if conclusion and is_drafted:
            documents = self.wording(conclusion).documents().values()
            lacks = dict.fromkeys(one for d in documents for one in d.lacks if one not in AWAITED)
            left += [_in_words(lack) for lack in lacks]
        else:
            left.append(f"Save the draft report for version {self.submission.number}.")
        return list(dict.fromkeys(left))

    def standing_review(self) -> IndependentReview | None:
        """The last review, if nothing has changed since."""
        file = self.engagement.file
        reviews = file.reviews.filter(submission=self.submission, file_changed_at=file.changed_at)
        return reviews.first()

    def has_worked_on_it(self, user: User) -> bool:
        asked = self.submission.ship_year.queries.filter(asked_by=str(user))
        return user.email in self.engagement.file.auditors or asked.exists()


def _in_words(lack: Lack) -> str:
    if lack.particular:
        return f"The company has yet to give, on its Filings page: {lack.text}."
    return f"The report lacks: {lack.text}."


def _locked(submission: Submission, steps: Sequence[Step], by: User) -> Concluding:
    file = under_review(submission, by)
    current = Submission.objects.get(pk=submission.pk)
    return Concluding(Engagement(current, file), steps)


@transaction.atomic
def draft_report(submission: Submission, conclusion: Conclusion, *, by: User) -> None:
    conclusion.file, conclusion.submission = work_on(submission, by), submission
    conclusion.pk = (
        Conclusion.objects.filter(file=conclusion.file).values_list("pk", flat=True).first()
    )
    conclusion.save()


@transaction.atomic
def review_file(
    submission: Submission, steps: Sequence[Step], *, approved: bool, remarks: str, by: User
) -> None:
    concluding = _locked(submission, steps, by)
    if concluding.has_worked_on_it(by):
        raise ValidationError("You have worked on this file, so a colleague must review it.")
    if approved and (left := concluding.left_to_do()):
        raise ValidationError(left)
    file = concluding.engagement.file
    file.reviews.create(
        submission=submission,
        reviewer=Submission.signed_by(by)["signatory"],
        file_changed_at=file.changed_at,
        is_approved=approved,
        remarks=required_text(remarks, "your remarks") if remarks or not approved else "",
    )
    if file.lead:
        outcome = "approved" if approved else "sent back"
        text = f"{by} has {outcome} the file in its independent review. {remarks}".strip()
        notify([file.lead.email], f"{file}: {outcome}", text, admin_path(submission))


@transaction.atomic
def issue_report(submission: Submission, steps: Sequence[Step], *, by: User) -> VerificationReport:
    """`by` authenticates it. A report that is not satisfactory returns the year."""
    concluding = _locked(submission, steps, by)
    standing, conclusion = concluding.standing_review(), concluding.conclusion
    if not (conclusion and standing and standing.is_approved):
        raise ValidationError("An independent reviewer must first approve the file as it stands.")
    if left := concluding.left_to_do():
        raise ValidationError(left)
    wording = concluding.wording(
        conclusion, standing.reviewer, Submission.signed_by(by)["signatory"]
    )
    report = VerificationReport.objects.create(
        ship_year=submission.ship_year,
        submission=submission,
        reference=conclusion.reference,
        is_satisfactory=conclusion.is_satisfactory,
        documents_json=msgspec.json.encode(wording.documents()).decode(),
    )
    if conclusion.is_satisfactory:
        review.verify(submission, by=by, reference=conclusion.reference)
    else:
        review.send_back(submission, f"Not satisfactory: see report {report.reference}.", by=by)
    return report
