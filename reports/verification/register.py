"""Raising, answering and closing entries: Regulation (EU) 2024/2027, Articles 20 and 22."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Prefetch, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail
from fueleu.rules.figures import rounded
from fueleu.rules.materiality import Quantity, Weighing, weighings
from fueleu.web.locking import locked
from fueleu.web.mail import notify
from fueleu.web.scoping import Access, ScopedQuerySet
from reports.models import RegisterAnswer, RegisterEntry, ShipYear, Submission, VerificationFile
from reports.verification.files import work_on
from reports.verification.record_references import described, find_record
from reports.workflow.notifications import admin_path, required_text

Kind, State = RegisterEntry.Kind, RegisterEntry.State
LEAST_PART_CORRECTED = Decimal("0.9")
USUAL_TIME_TO_CORRECT = timedelta(days=14)


def ready_to_show(entries: QuerySet[Any], version: int | None = None) -> QuerySet[RegisterEntry]:
    """Loads what their materiality rests on. It is weighed against `version`, or the latest."""
    versions = Submission.objects.defer("inputs_json")
    versions = versions.filter(number=version) if version else versions
    return entries.prefetch_related(
        "answers", "ship_year__register_entries", Prefetch("ship_year__submissions", versions)
    )


def entries_of(file: VerificationFile) -> QuerySet[RegisterEntry]:
    """Without those that the verifier has withdrawn."""
    return ready_to_show(all_entries_of(file).exclude(state=State.WITHDRAWN))


def all_entries_of(file: VerificationFile) -> QuerySet[RegisterEntry]:
    return RegisterEntry.objects.filter(ship_year=file.ship_year_id, verifier=file.verifier_id)


def earlier_recommendations(file: VerificationFile) -> QuerySet[RegisterEntry]:
    """Those that this verification follows up, whichever verifier made them: Article 22(4)."""
    return _coming_back_in(file.ship_year)


def _coming_back_in(ship_year: ShipYear) -> QuerySet[RegisterEntry]:
    return RegisterEntry.objects.filter(
        Q(state=State.OPEN) | Q(followed_up_in=ship_year.year),
        kind=Kind.RECOMMENDATION,
        company=ship_year.company_id,
        ship=ship_year.ship_id,
        ship_year__year__lt=ship_year.year,
    )


def entries_for_company(ship_year: ShipYear) -> ScopedQuerySet:
    """The year's own, and the earlier recommendations that come back in it."""
    return RegisterEntry.objects.filter(ship_year=ship_year) | _coming_back_in(ship_year)


def weigh(submission: Submission, entries: list[RegisterEntry]) -> list[Weighing]:
    errors = ((one.quantity, one.error) for one in entries if one.is_uncorrected)
    return list(weighings(submission.assessment, errors).values())


def why_not_satisfactory(submission: Submission, file: VerificationFile | None) -> list[str]:
    """The material misstatements that stand uncorrected: Article 23(3)."""
    entries = [one for one in all_entries_of(file) if one.is_uncorrected] if file else []
    if not entries:
        return []
    too_large = [one.in_words for one in weigh(submission, entries) if one.is_material]
    return [f"There is a material misstatement: {words}." for words in too_large] + [
        f"{one} is uncorrected, and the verifier judges it material."
        for one in entries
        if one.material_because
    ]


def usual_deadline(submission: Submission | None = None) -> date:
    """No later than the verification's own deadline, while that lies ahead."""
    today = timezone.now().date()
    usual = today + USUAL_TIME_TO_CORRECT
    return min(usual, submission.due) if submission and submission.due > today else usual


@transaction.atomic
def record_misstatement(
    submission: Submission,
    *,
    quantity: str,
    reported: Decimal,
    right: Decimal,
    record: str,
    description: str,
    by: User,
) -> RegisterEntry:
    """`record` is "kind/id", or empty. The company reads the description."""
    if quantity not in list(Quantity):
        raise ValidationError(f"The quantity must be one of {', '.join(Quantity)}.")
    entry = RegisterEntry(
        kind=Kind.MISSTATEMENT,
        quantity=str(quantity),
        reported=rounded(Decimal(reported), 6),
        right=rounded(Decimal(right), 6),
        record=record,
        description=description,
        due_on=usual_deadline(submission),
    )
    return raise_entry(submission, entry, by=by)


@transaction.atomic
def withdraw_misstatement(submission: Submission, *, quantity: str, record: str, by: User) -> None:
    """For a record that agrees after all. One that the company has corrected since is left."""
    found = all_entries_of(work_on(submission, by)).filter(version=submission.number)
    for entry in found.filter(quantity=quantity, record=record, state=State.OPEN):
        close(submission, entry, State.WITHDRAWN, "Checked again, and it agrees.", by=by)


@transaction.atomic
def raise_entry(submission: Submission, entry: RegisterEntry, *, by: User) -> RegisterEntry:
    """An uncorrected entry on the same record and quantity is amended, so none counts twice."""
    file, ship_year = work_on(submission, by), submission.ship_year
    entry.company, entry.ship, entry.ship_year = ship_year.company, ship_year.ship, ship_year
    entry.version = submission.number
    record = find_record(entry.record, ship_year.ship)
    if entry.record and record is None:
        raise ValidationError("The ship has no such record.")
    if not entry.element and record:
        entry.element = described(record)[:300]
    elif not entry.element and entry.quantity:
        entry.element = f"the year's {Quantity(entry.quantity).label.lower()}"
    alike = all_entries_of(file).filter(record=entry.record, quantity=entry.quantity)
    earlier = alike.filter(state__in=[State.OPEN, State.LEFT]).first()
    if record and entry.quantity and earlier:
        entry.pk, entry.raised_at = earlier.pk, earlier.raised_at
        entry.material_because = entry.material_because or earlier.material_because
    return store(entry, by)


def store(entry: RegisterEntry, by: User) -> RegisterEntry:
    """Checks it and tells the company. The caller has checked that `by` may raise it."""
    assert by.verifier
    entry.verifier, entry.raised_by = by.verifier, str(by)
    entry.description = required_text(entry.description, "a description")
    entry.element = required_text(entry.element, "the element concerned")
    entry.material_because = entry.material_because.strip()
    entry.clean_fields()
    _check_deadline(entry.due_on)
    _check_size(entry)
    action = "amended" if entry.pk else "raised"
    entry.save()
    request = (
        f"Say by {entry.due_on} how you will act on it."
        if entry.is_recommendation
        else f"Correct it by {entry.due_on}, or explain its main causes."
    )
    _tell_company(entry, action, by, f"{entry.description} {entry.size}".strip(), request)
    return entry


def _check_deadline(day: date) -> None:
    if day < timezone.now().date():
        raise ValidationError("Give today or a later day as the deadline.")


def _check_size(entry: RegisterEntry) -> None:
    given = [bool(entry.quantity), entry.reported is not None, entry.right is not None]
    if entry.is_recommendation and (any(given) or entry.material_because):
        raise ValidationError("A recommendation has no size, and cannot be material.")
    if any(given) and not all(given):
        raise ValidationError("Give the quantity with its reported and right values, or none.")
    if all(given) and not entry.error:
        raise ValidationError("The right value is the same as the reported one.")


@transaction.atomic
def answer(entry: RegisterEntry, text: str, *, by: User, document: Any = None) -> RegisterAnswer:
    """It changes no record, so a submitted year stays locked."""
    entry.require(by, Access.EDIT)
    given = RegisterAnswer(entry=entry, text=required_text(text, "an answer"), answered_by=str(by))
    given.document = document or ""
    given.clean_fields()
    if not RegisterEntry.objects.filter(pk=entry.pk, state=State.OPEN).update(is_answered=True):
        raise ValidationError("The verifier has closed this entry.")
    given.save()
    note_in_trail(entry, "answered", by, answer=given.text)
    if entry.verifier_id == entry.company.verifier_id:
        if entry.ship_year:
            about = entry.ship_year.submissions.all()[0]
            path = reverse("admin:reports_submission_step", args=[about.pk, "findings"])
        else:
            path = admin_path(entry.ship.plan_versions.filter(company=entry.company)[0])
        subject = f"{entry.ship_year or entry.ship}: an answer"
        notify(entry.verifier.addresses(), subject, f"{by} answers on {entry}: {given.text}", path)
    return given


@transaction.atomic
def close(submission: Submission, entry: RegisterEntry, state: str, note: str, *, by: User) -> None:
    entry = _own_entry(submission, entry, by)
    if state not in (State.CORRECTED, State.LEFT, State.WITHDRAWN):
        raise ValidationError("Close it as corrected, left or withdrawn.")
    if entry.is_recommendation and state != State.WITHDRAWN:
        raise ValidationError("Next year's verification follows a recommendation up.")
    is_in_figures = entry.kind == Kind.MISSTATEMENT or entry.quantity
    if state == State.CORRECTED and is_in_figures and entry.version >= submission.number:
        raise ValidationError(
            "This is the version in which it was found. Return the year, and close the entry "
            "once the company has submitted its correction."
        )
    if state == State.CORRECTED and not note and (doubt := _why_not_corrected(submission, entry)):
        raise ValidationError(f"{doubt} If it is corrected all the same, say how in your note.")
    # Article 20(4): the company is asked for the causes first.
    if state == State.LEFT and entry.is_open and not (entry.is_answered or entry.is_overdue):
        raise ValidationError(f"The company has until {entry.due_on} to correct or explain it.")
    if note or state != State.CORRECTED:
        note = required_text(note, "its cause" if state == State.LEFT else "the reason")
    set_state(entry, state, note, by)


@transaction.atomic
def judge_material(submission: Submission, entry: RegisterEntry, reason: str, *, by: User) -> None:
    """Article 20(7): its scale, nature or circumstances can make a smaller one material."""
    _judge(_own_entry(submission, entry, by), required_text(reason, "the reason"), by)


@transaction.atomic
def judge_by_size(submission: Submission, entry: RegisterEntry, *, by: User) -> None:
    _judge(_own_entry(submission, entry, by), "", by)


def _judge(entry: RegisterEntry, material_because: str, by: User) -> None:
    if not entry.is_uncorrected:
        raise ValidationError("Only an uncorrected misstatement or non-conformity can be material.")
    entry.material_because = material_because
    entry.save(update_fields=["material_because"])
    action = "judged material" if material_because else "no longer judged material"
    _tell_company(entry, action, by, material_because)


@transaction.atomic
def ask_again(
    submission: Submission, entry: RegisterEntry, due_on: date, note: str, *, by: User
) -> None:
    set_deadline(_own_entry(submission, entry, by), due_on, note, by)


def set_deadline(entry: RegisterEntry, due_on: date, note: str, by: User) -> None:
    """It reopens a closed entry. The caller has checked that `by` may."""
    _check_deadline(due_on)
    note = required_text(note, "a note on what you still need")
    entry.state, entry.due_on, entry.is_answered = State.OPEN, due_on, False
    entry.closing_note, entry.closed_by, entry.closed_at = note, "", None
    entry.save()
    _tell_company(entry, "asked again", by, note, f"Answer by {due_on}.")


@transaction.atomic
def follow_up(
    submission: Submission, entry: RegisterEntry, is_implemented: bool, note: str, *, by: User
) -> None:
    """Article 22(4): how a recommendation was implemented, or else what that does to the risk."""
    current = earlier_recommendations(work_on(submission, by)).filter(pk=entry.pk).first()
    if current is None:
        raise ValidationError("This verification does not follow that recommendation up.")
    asked = "how it was implemented" if is_implemented else "its effect on the risk"
    current.followed_up_in = submission.ship_year.year
    state = State.CORRECTED if is_implemented else State.LEFT
    set_state(current, state, required_text(note, f"a note on {asked}"), by)


def _why_not_corrected(submission: Submission, entry: RegisterEntry) -> str:
    """A correction moves the reported total, unless another one has moved it back."""
    if not entry.quantity:
        return ""
    quantity, found_in = Quantity(entry.quantity), submission.ship_year.submissions
    before, now = (
        weighings(version.assessment, ())[quantity].reported
        for version in (found_in.get(number=entry.version), submission)
    )
    if (now - before) / entry.error >= LEAST_PART_CORRECTED:
        return ""
    return (
        f"The total was {quantity.amount(before)} and is now {quantity.amount(now)}, which does "
        f"not make up for {quantity.amount(abs(entry.error))}."
    )


def _own_entry(submission: Submission, entry: RegisterEntry, by: User) -> RegisterEntry:
    entries = locked(all_entries_of(work_on(submission, by)))
    if (current := entries.filter(pk=entry.pk, followed_up_in=None).first()) is None:
        raise ValidationError("This verification cannot change that entry.")
    return current


def set_state(entry: RegisterEntry, state: str, note: str, by: User) -> None:
    """The caller has checked that `by` may close it."""
    entry.state, entry.closing_note = state, note
    entry.closed_by, entry.closed_at = str(by), timezone.now()
    entry.save()
    _tell_company(entry, entry.status.lower(), by, note)


def _tell_company(
    entry: RegisterEntry, action: str, by: User, words: str, request: str = ""
) -> None:
    note_in_trail(entry, action, by, **({"remarks": words} if words else {}))
    subject = f"{entry.ship_year or entry.ship}: {entry.kind} {action}"
    text = "\n\n".join(filter(None, [f"{entry}: {action} ({by}).", words, request]))
    notify(entry.company.addresses(), subject, text, entry.get_absolute_url())
