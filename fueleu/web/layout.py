"""The pieces of a form's layout that crispy does not have."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.template.loader import render_to_string

from fueleu.web.documents import DocumentFormField, scanned_document
from fueleu.web.kept_uploads import BOX_PREFIX, Uploads


@dataclass(frozen=True)
class When:
    """A field applies only while another has one of these values, or with none, any value.

    static/forms.js hides it otherwise, unless it is filled in. Without scripts it always shows.
    """

    field: str
    values: Collection[str] = ()

    def attributes(self, form: forms.BaseForm) -> dict[str, str]:
        """A line's field can depend on one of its record, which has no prefix."""
        name = form.add_prefix(self.field) if self.field in form.fields else self.field
        return {"data_when": name, "data_when_in": " ".join(self.values)}


@dataclass(frozen=True)
class KeptFiles:
    """Keeps a field's files as it is shown, which for a sent form means that it was refused."""

    field: forms.BoundField
    uploads: Uploads

    def render(self, *args: Any, **kwargs: Any) -> str:
        sent = self.field.data if isinstance(self.field.data, list) else [self.field.data]
        files = [one for one in sent if isinstance(one, UploadedFile)]
        rows = [
            (one.name, self.uploads.keep(one) if self._is_sound(one) else None) for one in files
        ]
        context = {"rows": rows, "box_name": BOX_PREFIX + self.field.html_name}
        return render_to_string("records/kept_files.html", context)

    def _is_sound(self, upload: Any) -> bool:
        try:
            if isinstance(self.field.field, DocumentFormField):
                scanned_document(upload)
        except ValidationError:
            return False
        return bool(upload.size)
