"""A monitoring plan's versions: submitting one, its assessment, and which was in force."""

from collections.abc import Iterable, Iterator
from datetime import date

import msgspec
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail, trail_entry
from fueleu.web.locking import locked
from fueleu.web.mail import notify
from fueleu.web.records import Fault, raise_faults
from fueleu.web.scoping import Access, ScopedQuerySet
from fueleu.web.writing import snapshot
from reports.models import Handover, PlanAssessment, PlanVersion, ShipYear
from reports.monitoring.contents import Contents
from reports.monitoring.draft import contents_of, lacks_of
from reports.monitoring.tables import plan_tables
from reports.verification.plan_register import why_not_in_compliance
from reports.workflow.notifications import admin_path
from ships.models import Ship

Ground, SiteVisit = PlanVersion.Ground, PlanAssessment.SiteVisit
# Regulation (EU) 2024/2027, Article 6.
GROUNDS_FOR_A_VISIT = {Ground.EQUIPMENT, Ground.MEASUREMENT, Ground.WRONG_DATA}


def versions_of(ship_id: int, company_id: int) -> QuerySet[PlanVersion]:
    """The latest first."""
    versions = PlanVersion.objects.filter(ship=ship_id, company=company_id)
    return versions.select_related("assessment", "ship").defer("contents_json")


def version_in_force(ship_year: ShipYear) -> PlanVersion | None:
    """The company's last version that applied by the year's end and is assessed as in compliance.

    It may have begun during the year: see its `applies_from`.
    """
    return last_in_force(versions_of(ship_year.ship_id, ship_year.company_id), ship_year.year)


def last_in_force(versions: Iterable[PlanVersion], year: int) -> PlanVersion | None:
    """The same, among versions that are read already."""
    valid = (one for one in versions if one.applies_from.year <= year and one.is_in_compliance)
    return max(valid, key=lambda one: one.number, default=None)


def awaiting_assessment() -> ScopedQuerySet:
    """A later version takes the place of one that has not been assessed."""
    later = PlanVersion.objects.filter(
        ship=OuterRef("ship"), company=OuterRef("company"), number__gt=OuterRef("number")
    )
    return PlanVersion.objects.filter(~Exists(later), assessment=None).defer("contents_json")


def changed_tables(earlier: Contents, later: Contents) -> list[str]:
    return [table.number for table in later if table not in earlier]


@transaction.atomic
def submit(version: PlanVersion, *, by: User) -> PlanVersion:
    """Freezes the ship's plan. The caller gives the ship, the day, the reason and the language."""
    ship = version.ship = locked(Ship.objects.all()).get(pk=version.ship_id)
    ship.require(by, Access.EDIT)
    earlier = list(versions_of(ship.pk, ship.company_id))
    version.company, version.submitted_by = ship.company, str(by)
    version.number, version.reason = len(earlier) + 1, version.reason.strip()
    version.clean_fields(exclude=["contents_json"])
    contents = contents_of(ship, version.applies_from)
    if lacks := lacks_of(contents):
        raise ValidationError([f"The plan is not complete as of {version.applies_from}.", *lacks])
    if earlier:
        version.changed_tables = changed_tables(earlier[0].contents, contents)
    raise_faults(_version_faults(version, earlier))
    version.grounds = sorted({*version.grounds, *_evident_grounds(ship, contents, earlier)})
    version.contents_json = msgspec.json.encode(contents).decode()
    version.save()
    note_in_trail(version, "submitted", by)
    if verifier := ship.company.verifier:
        text = f"{by} has submitted it for assessment."
        notify(verifier.addresses(), f"{version}: submitted", text, admin_path(version))
    return version


def _version_faults(version: PlanVersion, earlier: list[PlanVersion]) -> Iterator[Fault]:
    if version.language.strip().casefold() != "english" and not version.translation:
        yield "translation", "Attach one: Regulation (EU) 2024/2027, Article 4, requires it."
    if earlier and not version.reason:
        yield "reason", "Say what changed, and why."
    if not (in_force := next((one for one in earlier if one.is_in_compliance), None)):
        return
    if version.applies_from < in_force.applies_from:
        since = f"Version {in_force.number} applies from {in_force.applies_from}"
        yield "applies_from", f"{since}. Give that day or a later one."


def _evident_grounds(ship: Ship, contents: Contents, earlier: list[PlanVersion]) -> Iterator[str]:
    """Those that the records show, so that a site visit does not hang on a box being ticked."""
    if not earlier:
        if ship.handovers.filter(state=Handover.State.DONE, taker=ship.company_id).exists():
            yield Ground.COMPANY.value
        return
    if earlier[0].verdict and not earlier[0].is_in_compliance:
        yield Ground.NON_CONFORMITY.value
    before = {table.number: table.column("Name") for table in earlier[0].contents}
    for table in contents:
        ground = plan_tables()[table.number].new_name_is
        if ground and table.column("Name") - before.get(table.number, set()):
            yield ground


def why_visit_is_needed(version: PlanVersion, verifier_name: str, assessed_before: bool) -> str:
    """Why the site visit cannot be waived, or nothing if it can."""
    earlier = versions_of(version.ship_id, version.company_id).filter(number__lt=version.number)
    if not (assessed_before or earlier.filter(assessment__verifier_name__iexact=verifier_name)):
        return "this verifier assesses the plan for the first time"
    grounds = set(version.grounds)
    for one in earlier:
        if one.verdict:
            break
        grounds.update(one.grounds)  # It was replaced unassessed, so no visit has covered it.
    if letters := sorted(grounds & GROUNDS_FOR_A_VISIT):
        points = " and ".join(f"({letter})" for letter in letters)
        return f"the plan changed under Article 9(2){points} of Regulation (EU) 2023/1805"
    return ""


@transaction.atomic
def assess(assessment: PlanAssessment, *, by: User) -> PlanAssessment:
    """The verifier's own conclusion."""
    assessment.require(by, Access.REVIEW)
    assert by.verifier
    assessment.verifier_name = by.verifier.name
    assessment.accreditation_number = by.verifier.accreditation_number
    assessment.assessed_on, assessment.is_outside = timezone.now().date(), False
    version = assessment.plan_version
    version.ship.lock()
    is_compliant = assessment.conclusion == PlanAssessment.Conclusion.COMPLIANT
    if is_compliant and (why_not := why_not_in_compliance(version, by.verifier_id)):
        raise ValidationError({"conclusion": [why_not]})
    _store(assessment, by)
    text = f"{by} has assessed it: {assessment.summary}. {assessment.remarks}".strip()
    notify(version.company.addresses(), f"{version}: assessed", text, version.get_absolute_url())
    return assessment


@transaction.atomic
def record_outside_assessment(assessment: PlanAssessment, *, by: User) -> PlanAssessment:
    """For a verifier who does not sign in here. It is marked as the operator's word."""
    assessment.require(by, Access.MANAGE)
    assessment.is_outside = True
    _store(assessment, by)
    return assessment


@transaction.atomic
def remove_outside_assessment(assessment: PlanAssessment, *, by: User) -> None:
    """For a slip in typing it. A verifier's own conclusion is never removed."""
    assessment.require(by, Access.MANAGE)
    if not assessment.is_outside:
        raise ValidationError("The verifier gave this conclusion, so it cannot be removed.")
    trail_entry(assessment, by, before=snapshot(assessment)).save()
    assessment.delete()


def _store(assessment: PlanAssessment, by: User) -> None:
    version = assessment.plan_version
    version.ship.lock()
    if not awaiting_assessment().filter(pk=version.pk).exists():
        raise ValidationError("This version is assessed already, or a later one has replaced it.")
    assessment.recorded_by = str(by)
    assessment.clean_fields()
    raise_faults(_assessment_faults(assessment))
    assessment.save()
    trail_entry(assessment, by, after=snapshot(assessment)).save()


def _assessment_faults(assessment: PlanAssessment) -> Iterator[Fault]:
    visit, is_waived = assessment.site_visit, assessment.site_visit == SiteVisit.WAIVED
    if assessment.conclusion != assessment.Conclusion.COMPLIANT and not assessment.remarks.strip():
        yield "remarks", "Describe the non-conformities."
    if assessment.assessed_on > timezone.now().date():
        yield "assessed_on", "Give today or an earlier day."
    if visit != SiteVisit.PHYSICAL and not assessment.visit_reason.strip():
        yield "visit_reason", f"Say why the visit was {visit}."
    if visit == SiteVisit.PHYSICAL and not assessment.visit_place.strip():
        yield "visit_place", "Say where the visit took place."
    if is_waived and (assessment.visited_on or assessment.visit_place):
        yield "site_visit", "A waived visit has no day and no place."
    if not is_waived and (assessment.visited_on or date.max) > assessment.assessed_on:
        yield "visited_on", f"Give the day of the visit, {assessment.assessed_on} at the latest."
    if is_waived and (
        why := why_visit_is_needed(
            assessment.plan_version, assessment.verifier_name, assessment.assessed_before
        )
    ):
        yield "site_visit", f"The visit cannot be waived, because {why}."
