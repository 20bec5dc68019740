"""Reads a column by the model field that it fills."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import models

from bunkering.imports import words
from bunkering.imports.numbers import NOT_REPORTED
from bunkering.imports.table import Row, Table, key_of
from bunkering.imports.words import Group
from fueleu.rules.figures import rounded
from ships.countries import flag_named
from ships.fields import PortField
from ships.ship_types import ship_type_named

NO_PLACE = "The product has no place for it."

Columns = Mapping[str, Any]
"""Each column's key with its model field."""


def columns_of(model: type[models.Model], without: Iterable[str] = ()) -> dict[str, Any]:
    return {
        key_of(field.name): field
        for field in model._meta.concrete_fields
        if field.editable
        and not (field.primary_key or field.is_relation or isinstance(field, models.FileField))
        and field.name not in without
    }


def field_keys(*column_sets: Columns) -> dict[str, str]:
    return {field.name: key for columns in column_sets for key, field in columns.items()}


def warn_of_unread(table: Table, known: Iterable[str]) -> None:
    unread = [table.heading(key) for key in table.index if key not in set(known)]
    if unread:
        table.source.warn(f"These columns were not read: {', '.join(unread)}.")


def read_values(row: Row, columns: Columns, resolver: words.Resolver) -> dict[str, Any]:
    present = ((key, field) for key, field in columns.items() if key in row.table.index)
    values = {field.name: _read(row, key, field, resolver) for key, field in present}
    return {name: value for name, value in values.items() if value not in (None, "")}


def _read(row: Row, key: str, field: Any, resolver: words.Resolver) -> Any:
    if isinstance(field, PortField):
        return resolver.port(row, key)
    if isinstance(field, models.DateTimeField):
        return row.moment(key)
    if isinstance(field, models.DateField):
        return row.day(key)
    if isinstance(field, models.DecimalField):
        return row.number(key)
    if isinstance(field, models.IntegerField):
        value = row.whole_number(key)
        return None if value is None else int(rounded(value))
    text = row.text(key)
    if text and isinstance(field, models.BooleanField):
        if text.lower() not in (*words.YES, *words.NO):
            row.error(key, f'"{text}" is neither yes nor no.')
        return text.lower() in words.YES
    return _choice(row, key, field, text) if text and field.choices else text


def _choice(row: Row, key: str, field: Any, text: str) -> str:
    if field.name == "fuel":
        return words.read_fuel(row, key)
    if field.name in ("flag", "owner_country"):
        country = words.company_meaning(row, Group.FLAG, text) or flag_named(text)
        if not country:
            what = "flag" if field.name == "flag" else "country"
            message = f'There is no {what} "{text}". Give its country code, such as MT.'
            words.ask_meaning(row, key, Group.FLAG, message)
        return country or ""
    choices = list(field.choices)
    value = words.lookup(choices, field.name).get(words.squeezed(text))
    if is_type := field.name == "ship_type":
        value = words.company_meaning(row, Group.SHIP_TYPE, text) or value or ship_type_named(text)
    if value is None and text.lower() not in NOT_REPORTED:
        message = f'"{text}" is not one of: {", ".join(value for value, _ in choices)}.'
        if is_type:
            words.ask_meaning(row, key, Group.SHIP_TYPE, message)
        else:
            row.error(key, message)
    return value or ""
