"""Plain tuples in and out, for the tables that run to millions of rows."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any

from django.db import connection, models

from fueleu.rules.records import EARLIEST

# SQLite sets up a table's indexes and its id counter once for each statement, not for each row.
ROWS_A_STATEMENT = 16


def insert_rows(
    model: type[models.Model], fields: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Inserts tuples directly. Building a model instance costs ten times what storing it does."""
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
            values = f"({', '.join(['%s'] * len(fields))})"
            for size, batches in _batched(list(rows)):
                if batches:
                    sql = f"INSERT INTO {table} ({names}) VALUES {', '.join([values] * size)}"
                    cursor.executemany(sql, batches)


def _batched(rows: list[Sequence[Any]]) -> Iterator[tuple[int, list[Sequence[Any]]]]:
    """The values of the full batches, and then the rows that are left, each with their size."""
    size = ROWS_A_STATEMENT
    full = len(rows) - len(rows) % size
    yield size, [list(chain.from_iterable(rows[at : at + size])) for at in range(0, full, size)]
    yield 1, rows[full:]


def insert_records(model: type[models.Model], records: Sequence[models.Model]) -> None:
    """As `bulk_create` for plain, time and JSON fields. The records are not given their ids."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = []
    for field in fields:
        cells = [getattr(record, field.attname) for record in records]
        if isinstance(field, models.DateTimeField):
            cells = [cell and stored_moment(cell) for cell in cells]
        elif isinstance(field, models.JSONField):
            cells = [None if cell is None else json.dumps(cell) for cell in cells]
        columns.append(cells)
    insert_rows(model, [field.name for field in fields], zip(*columns, strict=True))


class Rows:
    """A faster `values_list`, for reading the same columns for one owner after another.

    `owner` names the foreign key to filter on. The SQL is built once, each distinct value of a
    column is converted once, and a column of NULLs is not converted at all. `timed_by` names a
    time, by which the rows before some moment can be left out.
    """

    def __init__(
        self, records: models.QuerySet[Any], owner: str, *names: str, timed_by: str = ""
    ) -> None:
        # These values only make placeholders in the SQL. `of` fills in the real ones.
        records = records.filter(**{owner: 0})
        if timed_by:
            records = records.filter(**{f"{timed_by}__gte": EARLIEST})
        self.is_timed = bool(timed_by)
        self.query = records.values_list(*names).query
        self.fields = [records.model._meta.get_field(name) for name in names]

    @cached_property
    def _sql(self) -> str:
        return self.query.sql_with_params()[0]

    def of(self, owner_id: int, since: datetime = EARLIEST) -> Iterator[tuple[Any, ...]]:
        values = (owner_id, stored_moment(since)) if self.is_timed else (owner_id,)
        with connection.cursor() as cursor:
            cursor.execute(self._sql, values)
            columns: list[Any] = list(zip(*cursor.fetchall(), strict=True))
        for index, cells in enumerate(columns):
            convert = _converter(self.fields[index])
            if convert and cells.count(None) < len(cells):
                converted = {cell: convert(cell) for cell in set(cells) if cell is not None}
                columns[index] = list(map(converted.get, cells))
        return zip(*columns, strict=True)


@cache
def _converter(field: Any) -> Callable[[Any], Any] | None:
    """What turns the driver's raw value into the field's Python type, or None if it is that."""
    if isinstance(field, models.JSONField):
        return json.loads
    if not is_sqlite():
        return None
    if isinstance(field, models.DecimalField):
        places = f".{field.decimal_places}f"
        return lambda number: Decimal(format(number, places))
    if isinstance(field, models.DateTimeField):
        return lambda moment: datetime.combine(moment, moment.time(), UTC)
    return bool if isinstance(field, models.BooleanField) else None


@cache
def is_sqlite() -> bool:
    return connection.vendor == "sqlite"


@lru_cache(maxsize=2048)  # A log entry's end is the next one's start, so each time recurs.
def stored_moment(moment: datetime) -> datetime | str:
    """A UTC time in the form that Django gives the database."""
    return moment.isoformat(" ").removesuffix("+00:00") if is_sqlite() else moment
