"""Any list of records as CSV or Excel, by adding ?export=csv or ?export=xlsx to its address."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from django.db import models
from django.http import HttpRequest, HttpResponse

from fueleu.web.records import Record
from fueleu.web.spreadsheets import table_response
from fueleu.web.writing import BOOKKEEPING

INTERNAL = (
    *BOOKKEEPING,
    "report_json",
    "digest",
    "replaced",
    "reconciliation",
    "released_at",
    "ship_ids",
    "token",
)


def exported(
    request: HttpRequest,
    records: models.QuerySet[Any],
    as_shown: Callable[[Any], Any] = lambda record: record,
) -> HttpResponse | None:
    """Every field, named as in the import templates. None if no export is asked for."""
    if (kind := request.GET.get("export")) not in ("csv", "xlsx"):
        return None
    name = str(records.model._meta.verbose_name_plural).replace(" ", "-").lower()
    return table_response(_rows(records, as_shown), name, str(kind))


def _fields(model: Any) -> list[Any]:
    skipped = (*INTERNAL, getattr(model, "whole_field", ""))
    return [field for field in model._meta.concrete_fields if field.name not in skipped]


def _cell(record: Any, field: Any) -> Any:
    value = getattr(record, field.name)
    if isinstance(field, models.FileField):
        return value.filename
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "; ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _rows(records: models.QuerySet[Any], as_shown: Callable[[Any], Any]) -> Iterator[list[Any]]:
    """A record with parts takes a row for each."""
    model, fields = records.model, _fields(records.model)
    part_model: Any = model.part_model() if issubclass(model, Record) else None
    part_fields = _fields(part_model) if part_model else []
    needs_imo = any(field.name == "ship" for field in fields) and not hasattr(model, "imo")
    records = records.select_related(*(field.name for field in fields if field.is_relation))
    if part_model:
        parts_name = part_model._meta.get_field(part_model.whole_field).remote_field.accessor_name
        relations = (f"{parts_name}__{field.name}" for field in part_fields if field.is_relation)
        records = records.prefetch_related(parts_name, *relations)
    yield ["imo"] * needs_imo + [field.name for field in (*fields, *part_fields)]
    for record in map(as_shown, records.iterator(chunk_size=2000)):
        cells = [record.ship.imo] if needs_imo else []
        cells += [_cell(record, field) for field in fields]
        parts = getattr(record, parts_name).all() if part_model else ()
        part_rows = [[_cell(part, field) for field in part_fields] for part in parts]
        for part_cells in part_rows or [[]]:
            yield cells + part_cells
