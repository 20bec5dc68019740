"""Plain tuples in and out, for the tables that run to millions of rows."""

from collections.abc import Iterable, Sequence
from datetime import datetime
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
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({names}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks})", list(rows))


def stored_moment(moment: datetime) -> datetime | str:
    """A UTC time in the form that Django gives the database."""
    return str(moment)[:-6] if connection.vendor == "sqlite" else moment
