"""Article 15(4)(a) and (b): the outgoing company reports its part of the year to its own verifier.

The records went with the ship, so the report is cut from them. It changes no result: the new
company answers for the whole year.
"""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_in_trail
from fueleu.rules.assessment import Assessment
from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.year_records import own_records, unreviewed, verdicts
from fueleu.web.locking import locked
from fueleu.web.mail import notify
from fueleu.web.scoping import Access
from reports.filings.fueleu_report import keep_report
from reports.filings.subjects import ShipSubject
from reports.models import Handover, PartialReport, ShipYear
from reports.results.identity import Identity
from reports.verification.record_references import find_records
from reports.workflow.handover_inputs import live_inputs
from reports.workflow.notifications import admin_path, required_text
from ships.models import Ship

State = PartialReport.State


def all_outstanding(companies: Sequence[Company]) -> QuerySet[Handover]:
    """The companies' handovers whose partial report is not verified yet."""
    in_scope = ShipYear.objects.filter(ship=OuterRef("ship"), year=OuterRef("day__year")).exclude(
        status=ShipYear.Status.OUT_OF_SCOPE
    )
    return (
        Handover.objects.filter(Exists(in_scope), giver__in=companies, state=Handover.State.DONE)
        .exclude(day__month=1, day__day=1)
        .exclude(partial_reports__state=State.VERIFIED)
    )


def outstanding(companies: list[Company], year: int) -> QuerySet[Handover]:
    return all_outstanding(companies).filter(day__year=year)


def is_outdated(report: PartialReport, inputs: Inputs) -> bool:
    """The new company may correct the part's records, because it answers for them."""
    then, now = (own_records(unreviewed(one.records), one.year) for one in (report.inputs, inputs))
    return then != now


def evidence_of(report: PartialReport) -> list[Any]:
    references = verdicts(report.inputs.records, report.inputs.year)
    return find_records(references, report.handover.ship)


def submission_blockers(handover: Handover, assessment: Assessment) -> list[str]:
    blockers = [one.message for one in assessment.findings if one.severity is Severity.BLOCKING]
    if not assessment.applies:
        blockers.append("FuelEU does not apply to this ship in this part of the year.")
    if handover.day > timezone.now().date():
        blockers.append(f"The ship is yours until {handover.day}. Submit its part from then.")
    if handover.giver.verifier is None:
        blockers.append("The company has no verifier. A manager chooses one under Companies.")
    return blockers


@transaction.atomic
def submit(handover: Handover, *, by: User, reason: str = "") -> PartialReport:
    handover.require(by, Access.EDIT)
    if not handover.needs_partial_report:
        raise ValidationError(
            "A partial report follows a handover that is confirmed, and is not on 1 January."
        )
    handover.ship = locked(Ship.objects.all()).get(pk=handover.ship_id)
    inputs, latest = live_inputs(handover), handover.partial_reports.first()
    if latest and latest.state == State.SUBMITTED:
        raise ValidationError("The partial report is with the verifier already.")
    if latest and latest.state == State.VERIFIED and not is_outdated(latest, inputs):
        raise ValidationError("The partial report is verified, and its records have not changed.")
    assessment = inputs.assessed()
    if blockers := submission_blockers(handover, assessment):
        raise ValidationError(blockers)
    report = handover.partial_reports.create(
        number=latest.number + 1 if latest else 1,
        reason=required_text(reason, "the reason for this new version") if latest or reason else "",
        submitted_by=str(by),
        **PartialReport.frozen(Identity.of(handover.ship, handover.giver), inputs, assessment),
    )
    keep_report(report, ShipSubject.of_handover(handover))
    note_in_trail(report, "submitted", by)
    assert handover.giver.verifier
    addresses, text = handover.giver.verifier.addresses(), f"{by} has submitted it."
    notify(addresses, f"{report}: submitted", text, admin_path(report))
    return report


@transaction.atomic
def decide(report: PartialReport, *, approved: bool, by: User, remarks: str = "") -> None:
    report.require(by, Access.REVIEW)
    state = State.VERIFIED if approved else State.RETURNED
    remarks = required_text(remarks, "the reasons") if remarks or not approved else ""
    if not PartialReport.objects.filter(pk=report.pk, state=State.SUBMITTED).update(
        state=state,
        remarks=remarks,
        **PartialReport.signed_by(by),
    ):
        raise ValidationError("This version is no longer under review.")
    note_in_trail(report, state, by, **({"remarks": remarks} if remarks else {}))
    text = f"{by} has {state} it. {remarks}".strip()
    notify(report.handover.giver.addresses(), f"{report}: {state}", text, report.get_absolute_url())
