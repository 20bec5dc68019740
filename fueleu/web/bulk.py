"""Plain tuples in and out, for the tables that run to millions of rows."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import connection, models


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Building a model instance for each row costs ten times what storing it does."""
    quote = connection.ops.quote_name
    table = quote(model._meta.db_table)
    columns = {field.name: field.column for field in model._meta.concrete_fields}
    names = ", ".join(quote(str(columns[name])) for name in fields)
    with connection.cursor() as cursor:
        if not is_sqlite():
            with cursor.copy(f"COPY {table} ({names}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks})", list(rows))


def read_rows(records: models.QuerySet[Any], *names: str) -> Iterator[tuple[Any, ...]]:
    """As `values_list`, but converted a column at a time, which passes over the empty ones."""
    with connection.cursor() as cursor:
        cursor.execute(*records.values_list(*names).query.sql_with_params())
        columns: list[Any] = list(zip(*cursor.fetchall(), strict=True))
    for index, cells in enumerate(columns):
        convert = _converter(records.model._meta.get_field(names[index]))
        if convert and cells.count(None) < len(cells):
            known = {cell: convert(cell) for cell in set(cells) if cell is not None}
            columns[index] = list(map(known.get, cells))
    return zip(*columns, strict=True)


def _converter(field: Any) -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return json.loads
    if not is_sqlite():
        return None
    if isinstance(field, models.DecimalField):
        return lambda number: Decimal(f"{number:.{field.decimal_places}f}")
    if isinstance(field, models.DateTimeField):
        return lambda moment: moment.replace(tzinfo=UTC)
    return bool if isinstance(field, models.BooleanField) else None


@cache
def is_sqlite() -> bool:
    return connection.vendor == "sqlite"


def stored_moment(moment: datetime) -> datetime | str:
    """A UTC time in the form that Django gives the database."""
    return moment.isoformat(" ").removesuffix("+00:00") if is_sqlite() else moment
