"""The last tab of a file: the draft report, the independent review, the issue and the export."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from fueleu.accounts.views import user_of
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action, valid
from fueleu.web.spreadsheets import attachment
from reports.filings.layout import document_context
from reports.models import Conclusion
from reports.verification.concluding import Concluding, draft_report, issue_report, review_file
from reports.verification.export import file_as_zip
from reports.verification.files import take_lead
from reports.verification.steps import Engagement, Step
from reports.workflow.plan_versions import version_in_force

USUAL_SCOPE = (
    "To reach reasonable assurance that the FuelEU report is free of material misstatement and "
    "complies with Regulation (EU) 2023/1805."
)


class ConclusionForm(forms.ModelForm):
    class Meta:
        model = Conclusion
        fields = ["reference", "objectives", "plan_reference", "changes", "is_satisfactory"]
        widgets = {name: forms.Textarea({"rows": 2}) for name in ("objectives", "changes")}
        help_texts = {
            "plan_reference": "Its reference and version, or that the ship has none.",
            "changes": 'Those in the year. If there were none, write "None".',
        }


class ConclusionStep(Step):
    slug, title = "conclusion", "Conclusion"

    def __init__(self, earlier_steps: Sequence[Step]) -> None:
        self.steps = earlier_steps

    def _form(self, request: HttpRequest, engagement: Engagement) -> ConclusionForm:
        stored, plan = Concluding(engagement, self.steps).conclusion, ""
        if stored is None and (version := version_in_force(engagement.submission.ship_year)):
            plan = f"Version {version.number}, in force from {version.applies_from}"
        initial = {} if stored else {"objectives": USUAL_SCOPE, "plan_reference": plan}
        data = request.POST if request.POST.get("do") == "draft" else None
        return ConclusionForm(data, instance=stored, initial=initial)

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        submission, by, text = engagement.submission, user_of(request), request.POST.get("text", "")

        def draft() -> None:
            draft_report(submission, valid(self._form(request, engagement)).instance, by=by)

        def reviewed(*, approved: bool) -> None:
            review_file(submission, self.steps, approved=approved, remarks=text, by=by)

        return {
            "lead": (lambda: take_lead(submission, by=by), "You lead this verification."),
            "draft": (draft, "The draft report is saved."),
            "approve": (lambda: reviewed(approved=True), "The review is recorded."),
            "send-back": (lambda: reviewed(approved=False), "The file is back with its auditors."),
            "issue": (lambda: issue_report(submission, self.steps, by=by), "The report is issued."),
        }

    def context(
        self, request: HttpRequest, engagement: Engagement
    ) -> dict[str, Any] | HttpResponse:
        submission, concluding = engagement.submission, Concluding(engagement, self.steps)
        if "export" in request.GET:
            name = f"verification-{submission.identity.imo}-{submission.ship_year.year}.zip"
            return attachment(file_as_zip(engagement, [*self.steps, self]), name, "application/zip")
        context: dict[str, Any] = {"reviews": engagement.file.reviews.all()}
        if submission.state != submission.State.SUBMITTED:
            return context
        conclusion = concluding.conclusion
        drafts = concluding.wording(conclusion).documents().values() if conclusion else ()
        return context | {
            "form": self._form(request, engagement),
            "left_to_do": concluding.left_to_do(),
            "standing_review": concluding.standing_review(),
            "may_review_file": not concluding.has_worked_on_it(user_of(request)),
            "drafts": [document_context(document) for document in drafts],
        }

    def sheets(self, engagement: Engagement) -> Sheets:
        columns = "submission__number", "reviewer", "at", "is_approved", "remarks"
        headings = "Version", "Reviewer", "When (UTC)", "Approved", "Remarks"
        return {
            "Auditors": [("E-mail address", "Name"), *engagement.file.auditors.items()],
            "Independent review": [headings, *engagement.file.reviews.values_list(*columns)],
        }
