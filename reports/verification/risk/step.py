from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest

from fueleu.accounts.models import User
from fueleu.accounts.views import user_of
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action, valid
from fueleu.web.scoping import Access
from reports.models import RiskRating, Submission
from reports.models.audit_work import RiskArea, RiskLevel
from reports.verification.files import work_on
from reports.verification.risk.signs import Sign, signs_of
from reports.verification.signing import signed
from reports.verification.steps import Engagement, Step

RISKS = RiskRating.RISKS


def drafted_levels(signs: Sequence[Sign], area: str) -> dict[str, RiskLevel]:
    return {
        risk: max(
            (sign.level for sign in signs if (sign.area, sign.risk) == (area, risk)),
            default=RiskLevel.LOW,
        )
        for risk in RISKS
    }


@transaction.atomic
def confirm_risks(
    submission: Submission, amended: Mapping[str, Mapping[str, Any]], *, by: User
) -> None:
    """`amended` has, by area, the levels that replace the draft's, and a note."""
    file, signs = work_on(submission, by), signs_of(submission, by)
    for area in RiskArea:
        given, drafted = amended.get(area, {}), drafted_levels(signs, area)
        levels = {risk: given.get(risk, drafted[risk]) for risk in RISKS}
        values = signed(submission, by, given.get("note", ""))
        if not values["note"] and any(levels[risk] < drafted[risk] for risk in RISKS):
            raise ValidationError(f"{area.label}: say in the note why it is lower than drafted.")
        values["signs"] = [str(sign) for sign in signs if sign.area == area]
        file.risk_ratings.update_or_create(area=area, defaults=levels | values)


def _level_field() -> forms.Field:
    return forms.TypedChoiceField(choices=RiskLevel.choices, coerce=int)


class AreaForm(forms.Form):
    inherent, control, detection = _level_field(), _level_field(), _level_field()
    note = forms.CharField(required=False, widget=forms.Textarea(attrs={"rows": 1}))


class RiskStep(Step):
    slug, title = "risk", "Risk analysis"

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        def confirm() -> None:
            engagement.submission.require(user_of(request), Access.REVIEW)
            amended = {
                area: valid(AreaForm(request.POST, prefix=area)).cleaned_data
                for area in RiskArea.values
            }
            confirm_risks(engagement.submission, amended, by=user_of(request))

        return {"confirm": (confirm, "The risk analysis is confirmed. Draw the sample next.")}

    def context(self, request: HttpRequest, engagement: Engagement) -> dict[str, Any]:
        submission, user = engagement.submission, user_of(request)
        ratings = {rating.area: rating for rating in engagement.file.risk_ratings.all()}
        is_open = submission.state == Submission.State.SUBMITTED
        may_draft = is_open and submission.allows(user, Access.REVIEW)
        signs = signs_of(submission, user) if may_draft else []
        areas = []
        for area in RiskArea:
            rating = ratings.get(area)
            initial = (
                {**rating.levels, "note": rating.note} if rating else drafted_levels(signs, area)
            )
            areas.append(
                {
                    "label": area.label,
                    "rating": rating,
                    "signs": [sign for sign in signs if sign.area == area],
                    "form": AreaForm(request.POST or None, prefix=area, initial=initial),
                }
            )
        return {"areas": areas, "confirmed": next(iter(ratings.values()), None)}

    def left_to_do(self, engagement: Engagement) -> list[str]:
        return [] if engagement.file.risk_ratings.exists() else ["Confirm the risk analysis."]

    def summary(self, engagement: Engagement) -> str:
        if self.left_to_do(engagement):
            return ""
        return (
            "The inherent, control and detection risks were analysed in the five areas of "
            "Article 13(3)."
        )

    def sheets(self, engagement: Engagement) -> Sheets:
        return {"Risk analysis": list(_rows(engagement))}


def _rows(engagement: Engagement) -> Iterator[list[Any]]:
    yield ["Area", *(f"{risk.title()} risk" for risk in RISKS), "Note", "Signs", "Version", "By"]
    for one in engagement.file.risk_ratings.all():
        levels = [level.label for level in one.levels.values()]
        yield [str(one), *levels, one.note, "\n".join(one.signs), one.version, one.by]
