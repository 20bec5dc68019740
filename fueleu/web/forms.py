"""The base of every form: a crispy layout, scoped choices, and errors that find their field."""

from collections.abc import Sequence
from typing import Any, ClassVar

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Column, Fieldset, Layout, Row
from django import forms
from django.core.exceptions import ValidationError

from fueleu.web.kept_uploads import Uploads
from fueleu.web.layout import KeptFiles, When
from fueleu.web.records import Part, Record
from fueleu.web.scoping import Access, within_scope
from fueleu.web.writing import save_record

Sections = dict[str, Sequence[str]]


def fields_of(sections: Sections) -> list[str]:
    return [name for names in sections.values() for name in names]


class SectionedForm(forms.BaseForm):
    sections: ClassVar[Sections] = {}
    """Each heading with its fields. Empty for one section without a heading."""
    folded: ClassVar[tuple[str, ...]] = ()
    """Sections that start closed while they are empty."""
    prefilled: ClassVar[tuple[str, ...]] = ()
    """Sections that start closed while they are complete."""
    column: ClassVar[str] = "col-md-6 col-lg-4"
    """The Bootstrap classes that set each field's width."""

    def __init__(self, *args: Any, user: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        for field in self.fields.values():
            if user and isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = within_scope(field.queryset, user)

    def conditions(self) -> dict[str, When]:
        """The fields that apply only sometimes."""
        return {}

    def offer_companies(self, access: Access) -> None:
        """Limits the choice of company to those with this access, and preselects an only one."""
        field: Any = self.fields["company"]
        field.queryset = self.user.companies(access)
        if len(field.queryset) == 1:
            self.initial["company"] = field.queryset[0]

    @property
    def helper(self) -> FormHelper:
        helper = FormHelper()
        helper.form_tag = False
        helper.disable_csrf = True
        helper.render_hidden_fields = True
        sections = self.sections or {"": list(self.fields)}
        rows = {title: self._columns(names) for title, names in sections.items()}
        helper.layout = Layout(*(self._section(title, row) for title, row in rows.items() if row))
        return helper

    def _section(self, title: str, columns: list[Column]) -> Fieldset:
        if title not in (*self.folded, *self.prefilled):
            return Fieldset(title, Row(*columns))
        is_open = "open" if self._starts_open(title) else False
        return Fieldset(title, Row(*columns), template="records/folded.html", open=is_open)

    def _starts_open(self, title: str) -> bool:
        fields = [self[name] for name in self.sections[title] if name in self.fields]
        if title in self.prefilled:
            return any(one.errors or (one.field.required and not one.value()) for one in fields)
        return any(one.errors or one.value() or one.html_name in self.files for one in fields)

    def _columns(self, names: Sequence[str]) -> list[Column]:
        shown = [name for name in names if name in self.fields and not self[name].is_hidden]
        conditions = self.conditions()
        return [self._column(name, conditions.get(name)) for name in shown]

    def _column(self, name: str, when: When | None) -> Column:
        contents: list[Any] = [name]
        if isinstance(self.fields[name], forms.FileField) and isinstance(self.files, Uploads):
            contents.append(KeptFiles(self[name], self.files))
        attributes = when.attributes(self) if when else {}
        return Column(*contents, css_class=self._column_class(name), **attributes)

    def _column_class(self, name: str) -> str:
        full_width_widgets = (forms.CheckboxSelectMultiple, forms.Textarea)
        return "col-12" if isinstance(self.fields[name].widget, full_width_widgets) else self.column

    def full_clean(self) -> None:
        super().full_clean()
        lost = self.files.lost if isinstance(self.files, Uploads) else set()
        for name in self.fields:
            if self.add_prefix(name) in lost:
                self.add_error(name, "The file that you sent before has expired. Choose it again.")

    def add_error(self, field: str | None, error: Any) -> None:
        """An error about a field that this form does not show goes to the top."""
        if field is None and hasattr(error, "error_dict"):
            for name, errors in error.error_dict.items():
                shown = name in self.fields and not self[name].is_hidden
                super().add_error(name if shown else None, errors)
        else:
            super().add_error(field, error)


class PlainForm(SectionedForm, forms.Form):
    pass


class RecordForm(SectionedForm, forms.ModelForm):
    # The version that the user saw. Saving is refused if someone has changed the record since.
    opened_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["opened_version"] = self.instance.version

    def clean(self) -> dict[str, Any] | None:
        self.instance.version = self.cleaned_data.get("opened_version") or self.instance.version
        return super().clean()

    def store(self, parts: Sequence[Part] | None) -> Record:
        return save_record(self.instance, by=self.user, parts=parts)


class PartForm(SectionedForm, forms.ModelForm):
    """One line of a record, such as a fuel line. `whole` is the record that it belongs to."""

    column = "col-6 col-lg-3"
    formset: "PartFormSet | None" = None

    def __init__(
        self, *args: Any, whole: Any = None, whole_form: Any = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.whole, self.whole_form = whole, whole_form

    def other_lines(self) -> list[Any]:
        """The record's other lines that are filled in and stay. It validates none of them."""
        return [
            form
            for form in (self.formset.forms if self.formset else ())
            if form is not self
            and (form.instance.pk or form.has_changed())
            and not form["DELETE"].data
        ]


class PartFormSet(forms.BaseInlineFormSet):
    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        kwargs = super().get_form_kwargs(index)
        return kwargs | {"whole": self.instance} if issubclass(self.form, PartForm) else kwargs

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["id"].queryset = self.get_queryset()
        form.formset = self

    def parts(self) -> list[Part]:
        """The lines as they will stand: those left blank or marked for removal are gone."""
        return [
            form.instance
            for form in self.forms
            if form not in self.deleted_forms and (form.instance.pk or form.has_changed())
        ]

    def clean(self) -> None:
        super().clean()
        if not any(self.errors):
            remaining_parts = [
                form.instance
                for form in self.forms
                if form.cleaned_data and not form.cleaned_data.get("DELETE")
            ]
            faults = list(self.instance.part_faults(remaining_parts))
            if faults:
                raise ValidationError([message for _, message in faults])
