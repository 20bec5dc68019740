"""The form that completes many electricity delivery notes at once."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from bunkering.electricity_notes import SHARED_AT_A_PORT, complete_notes, notes_named_by
from bunkering.models import ShoreConnection
from fueleu.accounts.models import User
from fueleu.rules.checks.shore_power import in_brief
from fueleu.rules.figures import moment
from fueleu.web.documents import DocumentFormField, scanned_document
from fueleu.web.forms import PlainForm


class NotesField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, note: Any) -> str:
        number = f", {note.number}" if note.number else ""
        return f"{note.port}, {moment(note.start)}{number}: lacks {in_brief(note.lacks)}"


class ScansInput(forms.FileInput):
    allow_multiple_selected = True


class ScansField(DocumentFormField):
    widget = ScansInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(upload) for upload in data or ()]


class CompletionForm(PlainForm):
    sections = {
        "": ["notes"],
        "What they share": SHARED_AT_A_PORT,
        "Scans": ["scans", "shared_scan"],
    }

    notes = NotesField(None, label="Notes to complete")
    scans = ScansField(
        label="One file for each note",
        required=False,
        validators=[scanned_document],
        help_text="Choose up to 100 at once. Each file's name must contain its note's number.",
    )
    shared_scan = DocumentFormField(
        label="One file that holds all the others", required=False, validators=[scanned_document]
    )

    def __init__(self, *args: Any, notes: QuerySet[ShoreConnection], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields.update(forms.fields_for_model(ShoreConnection, SHARED_AT_A_PORT))
        fields["notes"].queryset = self.initial["notes"] = notes

    def clean(self) -> dict[str, Any] | None:
        notes = list(self.cleaned_data.get("notes", ()))
        self.scan_of: dict[ShoreConnection, Any] = {}
        for scan in self.cleaned_data.get("scans", ()) if notes else ():
            named = [note for note in notes_named_by(scan.name, notes) if not note.document]
            if not named:
                message = "does not have the number of one ticked note that lacks a scan"
                self.add_error("scans", f'The name "{scan.name}" {message}.')
            elif named[0] in self.scan_of:
                self.add_error("scans", f"Two files are named for note {named[0].number}.")
            self.scan_of |= dict.fromkeys(named, scan)
        return super().clean()

    def store(self, *, by: User) -> None:
        data = self.cleaned_data
        notes = list(data["notes"])
        scans = dict.fromkeys(notes, data["shared_scan"]) | self.scan_of
        complete_notes(notes, {name: data[name] for name in SHARED_AT_A_PORT}, scans, by=by)
