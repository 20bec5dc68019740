from collections.abc import Sequence
from typing import Any

from django import forms

from bunkering.imports.decoding import CODE_PAGES
from bunkering.imports.limits import LARGEST_FILE_MB, LARGEST_WORKBOOK_MB, MOST_FILES
from bunkering.imports.mapping_forms import OFFSETS
from bunkering.imports.problems import UnknownWord
from bunkering.imports.saved_words import meanings_of
from bunkering.imports.services import ships_of
from bunkering.imports.words import NONE, Group, fuel_label
from bunkering.models import Import
from fueleu.web.forms import SectionedForm
from fueleu.web.scoping import Access
from ships.fields import PortFormField
from ships.ports import port_label, unmistakable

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


class AnswersForm(ReadingOptionsForm):
    """Shows the options that the import asks about, or has been given. The rest are folded."""

    OTHERS = "Other ways to read the files"
    FLAGS = {
        "imo": "--ship",
        "utc_offset": "--utc-offset",
        "time_of_day": "--time-of-day",
        "fuel": "--fuel",
        "date_order": "--date-order",
        "decimal_mark": "--decimal-mark",
        "encoding": "--encoding",
    }
    folded = (OTHERS,)

    imo = forms.ChoiceField(label="Ship, for a file that names none", required=False)
    utc_offset = forms.ChoiceField(
        label="Times that name no zone are in",
        choices=[("", "Choose"), ("0", "UTC"), *OFFSETS],
        required=False,
    )

    class Meta:
        model = Import
        fields = ["imo", "utc_offset", "time_of_day", "fuel", *ReadingOptionsForm.Meta.fields]
        help_texts = {"time_of_day": "Such as 12:00, or 24:00 if a row covers its whole day."}

    def __init__(self, *args: Any, instance: Import, **kwargs: Any) -> None:
        super().__init__(*args, instance=instance, **kwargs)
        fields: Any = self.fields
        fields["imo"].choices = [("", "Choose"), *ships_of(instance)]
        errors = " ".join(instance.errors)
        asked = [
            name for name, flag in self.FLAGS.items() if flag in errors or getattr(instance, name)
        ]
        others = [name for name in self.FLAGS if name not in asked]
        self.sections = {"": asked, self.OTHERS: others}  # type: ignore[misc]

    def options(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in self.FLAGS}


class WordsForm(forms.Form):
    """A field for each word. Only a meaning that is given or changed is remembered."""

    def __init__(
        self, *args: Any, batch: Import, words: Sequence[UnknownWord], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.words = {f"word{n}": word for n, word in enumerate(words)}
        for name, word in self.words.items():
            self.fields[name] = self._field_for(word, batch)

    def _field_for(self, word: UnknownWord, batch: Import) -> forms.Field:
        field: forms.Field
        if word.group == Group.PORT:
            field = PortMeaningField(required=False, initial=word.taken_as)
            offered = ", ".join(map(port_label, word.suggestions[:4]))
            field.help_text = f"Perhaps {offered}" if offered else ""
            field.widget.attrs |= {
                "class": "form-control form-control-sm",
                "placeholder": "A port, or: none",
            }
        else:
            meanings = (
                ships_of(batch) if word.group == Group.SHIP else meanings_of(word.group, word.word)
            )
            choices = [("", "Choose"), *meanings]
            if word.taken_as not in dict(choices):
                choices.append((word.taken_as, fuel_label(word.taken_as)))
            field = forms.ChoiceField(choices=choices, required=False, initial=word.taken_as)
            field.widget.attrs["class"] = "form-select form-select-sm"
        field.label = word.word
        return field

    def lines(self) -> list[tuple[UnknownWord, forms.BoundField]]:
        return [(word, self[name]) for name, word in self.words.items()]

    def answers(self) -> list[tuple[str, str, str]]:
        given = ((word, self.cleaned_data.get(name)) for name, word in self.words.items())
        return [
            (
                word.group,
                word.word,
                unmistakable(meaning) if word.group == Group.PORT and meaning != NONE else meaning,
            )
            for word, meaning in given
            if meaning and meaning != word.taken_as
        ]


class PortMeaningField(PortFormField):
    def to_python(self, value: Any) -> str:
        return NONE if str(value).strip().lower() == NONE else super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return value if value == NONE else super().prepare_value(value)


class UploadForm(ReadingOptionsForm):
    sections = {"": ["company", "uploads"], "How to read them": ReadingOptionsForm.Meta.fields}
    folded = ("How to read them",)

    uploads = ManyFilesField(
        label="Files",
        help_text=(
            f"Up to {MOST_FILES}, in any order; each up to {LARGEST_FILE_MB} MB, or "
            f"{LARGEST_WORKBOOK_MB} MB for a workbook."
        ),
    )

    class Meta:
        model = Import
        fields = ["company", *ReadingOptionsForm.Meta.fields]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer_companies(Access.EDIT)
