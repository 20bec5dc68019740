from typing import Any

from django import forms

from bunkering.imports.decoding import CODE_PAGES
from bunkering.imports.limits import LARGEST_FILE_MB, MOST_FILES
from bunkering.models import Import
from fueleu.web.forms import SectionedForm
from fueleu.web.scoping import Access

ASK = ("", "Ask if it is unclear")


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        one = super().clean
        return [one(file) for file in data or [None]]


class ReadingOptionsForm(SectionedForm, forms.ModelForm):
    encoding = forms.ChoiceField(
        label="Text that is not Unicode", choices=[ASK, *CODE_PAGES.items()], required=False
    )

    class Meta:
        model = Import
        fields = ["date_order", "decimal_mark", "encoding"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        for name in ("date_order", "decimal_mark"):
            fields[name].choices = [ASK, *list(fields[name].choices)[1:]]

    def options(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in ReadingOptionsForm.Meta.fields}


class UploadForm(ReadingOptionsForm):
    sections = {"": ["company", "uploads"], "How to read them": ReadingOptionsForm.Meta.fields}

    uploads = ManyFilesField(
        label="Files",
        help_text=f"Up to {MOST_FILES}, in any order; each up to {LARGEST_FILE_MB} MB.",
    )

    class Meta:
        model = Import
        fields = ["company", *ReadingOptionsForm.Meta.fields]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_companies(Access.EDIT)
