"""One form for every table, built from its questions, and the forms of a version's review."""

from typing import Any

from django import forms

from fueleu.web.fields import DayInput
from fueleu.web.forms import PlainForm, SectionedForm, Sections, fields_of
from reports.models import PlanAssessment, PlanVersion
from reports.monitoring.tables import LONGEST, MOST_ROWS, Question, Table
from ships.models import Ship

SHORT_TEXT = forms.Textarea(attrs={"rows": 3})


def _field(question: Question) -> forms.Field:
    common: dict[str, Any] = {"label": question.label, "help_text": question.hint}
    if question.choices:
        choices = [("", "Choose"), *((choice, choice) for choice in question.choices)]
        return forms.ChoiceField(choices=choices, required=False, **common)
    if question.kind == "date":
        return forms.DateField(widget=DayInput, required=False, **common)
    widget = SHORT_TEXT if question.kind == "text" else None
    return forms.CharField(
        max_length=LONGEST[question.kind], widget=widget, required=False, **common
    )


class RowForm(PlainForm):
    """No answer is required, so that unfinished work can be saved."""

    def __init__(self, *args: Any, table: Table, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update({question.key: _field(question) for question in table.questions})

    def has_changed(self) -> bool:
        """A formset would otherwise skip a row that is saved as it was offered."""
        return True

    def answers(self) -> dict[str, str]:
        return {key: str(answer) for key, answer in self.cleaned_data.items() if answer}


def row_formset(table: Table, rows: list[dict[str, str]], posted: Any) -> Any:
    most = MOST_ROWS if table.is_list else 1
    factory = forms.formset_factory(RowForm, extra=2, max_num=most, validate_max=True)
    return factory(posted, initial=rows, form_kwargs={"table": table}, prefix="rows")


class DeclineForm(PlainForm):
    column = "col-12"

    not_applicable = forms.CharField(
        label="Or say why it does not apply", max_length=300, required=False
    )
    opened_version = forms.IntegerField(widget=forms.HiddenInput, required=False)


class SisterForm(PlainForm):
    column = "col-12"

    sister = forms.ModelChoiceField(Ship.objects.none(), label="Sister ship")

    def __init__(self, *args: Any, ship: Ship, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sister"]
        field.queryset = self.sisters = ship.company.ships.exclude(pk=ship.pk)


class VersionForm(SectionedForm, forms.ModelForm):
    grounds = forms.MultipleChoiceField(
        label="Grounds under Article 9(2), if any",
        choices=PlanVersion.Ground.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = PlanVersion
        fields = ["applies_from", "language", "translation", "reason", "grounds"]
        widgets = {"reason": SHORT_TEXT}

    def __init__(self, *args: Any, is_first: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if is_first:
            del self.fields["reason"], self.fields["grounds"]


ASSESSMENT_SECTIONS: Sections = {
    "Conclusion": ["conclusion", "remarks"],
    "Site visit": ["site_visit", "visited_on", "visit_place", "visit_reason", "assessed_before"],
}
OUTSIDE_SECTIONS: Sections = {
    "Verifier": ["verifier_name", "accreditation_number", "assessed_on", "document"],
    **ASSESSMENT_SECTIONS,
}


class AssessmentForm(SectionedForm, forms.ModelForm):
    sections = ASSESSMENT_SECTIONS

    class Meta:
        model = PlanAssessment
        fields = fields_of(ASSESSMENT_SECTIONS)
        widgets = {"remarks": SHORT_TEXT, "visit_reason": SHORT_TEXT}


class OutsideAssessmentForm(AssessmentForm):
    sections = OUTSIDE_SECTIONS

    class Meta(AssessmentForm.Meta):
        fields = fields_of(OUTSIDE_SECTIONS)
