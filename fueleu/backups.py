"""The whole installation as one zip, in a form that any supported database can take.

It holds `manifest.json`, a line of JSON for each row in `tables/`, and `files/`. The manifest
names the migrations, so a later release builds the tables as they were and then upgrades them.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from shutil import copyfileobj
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

import msgspec
from django.apps import apps
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from fueleu.sequences import last_ids, reserve_ids
from fueleu.web.bulk import insert_rows
from fueleu.web.characters import spelt_out, storable, texts_in
from fueleu.web.snapshots import consistent_read

FORMAT = 1
MODELS_LEFT_OUT = ("web.keptupload", "sessions.session", "jobs.worker", "jobs.mail")
TABLES_THAT_SHOW_USE = ("accounts_user", "accounts_company", "accounts_trailentry")
BATCH_SIZE = 5000
JSON_NUL = rb"\u0000"


class Manifest(msgspec.Struct):
    format: int
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]] = {}
    rows: int = 0
    files: list[str] = []
    missing_files: list[str] = []
    last_ids: dict[str, int] = {}
    altered: list[str] = []
    """Each value in which a character had to be replaced, in words."""

    def warnings(self) -> list[str]:
        return [f"Warning: U+FFFD replaces what cannot be stored in {one}" for one in self.altered]


def _models_at(migrations: list[tuple[str, str]]) -> list[Any]:
    """The models as they were after these migrations, many-to-many tables included."""
    state = MigrationExecutor(connection).loader.project_state(migrations)
    all_models = state.apps.get_models(include_auto_created=True)
    return [model for model in all_models if not model._meta.proxy]


def write_backup(target: IO[bytes]) -> Manifest:
    manifest = Manifest(FORMAT, MigrationExecutor(connection).loader.graph.leaf_nodes())
    file_names: set[str] = set()
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        with consistent_read():
            kept = [
                model
                for model in _models_at(manifest.migrations)
                if model._meta.label_lower not in MODELS_LEFT_OUT
            ]
            for model in kept:
                file_names.update(_write_table(archive, model, manifest))
            manifest.last_ids = last_ids(kept)
        for name in sorted(file_names):
            if default_storage.exists(name):
                with default_storage.open(name) as file, archive.open(f"files/{name}", "w") as copy:
                    copyfileobj(file, copy)
                manifest.files.append(name)
            else:
                manifest.missing_files.append(name)
        archive.writestr("manifest.json", msgspec.json.encode(manifest))
    return manifest


def _write_table(archive: ZipFile, model: Any, manifest: Manifest) -> Iterator[str]:
    """Writes the model's rows, and yields the name of each stored file that they refer to."""
    label, fields = model._meta.label_lower, model._meta.concrete_fields
    manifest.columns[label] = [field.name for field in fields]
    file_columns = [
        index for index, field in enumerate(fields) if isinstance(field, models.FileField)
    ]
    rows = model._base_manager.order_by("pk").values_list(*manifest.columns[label])
    with archive.open(f"tables/{label}.jsonl", "w", force_zip64=True) as table:
        for row in rows.iterator(BATCH_SIZE):
            try:
                line = msgspec.json.encode(row)
            except UnicodeEncodeError:
                line = msgspec.json.encode(_storable_row(label, row, manifest))
            table.write(line + b"\n")
            manifest.rows += 1
            yield from (row[index] for index in file_columns if row[index])


def restore_backup(archive: ZipFile) -> Manifest:
    manifest = _checked_manifest(archive)
    if is_in_use():
        raise CommandError("This database is in use. Restore into an empty one.")
    MigrationExecutor(connection).migrate(manifest.migrations)
    for name in manifest.files:
        default_storage.delete(name)  # Left by a restore that was cut short.
        with archive.open(f"files/{name}") as file:
            default_storage.save(name, File(file))
    all_models = _models_at(manifest.migrations)
    table_names = [model._meta.db_table for model in all_models]
    with transaction.atomic(), connection.cursor() as cursor:
        # Migrations add rows of their own, which the backup holds too.
        for statement in connection.ops.sql_flush(no_style(), table_names):
            cursor.execute(statement)
        for model in all_models:
            if model._meta.label_lower in manifest.columns:
                _restore_table(archive, model, manifest)
        for statement in connection.ops.sequence_reset_sql(no_style(), all_models):
            cursor.execute(statement)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    reserve_ids(apps.get_models(include_auto_created=True), manifest.last_ids)
    return manifest


def _checked_manifest(archive: ZipFile) -> Manifest:
    if damaged := archive.testzip():
        raise CommandError(f"The backup is damaged at {damaged}.")
    try:
        manifest = msgspec.json.decode(archive.read("manifest.json"), type=Manifest)
    except (KeyError, msgspec.DecodeError) as error:
        raise CommandError("This is not a backup of FuelEU.") from error
    known_migrations = MigrationExecutor(connection).loader.graph.nodes
    if manifest.format > FORMAT or not set(manifest.migrations) <= set(known_migrations):
        raise CommandError("The backup is from a later release. Upgrade first.")
    return manifest


def is_in_use() -> bool:
    """Whether the database has an account, a company or an audit trail."""
    with connection.cursor() as cursor:
        for table in set(TABLES_THAT_SHOW_USE) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _restore_table(archive: ZipFile, model: Any, manifest: Manifest) -> None:
    label = model._meta.label_lower
    columns = manifest.columns[label]
    fields = [model._meta.get_field(name) for name in columns]
    with archive.open(f"tables/{label}.jsonl") as table:
        while lines := list(islice(table, BATCH_SIZE)):
            rows = [
                [
                    _database_value(field, value)
                    for field, value in zip(fields, _read_row(label, line, manifest), strict=True)
                ]
                for line in lines
            ]
            insert_rows(model, columns, rows)


def _read_row(label: str, line: bytes, manifest: Manifest) -> list[Any]:
    row = msgspec.json.decode(line)
    if connection.vendor == "postgresql" and JSON_NUL in line:
        return _storable_row(label, row, manifest)
    return row


def _storable_row(label: str, row: Sequence[Any], manifest: Manifest) -> list[Any]:
    """Earlier releases let SQLite store NUL, and halves of surrogate pairs within JSON."""
    values = [storable(value) for value in row]
    for column, old, new in zip(manifest.columns[label], row, values, strict=True):
        if new != old:
            text = next(text for text in texts_in(old) if storable(text) != text)
            manifest.altered.append(f'{label} {row[0]}, {column}: "{spelt_out(text[:200])}"')
    return values


def _database_value(field: Any, json_value: Any) -> Any:
    if json_value is None:
        return None
    return field.get_db_prep_save(field.to_python(json_value), connection)
