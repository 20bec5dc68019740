"""Admin bases. A verifier reads the records of assigned companies; an administrator may write."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fueleu.web.fields import MomentField, MomentInput
from fueleu.web.forms import PartFormSet, SectionedForm
from fueleu.web.pages import ROWS_PER_PAGE
from fueleu.web.scoping import within_scope
from fueleu.web.writing import delete_record, described, save_record


class ScopedAdminMixin(admin.options.BaseModelAdmin):
    list_per_page = ROWS_PER_PAGE
    list_max_show_all = ROWS_PER_PAGE
    formfield_overrides = {MomentField: {"form_class": forms.DateTimeField, "widget": MomentInput}}

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        return within_scope(super().get_queryset(request), request.user)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_staff


class ScopedAdmin(ScopedAdminMixin, admin.ModelAdmin):
    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """Django links a related record even where the user may not open it."""
        fieldsets = super().get_fieldsets(request, obj)
        if obj is None or self.has_change_permission(request, obj):
            return fieldsets
        closed: dict[Any, Any] = {
            field.name: _as_text(field)
            for field in self.opts.fields
            if field.related_model and not self._may_open(request, field.related_model)
        }
        return [
            (title, {**options, "fields": [closed.get(name, name) for name in options["fields"]]})
            for title, options in fieldsets
        ]

    def _may_open(self, request: HttpRequest, model: Any) -> bool:
        site = self.admin_site
        return site.is_registered(model) and site.get_model_admin(model).has_view_permission(
            request
        )


def _as_text(field: Any) -> Callable[[models.Model], object]:
    @admin.display(description=field.verbose_name)
    def text(record: models.Model) -> object:
        return getattr(record, field.name) or "-"

    text.__name__ = field.name
    return text


class ReadOnlyAdmin(ScopedAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class AdminForm(SectionedForm, forms.ModelForm):
    pass


class PartInline(ScopedAdminMixin, admin.StackedInline):
    formset = PartFormSet
    form = AdminForm
    extra = 0


class RecordAdmin(ScopedAdmin):
    """Writes through `save_record` and `delete_record`, as the pages and the API do."""

    form = AdminForm

    def get_actions(self, request: HttpRequest, *args: Any, **kwargs: Any) -> dict[str, Any]:
        actions = super().get_actions(request, *args, **kwargs)
        # Deleting in bulk would bypass `delete_record`, with its checks and audit trail.
        actions.pop("delete_selected", None)
        return actions

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        parent_fields = [obj.parent_field] if obj and obj.parent_field else []
        return [*super().get_readonly_fields(request, obj), *parent_fields]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Saves nothing: the record and its parts are stored together in `save_related`."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        parts = formsets[0].parts() if formsets else None
        save_record(form.instance, by=request.user, parts=parts)

    def construct_change_message(
        self, request: HttpRequest, form: Any, formsets: Any, add: bool = False
    ) -> Any:
        return super().construct_change_message(request, form, None, add)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        delete_record(obj, by=request.user)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Drops Django's check on related rows, so that a ship's read-only results go with it."""
        deleted, counts, _, protected = super().get_deleted_objects(objs, request)
        return deleted, counts, set(), protected

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return refusals_as_messages(super().changeform_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return refusals_as_messages(super().delete_view, request, *args, **kwargs)


def refusals_as_messages(
    view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **kwargs: Any
) -> HttpResponse:
    """Shows a ValidationError from saving as a message. The admin would answer with a 500."""
    try:
        return view(request, *args, **kwargs)
    except ValidationError as error:
        messages.error(request, " ".join(described(error)))
        return redirect(request.path)
