"""Stored files: what may be uploaded, and the only way to read one back."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any
from uuid import uuid4

from django import forms
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from rest_framework.decorators import api_view, schema

from fueleu.web.page_images import page_image
from fueleu.web.scoping import Scoped

LARGEST_DOCUMENT_MB = 20
LONGEST_PAGE_NUMBER = 4
SIGNATURES = {
    ".pdf": b"%PDF-",
    ".png": b"\x89PNG\r\n\x1a\n",
    ".jpg": b"\xff\xd8\xff",
    ".jpeg": b"\xff\xd8\xff",
}


def scanned_document(file: FieldFile) -> None:
    """Validates an upload: its size, and that its first bytes fit its extension."""
    if getattr(file, "_committed", False):
        return  # Already stored, so it was checked when it was uploaded.
    if file.size > LARGEST_DOCUMENT_MB * 2**20:
        raise ValidationError(f"The file is larger than {LARGEST_DOCUMENT_MB} MB.")
    signature = SIGNATURES.get(PurePath(file.name or "").suffix.lower())
    file.seek(0)
    start = file.read(16)
    file.seek(0)
    if not (signature and start.startswith(signature)):
        raise ValidationError("Attach a PDF, PNG or JPEG file.")


def unguessable_path(instance: models.Model, filename: str) -> str:
    name = PurePath(filename)
    return f"{instance._meta.label_lower}/{uuid4().hex}/{name.stem[:100]}{name.suffix[:10]}"


class ScopedFile(FieldFile):
    @property
    def url(self) -> str:
        return reverse("file", args=[self.name])

    @property
    def filename(self) -> str:
        return PurePath(self.name or "").name


class StoredFileField(models.FileField):
    """Its files are served by the `download` view, which checks access, whatever the storage."""

    attr_class = ScopedFile

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.update(upload_to=unguessable_path, max_length=255)
        super().__init__(*args, **kwargs)


@dataclass(frozen=True)
class ShownFile:
    name: str
    url: str

    def __str__(self) -> str:
        return self.name


class DocumentFormField(forms.FileField):
    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"accept": ",".join(SIGNATURES)}

    def prepare_value(self, value: Any) -> Any:
        """Shows a stored file by its own name, not by its place in the storage."""
        stored = isinstance(value, ScopedFile) and value
        return ShownFile(value.filename, value.url) if stored else value


class DocumentField(StoredFileField):
    default_validators = [scanned_document]

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": DocumentFormField, **kwargs})


@api_view(["GET"])
@schema(None)
def download(request: HttpRequest, name: str) -> HttpResponseBase:
    """Serves a file to whoever may see a record that holds it, by session or by token.

    With `?page=1`, it serves a picture of that page.
    """
    try:
        model = apps.get_model(name.partition("/")[0])
    except (LookupError, ValueError) as error:
        raise Http404 from error
    if issubclass(model, Scoped):
        visible = model.objects.for_user(request.user)
        for field in model._meta.fields:
            if isinstance(field, StoredFileField) and visible.filter(**{field.name: name}).exists():
                if "page" in request.GET:
                    return _picture(field, name, request.GET["page"])
                file = field.storage.open(name)
                return FileResponse(file, as_attachment=True, filename=PurePath(name).name)
    raise Http404


def _picture(field: StoredFileField, name: str, page: str) -> HttpResponse:
    is_number = page.isdecimal() and len(page) <= LONGEST_PAGE_NUMBER
    if not (is_number and (image := page_image(field.storage, name, int(page)))):
        raise Http404
    return HttpResponse(image, content_type="image/jpeg")
