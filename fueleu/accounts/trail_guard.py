"""The triggers with which the database itself refuses to change the audit trail."""

from typing import Any

from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.recorder import MigrationRecorder

MIGRATION = "accounts", "0004_append_only_trail"
TABLE = "accounts_trailentry"
REFUSAL = "The audit trail cannot be changed."
SQLITE_TRIGGERS = {
    "trail_refuses_update": f"UPDATE ON {TABLE}",
    "trail_refuses_delete": f"DELETE ON {TABLE}",
    # INSERT OR REPLACE deletes a row without firing the trigger above.
    "trail_refuses_replace": f"INSERT ON {TABLE} WHEN NEW.id IN (SELECT id FROM {TABLE})",
}
GUARD = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS {name} BEFORE {event} "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for name, event in SQLITE_TRIGGERS.items()
    ],
    "postgresql": [
        # A restore truncates every table of an empty installation.
        f"""CREATE OR REPLACE FUNCTION trail_refuses() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF EXISTS (SELECT 1 FROM {TABLE}) THEN
                RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}';
            END IF;
            RETURN NULL;
        END $$""",
        f"DROP TRIGGER IF EXISTS trail_refuses ON {TABLE}",
        f"CREATE TRIGGER trail_refuses BEFORE UPDATE OR DELETE OR TRUNCATE ON {TABLE} "
        "FOR EACH STATEMENT EXECUTE FUNCTION trail_refuses()",
    ],
}
UNGUARD = {
    "sqlite": [f"DROP TRIGGER IF EXISTS {name}" for name in SQLITE_TRIGGERS],
    "postgresql": ["DROP FUNCTION IF EXISTS trail_refuses() CASCADE"],
}


def guard_trail(connection: BaseDatabaseWrapper) -> None:
    _execute(GUARD, connection)


def unguard_trail(connection: BaseDatabaseWrapper) -> None:
    """For a migration that must rewrite entries. The guard returns when migrating ends."""
    _execute(UNGUARD, connection)


def guard_after_migrating(using: str, **signal: Any) -> None:
    """Receives `post_migrate`. SQLite drops a table's triggers when a migration rebuilds it."""
    if MIGRATION in MigrationRecorder(connections[using]).applied_migrations():
        guard_trail(connections[using])


def _execute(statements: dict[str, list[str]], connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for statement in statements[connection.vendor]:
            cursor.execute(statement)
