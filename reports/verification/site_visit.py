"""Article 19: the site visit, and the limits on making it virtual or waiving it."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.views import user_of
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action, valid
from reports.models import SiteVisit, Submission, VerificationFile
from reports.verification.files import work_on
from reports.verification.steps import Engagement, Step
from reports.workflow.notifications import tell_company

Kind = SiteVisit.Kind
PERIODS_WITHOUT_A_VISIT, PERIODS_WITHOUT_ONE_ON_SITE = 2, 3


def visit_of(file: VerificationFile) -> SiteVisit | None:
    return SiteVisit.objects.filter(file=file).first()


def faults_of(visit: SiteVisit) -> Iterator[str]:
    year = visit.file.ship_year.year
    if max(visit.last_visit_year or 0, visit.last_physical_year or 0) >= year:
        yield f"The years of earlier visits must be before {year}."
    if visit.kind != Kind.WAIVED and not (visit.day and visit.place):
        yield "Give the day and the place of the visit."
    if visit.day and visit.day > timezone.now().date():
        yield "Record the visit once it has taken place."
    if visit.day and visit.day.year < year:
        yield f"A visit for {year} cannot have been made before that year."
    if visit.kind != Kind.PHYSICAL and not visit.justification.strip():
        yield "Give the justification (Article 19(12))."
    conditions = visit.is_understood, visit.is_simple, visit.is_remote
    if visit.kind == Kind.WAIVED:
        if not all(conditions):
            yield "A waiver needs all of conditions (a), (b) and (c) (Article 19(9))."
        if _last_visit_year(visit) < year - PERIODS_WITHOUT_A_VISIT:
            yield (
                "The visit cannot be waived: this is your first report on the ship, or you made no "
                "visit for either of the two years before (Article 19(10))."
            )
    elif visit.kind == Kind.VIRTUAL and not visit.is_prevented:
        if not any(conditions):
            yield "A virtual visit needs one of conditions (a) to (d) (Article 19(6))."
        # Only reporting periods count, so this limit first bites in the fourth.
        since = year - PERIODS_WITHOUT_ONE_ON_SITE
        if visit.file.ship_year.rule_set.first_year <= since > _last_physical_year(visit):
            yield "After three years with no visit on site, it cannot be virtual (Article 19(7))."


def _earlier_years(visit: SiteVisit, **which: Any) -> list[int]:
    file = visit.file
    earlier = SiteVisit.objects.filter(
        file__verifier=file.verifier_id, file__ship_year__year__lt=file.ship_year.year, **which
    )
    return list(earlier.values_list("file__ship_year__year", flat=True))


def _last_visit_year(visit: SiteVisit) -> int:
    made = _earlier_years(
        visit,
        file__ship_year__ship=visit.file.ship_year.ship_id,
        kind__in=(Kind.PHYSICAL, Kind.VIRTUAL),
    )
    return max([visit.last_visit_year or 0, *made])


def _last_physical_year(visit: SiteVisit) -> int:
    company = visit.file.ship_year.company_id
    made = _earlier_years(visit, file__ship_year__company=company, kind=Kind.PHYSICAL)
    return max([visit.last_physical_year or 0, *made])


@transaction.atomic
def record_visit(submission: Submission, visit: SiteVisit, *, by: User) -> SiteVisit:
    """It takes the place of one that the file has."""
    visit.file = work_on(submission, by)
    if faults := list(faults_of(visit)):
        raise ValidationError(faults)
    earlier = visit_of(visit.file)
    visit.pk = earlier.pk if earlier else None
    visit.save()
    if visit.kind != Kind.PHYSICAL and not (earlier and earlier.kind == visit.kind):
        text = f"{visit}. The conditions of Regulation (EU) 2024/2027, Article 19, are met."
        tell_company(submission.ship_year, "site visit", text)
    return visit


class SiteVisitForm(forms.ModelForm):
    class Meta:
        model = SiteVisit
        fields = [
            "kind",
            "day",
            "place",
            "is_understood",
            "is_simple",
            "is_remote",
            "is_prevented",
            "justification",
            "last_visit_year",
            "last_physical_year",
        ]
        widgets = {"justification": forms.Textarea({"rows": 3})}


class SiteVisitStep(Step):
    slug, title = "site-visit", "Site visit"

    def _form(self, request: HttpRequest, engagement: Engagement) -> SiteVisitForm:
        data = request.POST if request.method == "POST" else None
        return SiteVisitForm(data, instance=visit_of(engagement.file))

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        def save() -> None:
            visit = valid(self._form(request, engagement)).instance
            record_visit(engagement.submission, visit, by=user_of(request))

        return {"save": (save, "The site visit is recorded.")}

    def context(self, request: HttpRequest, engagement: Engagement) -> dict[str, Any]:
        return {"form": self._form(request, engagement), "visit": visit_of(engagement.file)}

    def left_to_do(self, engagement: Engagement) -> list[str]:
        return [] if visit_of(engagement.file) else ["Record the site visit, or its waiver."]

    def sheets(self, engagement: Engagement) -> Sheets:
        visit, names = visit_of(engagement.file), SiteVisitForm.Meta.fields
        labels = SiteVisitForm.base_fields
        rows = [(labels[name].label, getattr(visit, name)) for name in names] if visit else []
        return {self.title: [("Field", "Value"), *rows]}
