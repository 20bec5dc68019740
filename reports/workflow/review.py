"""Submitting, reopening, querying and verifying a ship-year."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail, trail_entry
from fueleu.rules.findings import Severity
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_records import verdicts
from fueleu.web.locking import locked
from fueleu.web.scoping import Access
from fueleu.web.writing import snapshot
from reports.filings.fueleu_report import keep_report
from reports.filings.subjects import ShipSubject
from reports.models import OutsideVerification, Query, ShipYear, Submission
from reports.results.identity import Identity
from reports.results.recomputation import inputs_of, locked_and_current, recompute, refresh
from reports.statements.service import request_ship_statement
from reports.verification import files
from reports.verification.record_references import described, find_record, find_records, reviews_of
from reports.verification.register import why_not_satisfactory
from reports.verification.year_outline import outline_of
from reports.workflow.notifications import required_text, tell_company, tell_verifier
from reports.workflow.periods import why_not_submit_yet, why_not_verify, why_submitted_too_early
from ships.services import review_evidence

Stage, State = ShipYear.Stage, Submission.State


def _blocking_messages(ship_year: ShipYear) -> list[str]:
    findings = ship_year.assessment.findings if ship_year.assessment else ()
    return [finding.message for finding in findings if finding.severity is Severity.BLOCKING]


def submission_blockers(ship_year: ShipYear) -> list[str]:
    blockers = _blocking_messages(ship_year)
    why_too_early = why_submitted_too_early if ship_year.is_frozen else why_not_submit_yet
    if ship_year.status == ShipYear.Status.OUT_OF_SCOPE:
        blockers.append("FuelEU does not apply to this ship in this year.")
    elif too_early := why_too_early(ship_year):
        blockers.append(too_early)
    return blockers


@transaction.atomic
def submit(ship_year: ShipYear, *, by: User, reason: str = "", seen: str = "") -> Submission:
    """`seen` is the digest of the figures that the operator was looking at."""
    ship_year.require(by, Access.EDIT)
    ship_year = locked_and_current(ship_year)
    if ship_year.is_frozen:
        raise ValidationError("This year is submitted already.")
    if seen and seen != ship_year.digest:
        raise ValidationError(
            "The figures have changed since you looked. Check them and submit again."
        )
    submission = _freeze(ship_year, by, reason)
    tell_verifier(ship_year, "submitted", f"{by} has submitted {submission}.", submission)
    return submission


def _freeze(ship_year: ShipYear, by: User, reason: str) -> Submission:
    if blockers := submission_blockers(ship_year):
        raise ValidationError(blockers)
    inputs, number = inputs_of(ship_year), ship_year.submissions.count() + 1
    identity = Identity.of(ship_year.ship, ship_year.company)
    submission = ship_year.submissions.create(
        number=number,
        reason=required_text(reason, "the reason for this new version")
        if number > 1 or reason
        else "",
        submitted_by=str(by),
        **Submission.frozen(identity, inputs, inputs.assessed()),
    )
    keep_report(submission, ShipSubject(ship_year))
    _set_stage(submission, Stage.SUBMITTED, by, reason)
    return submission


@transaction.atomic
def reopen(ship_year: ShipYear, reason: str, *, by: User) -> None:
    """Unlocks the records. The submitted version stays as it is."""
    ship_year.require(by, Access.MANAGE if ship_year.stage == Stage.VERIFIED else Access.EDIT)
    stage, ship_year = ship_year.stage, locked_and_current(ship_year)
    if not ship_year.is_frozen or ship_year.stage != stage:
        raise ValidationError(f"This year is {ship_year.get_stage_display().lower()}.")
    submission, reason = (
        ship_year.submissions.all()[0],
        required_text(reason, "the reason for reopening"),
    )
    submission.state = State.REOPENED
    submission.save(update_fields=["state"])
    _set_stage(submission, Stage.OPEN, by, reason)
    tell_verifier(ship_year, "reopened", f"{by} has reopened {submission}: {reason}", submission)


def evidence_of(submission: Submission) -> list[Any]:
    return find_records(outline_of(submission).evidence, submission.ship_year.ship)


def verdicts_on_evidence(submission: Submission) -> dict[str, Review]:
    """As they stand today, by reference."""
    return reviews_of(outline_of(submission).evidence, submission.ship_year.ship)


def judge_evidence(
    submission: Submission, reference: str, verdict: Review, note: str, *, by: User
) -> None:
    judge_papers(submission, [reference], verdict, note, by=by)


@transaction.atomic
def judge_papers(
    submission: Submission, references: Sequence[str], verdict: Review, note: str, *, by: User
) -> None:
    """One verdict on all of them, or on none."""
    ship = _lock_for_review(submission, by).ship_year.ship
    if files.file_of(submission, by):
        files.work_on(submission, by)
    relied_on = verdicts(submission.inputs.records, submission.inputs.year)
    if not references or not relied_on.keys() >= set(references):
        raise ValidationError("This version does not rest on that paper.")
    for paper in find_records(references, ship):
        if verdict is Review.ACCEPTED and not paper.scan:
            raise ValidationError("It has no document. Reject it, or return the year.")
        review_evidence(paper, verdict, note, by=by)
    recompute(ship.pk)


def verification_blockers(submission: Submission) -> list[str]:
    blockers = _blocking_messages(submission.ship_year)
    if too_early := why_not_verify(submission.ship_year):
        blockers.append(too_early)
    if pending := list(verdicts_on_evidence(submission).values()).count(Review.PENDING):
        blockers.append(f"Proofs and certificates still to accept or reject: {pending}.")
    answers = submission.ship_year.queries.filter(closed_at=None).values_list("answer", flat=True)
    if unanswered := sum(not answer for answer in answers):
        blockers.append(f"Queries that the operator has not answered: {unanswered}.")
    if answered := len(answers) - unanswered:
        blockers.append(f"Answered queries still to close: {answered}.")
    return blockers + _material_misstatements(submission)


def _material_misstatements(submission: Submission) -> list[str]:
    verifier = submission.ship_year.company.verifier_id
    file = submission.ship_year.verification_files.filter(verifier=verifier).first()
    return why_not_satisfactory(submission, file)


def _open_entries(submission: Submission, by: User) -> list[str]:
    """Once the year is verified, nobody could close them."""
    entries = submission.ship_year.register_entries.filter(verifier=by.verifier_id)
    count = sum(one.is_open and not one.is_recommendation for one in entries)
    return [f"Entries of the register still to close: {count} (Article 20)."] if count else []


def _lock_for_review(submission: Submission, by: User) -> Submission:
    """Locks the ship and reloads the submission, which must still be under review."""
    submission.require(by, Access.REVIEW)
    ship_year = locked_and_current(submission.ship_year)
    current = ship_year.submissions.filter(pk=submission.pk, state=State.SUBMITTED).first()
    if current is None:
        raise ValidationError("This version is no longer under review.")
    return current


@transaction.atomic
def verify(
    submission: Submission,
    *,
    by: User,
    remarks: str = "",
    reference: str = "",
    close_answered: bool = True,
) -> None:
    """`reference` is that of the verification report, whether it was issued here or elsewhere.

    Programs that predate `close_query` need answered queries closed for them. The pages do not.
    """
    submission = _lock_for_review(submission, by)
    if close_answered:
        for query in submission.ship_year.queries.filter(closed_at=None).exclude(answer=""):
            close_query(submission, query, by=by)
    if blockers := verification_blockers(submission) or _open_entries(submission, by):
        raise ValidationError(blockers)
    field = Submission._meta.get_field("report_reference")
    submission.report_reference = field.clean(
        reference and required_text(reference, "the reference"), None
    )
    submission.save(update_fields=["report_reference"])
    _decide(submission, State.VERIFIED, by, remarks and required_text(remarks, "remarks"))
    request_ship_statement(ShipYear.objects.get(pk=submission.ship_year_id))


@transaction.atomic
def record_verification(verification: OutsideVerification, *, by: User) -> OutsideVerification:
    """For a verifier who does not sign in here. A year that is still open is frozen first."""
    verification.require(by, Access.MANAGE)
    ship_year = locked_and_current(verification.ship_year)
    if ship_year.stage == Stage.VERIFIED:
        raise ValidationError("This year is verified already. Reopen it to record another report.")
    verification.full_clean(exclude=["submission"])
    if ship_year.is_frozen:
        submission = ship_year.submissions.all()[0]
    else:
        submission = _freeze(ship_year, by, reason="Verified outside")
    blockers = [*_blocking_messages(ship_year), *filter(None, [why_not_verify(ship_year)])]
    if blockers := blockers + _material_misstatements(submission):
        raise ValidationError(blockers)
    ends_on = ship_year.left_at.date() if ship_year.left_at else date(ship_year.year + 1, 1, 1)
    if not ends_on <= verification.verified_on <= timezone.now().date():
        raise ValidationError({"verified_on": [f"Give a day from {ends_on} to today."]})
    verification.submission, verification.recorded_by = submission, str(by)
    verification.save()
    trail_entry(verification, by, after=snapshot(verification)).save()
    submission.state, submission.verifier_name = State.VERIFIED, verification.verifier
    submission.remarks = f"Recorded by the operator as verified by {verification.verifier}."
    submission.decided_by, submission.decided_at = str(by), timezone.now()
    submission.save(update_fields=["state", "remarks", "decided_by", "decided_at", "verifier_name"])
    _set_stage(submission, Stage.VERIFIED, by, submission.remarks)
    return verification


@transaction.atomic
def send_back(submission: Submission, reasons: str, *, by: User) -> None:
    _decide(
        _lock_for_review(submission, by), State.RETURNED, by, required_text(reasons, "the reasons")
    )


def _decide(submission: Submission, state: Submission.State, by: User, remarks: str) -> None:
    decision = {"state": state, "remarks": remarks, **Submission.signed_by(by)}
    for name, value in decision.items():
        setattr(submission, name, value)
    submission.save(update_fields=list(decision))
    _set_stage(submission, Stage(state.value), by, remarks)
    tell_company(submission.ship_year, state, f"{by} has {state} {submission}. {remarks}".strip())


def _set_stage(submission: Submission, stage: ShipYear.Stage, by: User, remarks: str) -> None:
    ShipYear.objects.filter(pk=submission.ship_year_id).update(stage=stage)
    note_in_trail(
        submission, str(submission.state), by, **({"remarks": remarks} if remarks else {})
    )
    refresh(submission.ship_year.ship)


@transaction.atomic
def raise_query(submission: Submission, reference: str, question: str, *, by: User) -> Query:
    """Asks about one record, or about the whole year if the reference is empty."""
    ship_year = _lock_for_review(submission, by).ship_year
    record = find_record(reference, ship_year.ship)
    if reference and (record is None or not hasattr(record, "ship_id")):
        raise ValidationError("The ship has no such record.")
    query = ship_year.queries.create(
        record=reference,
        subject=described(record)[:300] if record else "the year as a whole",
        question=required_text(question, "the question"),
        asked_by=str(by),
    )
    note_in_trail(query, "asked", by, question=query.question)
    tell_company(ship_year, "a query", f"{by} asks about {query.subject}: {query.question}")
    return query


@transaction.atomic
def answer_query(query: Query, answer: str, *, by: User, document: Any = None) -> None:
    """A document goes with the answer and changes no record, so the year stays locked."""
    query.require(by, Access.EDIT)
    answer = required_text(answer, "an answer")
    waiting = locked(Query.objects.filter(pk=query.pk, answer="")).first()
    if waiting is None:
        raise ValidationError("This query is answered already.")
    waiting.answer, waiting.answered_by, waiting.answered_at = answer, str(by), timezone.now()
    waiting.document = document or ""
    waiting.clean_fields()
    waiting.save()
    note_in_trail(query, "answered", by, answer=answer)
    text = f"{by} answers your query on {query.subject}: {answer}"
    tell_verifier(query.ship_year, "an answer", text, query.ship_year.submissions.all()[0])


@transaction.atomic
def close_query(submission: Submission, query: Query, *, by: User) -> None:
    """The verifier has read the answer. If it falls short, the verifier asks a new query."""
    queries = _lock_for_review(submission, by).ship_year.queries
    answered = queries.filter(pk=query.pk, closed_at=None).exclude(answer="")
    if not answered.update(closed_by=str(by), closed_at=timezone.now()):
        raise ValidationError("This query has no answer yet, or is closed already.")
    if files.file_of(submission, by):
        files.work_on(submission, by)
    note_in_trail(query, "closed", by)


@transaction.atomic
def explain(ship_year: ShipYear, finding_key: str, reason: str, *, by: User) -> None:
    ship_year.require(by, Access.EDIT)
    ship_year = locked_and_current(ship_year)
    findings = ship_year.assessment.findings if ship_year.assessment else ()
    warnings = {
        finding.key: finding for finding in findings if finding.severity is Severity.WARNING
    }
    if finding_key not in warnings:
        raise ValidationError("The year no longer has that warning.")
    values = {"reason": required_text(reason, "the reason"), "given_by": str(by)}
    explanation, _ = ship_year.explanations.update_or_create(finding=finding_key, defaults=values)
    note_in_trail(
        explanation, "explained", by, finding=warnings[finding_key].message, reason=reason
    )
    refresh(ship_year.ship)
