"""List, detail, add, edit and delete pages for one kind of record."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.forms import inlineformset_factory
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.text import capfirst
from django.views.decorators.http import require_http_methods
from django_tables2 import RequestConfig, Table

from fueleu.web.display import facts
from fueleu.web.exporting import exported
from fueleu.web.forms import PartForm, PartFormSet, RecordForm
from fueleu.web.kept_uploads import Uploads, forget_used_uploads
from fueleu.web.records import Record
from fueleu.web.writing import delete_record

ROWS_PER_PAGE = 25


def visible_or_404(model: Any, request: HttpRequest, **lookup: Any) -> Any:
    """Another company's record does not exist, as far as the user can tell."""
    return get_object_or_404(model.objects.for_user(request.user), **lookup)


def page_of(
    request: HttpRequest, rows: QuerySet[Any] | list[Any], size: int = ROWS_PER_PAGE
) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


class RecordPages:
    """Subclass it, set `model`, `slug`, `table` and `form`, and add `urls()` to the URL patterns.

    Each request gets a new instance. The routes are named after the model, as in "stop-list".
    """

    model: ClassVar[type[Record]]
    slug: ClassVar[str]
    table: ClassVar[type[Table]]
    form: ClassVar[type[RecordForm]]
    part_form: ClassVar[type[PartForm] | None] = None
    parent_slug: ClassVar[str | None] = None
    """The parent's slug, if the list is under one: "ships" gives /ships/7/stops/."""
    frame: ClassVar[str] = "base.html"
    """The template that these pages extend."""
    list_template: ClassVar[str] = "records/list.html"
    detail_template: ClassVar[str] = "records/detail.html"
    introduction: ClassVar[str] = ""
    year_field: ClassVar[str | None] = None
    """The date field by which the list can be narrowed to one year."""

    def __init__(self, request: HttpRequest) -> None:
        self.request = request
        self.name = str(self.model._meta.model_name)

    @classmethod
    def urls(cls) -> list[URLPattern]:
        parent_path = f"{cls.parent_slug}/<int:pk>/" if cls.parent_slug else ""
        record_path = f"{cls.slug}/<int:pk>/"
        return [
            cls.route(f"{parent_path}{cls.slug}/", "list", cls.listing),
            cls.route(f"{parent_path}{cls.slug}/add/", "add", cls.add),
            cls.route(record_path, "detail", cls.detail),
            cls.route(f"{record_path}edit/", "edit", cls.edit),
            cls.route(f"{record_path}delete/", "delete", cls.delete),
        ]

    @classmethod
    def route(cls, address: str, action: str, method: Callable[..., HttpResponse]) -> URLPattern:
        @require_http_methods(["GET", "HEAD", "POST"])
        def view(request: HttpRequest, **kwargs: Any) -> HttpResponse:
            return method(cls(request), **kwargs)

        return path(address, view, name=f"{cls.model._meta.model_name}-{action}")

    def queryset(self) -> QuerySet[Any]:
        return self.model.objects.for_user(self.request.user)

    def blank(self, parent_pk: int | None) -> Record:
        """A new, unsaved record, already under its parent if the model has one."""
        if parent_pk is None or self.model.parent_field is None:
            return self.model()
        parent_model = self.model._meta.get_field(self.model.parent_field).related_model
        parent = visible_or_404(parent_model, self.request, pk=parent_pk)
        return self.model(**{self.model.parent_field: parent})

    def may_write(self, record: Record) -> bool:
        return record.allows(self.request.user, record.write_access)

    def may_add(self, blank: Record) -> bool:
        if self.parent_slug:
            return self.may_write(blank)
        user: Any = self.request.user
        return user.companies(self.model.write_access).exists()

    def list_url(self, record: Record, action: str = "list") -> str:
        return reverse(f"{self.name}-{action}", args=[record.parent.pk] if self.parent_slug else [])

    def success_url(self, record: Record) -> str:
        return self.list_url(record)

    def page(self, template: str, record: Record, **context: Any) -> HttpResponse:
        """Renders the template with the context that all five pages share."""
        meta = self.model._meta
        context = {
            "frame": self.frame,
            "section": self.name,
            "noun": meta.verbose_name,
            "plural": capfirst(meta.verbose_name_plural),
            "record": record,
            "list_url": self.list_url(record),
            "introduction": self.introduction,
        } | context
        if self.parent_slug:
            context[str(self.model.parent_field)] = record.parent
        return render(self.request, template, context)

    def listing(self, pk: int | None = None) -> HttpResponse:
        blank, rows = self.blank(pk), self.queryset()
        if self.parent_slug:
            rows = rows.filter(**{str(self.model.parent_field): pk})
        years, year = [], self.request.GET.get("year", "")
        if self.year_field:
            years = [str(day.year) for day in rows.datetimes(self.year_field, "year") if day]
            if year in years:
                rows = rows.filter(**{f"{self.year_field}__year": year})
        if response := exported(self.request, rows):
            return response
        table = self.table(rows)
        RequestConfig(self.request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
        add_url = self.list_url(blank, "add") if self.may_add(blank) else None
        return self.page(
            self.list_template, blank, table=table, add_url=add_url, years=years, chosen_year=year
        )

    def detail(self, pk: int) -> HttpResponse:
        record = get_object_or_404(self.queryset(), pk=pk)
        parts = record.stored_parts()
        return self.page(
            self.detail_template,
            record,
            facts=list(facts(record)),
            parts=[(capfirst(part._meta.verbose_name), list(facts(part))) for part in parts],
            may_write=self.may_write(record),
            **self.detail_context(record),
        )

    def detail_context(self, record: Any) -> dict[str, Any]:
        """Override it to give the detail template more."""
        return {}

    def add(self, pk: int | None = None) -> HttpResponse:
        record = self.blank(pk)
        if self.parent_slug:
            record.check_write(self.request.user)
        return self.fill_in(record, self.form, f"Add {self.model._meta.verbose_name}")

    def edit(self, pk: int) -> HttpResponse:
        record = get_object_or_404(self.queryset(), pk=pk)
        record.check_write(self.request.user)
        return self.fill_in(record, self.form, f"Edit {self.model._meta.verbose_name}")

    def fill_in(self, record: Record, form_class: type[RecordForm], title: str) -> HttpResponse:
        """Shows the record's form and its lines, and saves them on a valid POST."""
        request, stored_pk = self.request, record.pk
        data = (request.POST, Uploads(request)) if request.method == "POST" else ()
        form = form_class(*data, instance=record, user=request.user)
        formset = self._formset(form, data)
        # A list and not `and`, so that both are validated and all errors show at once.
        if data and all([form.is_valid(), formset is None or formset.is_valid()]):
            try:
                saved = form.store(None if formset is None else formset.parts())
            except ValidationError as error:
                record.pk = stored_pk  # The write was rolled back.
                form.add_error(None, error)
            else:
                forget_used_uploads(request)
                messages.success(request, f"Saved {saved}.")
                add_another = "another" in request.POST
                return redirect(request.path if add_another else self.success_url(saved))
        part_model = self.model.part_model()
        return self.page(
            "records/form.html",
            record,
            title=title,
            form=form,
            formset=formset,
            part_noun=part_model and part_model._meta.verbose_name,
        )

    def _formset(self, form: RecordForm, data: tuple[Any, ...]) -> Any:
        record, part_model = form.instance, self.model.part_model()
        if self.part_form is None or part_model is None:
            return None
        formset: Any = inlineformset_factory(
            self.model,
            part_model,
            form=self.part_form,
            formset=PartFormSet,
            fk_name=part_model.whole_field,
            extra=0 if record.pk else 1,
            max_num=100,
            validate_max=True,
        )
        kwargs = {"user": self.request.user, "whole_form": form}
        return formset(*data, instance=record, prefix="parts", form_kwargs=kwargs)

    def delete(self, pk: int) -> HttpResponse:
        record = get_object_or_404(self.queryset(), pk=pk)
        record.check_write(self.request.user)
        errors: list[str] = []
        if self.request.method == "POST":
            label = str(record)
            try:
                delete_record(record, by=self.request.user)
            except ValidationError as error:
                record.pk, errors = pk, error.messages
            else:
                messages.success(self.request, f"Deleted {label}.")
                return redirect(self.list_url(record))
        return self.page("records/delete.html", record, errors=errors)
