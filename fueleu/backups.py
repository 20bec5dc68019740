"""The whole installation as one zip, in a form that any supported database can take.

It holds `manifest.json`, a line of JSON for each row in `tables/`, and `files/`. The manifest
names the migrations, so a later release builds the tables as they were and then upgrades them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from shutil import copyfileobj
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from fueleu.web.bulk import insert_rows

FORMAT = 1
NOT_KEPT = ("sessions.session", "jobs.worker")
HOLD_USERS_DATA = ("accounts_user", "accounts_company")
ROWS_AT_ONCE = 5000


class Manifest(msgspec.Struct):
    format: int
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]] = {}
    rows: int = 0
    files: list[str] = []
    missing_files: list[str] = []


def _models_at(migrations: list[tuple[str, str]]) -> list[Any]:
    state = MigrationExecutor(connection).loader.project_state(migrations)
    every = state.apps.get_models(include_auto_created=True)
    return [model for model in every if not model._meta.proxy]


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's data, while others go on writing."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def write_backup(target: IO[bytes]) -> Manifest:
    manifest = Manifest(FORMAT, MigrationExecutor(connection).loader.graph.leaf_nodes())
    names: set[str] = set()
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        with _snapshot():
            for model in _models_at(manifest.migrations):
                if model._meta.label_lower not in NOT_KEPT:
                    names.update(_write_table(archive, model, manifest))
        for name in sorted(names):
            if default_storage.exists(name):
                with default_storage.open(name) as file, archive.open(f"files/{name}", "w") as copy:
                    copyfileobj(file, copy)
                manifest.files.append(name)
            else:
                manifest.missing_files.append(name)
        archive.writestr("manifest.json", msgspec.json.encode(manifest))
    return manifest


def _write_table(archive: ZipFile, model: Any, manifest: Manifest) -> Iterator[str]:
    """Yields the names of the files that its rows hold."""
    label, fields = model._meta.label_lower, model._meta.concrete_fields
    manifest.columns[label] = [field.name for field in fields]
    files = [n for n, field in enumerate(fields) if isinstance(field, models.FileField)]
    rows = model._base_manager.order_by("pk").values_list(*manifest.columns[label])
    with archive.open(f"tables/{label}.jsonl", "w", force_zip64=True) as table:
        for row in rows.iterator(ROWS_AT_ONCE):
            table.write(msgspec.json.encode(row) + b"\n")
            manifest.rows += 1
            yield from (row[n] for n in files if row[n])


def restore_backup(archive: ZipFile) -> Manifest:
    manifest = _checked_manifest(archive)
    _refuse_if_in_use()
    MigrationExecutor(connection).migrate(manifest.migrations)
    for name in manifest.files:
        default_storage.delete(name)  # Left by a restore that was cut short.
        with archive.open(f"files/{name}") as file:
            default_storage.save(name, File(file))
    every = _models_at(manifest.migrations)
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), [m._meta.db_table for m in every]):
            cursor.execute(statement)
        for model in every:
            if columns := manifest.columns.get(model._meta.label_lower):
                _restore_table(archive, model, columns)
        for statement in connection.ops.sequence_reset_sql(no_style(), every):
            cursor.execute(statement)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return manifest


def _checked_manifest(archive: ZipFile) -> Manifest:
    if damaged := archive.testzip():
        raise CommandError(f"The backup is damaged at {damaged}.")
    try:
        manifest = msgspec.json.decode(archive.read("manifest.json"), type=Manifest)
    except (KeyError, msgspec.DecodeError) as error:
        raise CommandError("This is not a backup of FuelEU.") from error
    known = MigrationExecutor(connection).loader.graph.nodes
    if manifest.format > FORMAT or any(one not in known for one in manifest.migrations):
        raise CommandError("The backup is from a later release. Upgrade first.")
    return manifest


def _refuse_if_in_use() -> None:
    with connection.cursor() as cursor:
        for table in set(HOLD_USERS_DATA) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                raise CommandError("This database is in use. Restore into an empty one.")


def _restore_table(archive: ZipFile, model: Any, columns: list[str]) -> None:
    fields = [model._meta.get_field(name) for name in columns]
    with archive.open(f"tables/{model._meta.label_lower}.jsonl") as table:
        while lines := list(islice(table, ROWS_AT_ONCE)):
            rows = [
                [
                    None
                    if value is None
                    else field.get_db_prep_save(field.to_python(value), connection)
                    for field, value in zip(fields, msgspec.json.decode(line), strict=True)
                ]
                for line in lines
            ]
            insert_rows(model, columns, rows)
