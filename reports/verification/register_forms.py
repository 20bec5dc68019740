"""The register's forms, and the buttons of the pages that show it."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from fueleu.accounts.views import user_of
from fueleu.web.actions import Action, chosen, valid
from reports.models import PlanVersion, RegisterEntry
from reports.verification import plan_register, register
from reports.verification.register import State

TWO_LINES = forms.Textarea(attrs={"rows": 2})


class PlanEntryForm(forms.ModelForm):
    class Meta:
        model = RegisterEntry
        fields = ["description", "element", "due_on"]
        widgets = {"description": TWO_LINES}

    def __init__(self, *args: Any, due_on: date) -> None:
        super().__init__(*args)
        self.initial["due_on"], self.auto_id, self.label_suffix = due_on, "entry_%s", ""


class EntryForm(PlanEntryForm):
    record = forms.ChoiceField(label="About", required=False)

    class Meta:
        model = RegisterEntry
        fields = ["kind", "description", "record", "element", "quantity", "reported", "right"]
        fields += ["material_because", "due_on"]
        widgets = {"description": TWO_LINES, "material_because": TWO_LINES}
        help_texts = {
            "quantity": "For an error of known size. The values are in the quantity's unit.",
            "material_because": "Leave it empty to let the size decide.",
        }

    def __init__(self, *args: Any, due_on: date, subjects: dict[str, str]) -> None:
        super().__init__(*args, due_on=due_on)
        about: Any = self.fields["record"]
        about.choices = [("", "No single record"), *subjects.items()]
        self.fields["element"].required = False
        self.fields["element"].help_text += " If empty, it is the record or the quantity."


def posted_deadline(request: HttpRequest) -> date:
    wrong = dict.fromkeys(["required", "invalid"], "Give the new deadline as a date.")
    return forms.DateField(error_messages=wrong).clean(request.POST.get("due_on"))


def answer_action(request: HttpRequest, entries: QuerySet[RegisterEntry]) -> Action:
    def answer() -> None:
        text, document = request.POST.get("text", ""), request.FILES.get("document")
        register.answer(chosen(request, entries), text, by=user_of(request), document=document)

    return answer, "Your answer has gone to the verifier."


def plan_actions(
    request: HttpRequest, version: PlanVersion, form: PlanEntryForm
) -> dict[str, Action]:
    by, text = user_of(request), request.POST.get("text", "")

    def entry() -> RegisterEntry:
        return chosen(request, plan_register.entries_on(version))

    def closing(state: str) -> Action:
        return lambda: plan_register.close(version, entry(), state, text, by=by), "Closed."

    return {
        "raise": (
            lambda: plan_register.raise_entry(version, valid(form).instance, by=by),
            "The company has been told.",
        ),
        "corrected": closing(State.CORRECTED),
        "withdrawn": closing(State.WITHDRAWN),
        "ask-again": (
            lambda: plan_register.ask_again(
                version, entry(), posted_deadline(request), text, by=by
            ),
            "The company has been asked again.",
        ),
    }
