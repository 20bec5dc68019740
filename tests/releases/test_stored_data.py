"""Data stored with a release opens, whole, in every later one.

Opening an installation takes seconds, so one test checks its rows, files and figures together.
"""

import json
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing, nullcontext
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import call_command

from tests.releases import record
from tests.support import services
from tests.support.product import CHECKOUT, Product

# A finding's key is a digest of its message where it names no record.
WORDING = ("message", "key")
# An upgrade marks every ship's results stale by counting this column up.
COUNTERS = {"reports_revision": "changed", "reports.revision": "changed"}
MOST_LISTED = 30


def unpack(release, folder):
    with tarfile.open(release / "data.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())


def open_installation(folder, *backup, database_url=""):
    """Migrates or restores `data` in the folder, and records it beside that."""
    product = Product(folder, DATABASE_URL=database_url, PYTHONPATH=str(CHECKOUT))
    command = [sys.executable, record.__file__, "installation", folder, *backup]
    done = subprocess.run(command, env=product.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def database_rows(path):
    """Rows by table and primary key."""
    tables = {}
    with closing(sqlite3.connect(path)) as database:
        database.row_factory = sqlite3.Row
        names = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'"
        for [table] in database.execute(names).fetchall():
            columns = database.execute(f'PRAGMA table_info("{table}")')
            [key] = [column["name"] for column in columns if column["pk"]]
            rows = database.execute(f'SELECT * FROM "{table}"')
            tables[table] = {row[key]: dict(row) for row in rows}
    return tables


def backup_rows(path):
    """Rows by model and primary key, which is `id` or else the first column."""
    tables = {}
    with ZipFile(path) as archive:
        for model, columns in json.loads(archive.read("manifest.json"))["columns"].items():
            key = "id" if "id" in columns else columns[0]
            lines = archive.read(f"tables/{model}.jsonl").splitlines()
            rows = [dict(zip(columns, json.loads(line), strict=True)) for line in lines]
            tables[model] = {row[key]: row for row in rows}
            assert len(tables[model]) == len(rows), f"{key} is not the key of {model}."
    return tables


def stored_files(data):
    files = filter(Path.is_file, (data / "files").rglob("*"))
    return {file.relative_to(data).as_posix(): file.read_bytes() for file in files}


def backup_files(path):
    with ZipFile(path) as archive:
        return {n: archive.read(n) for n in archive.namelist() if n.startswith("files/")}


def losses(before, now, where):
    """What `before` holds and `now` does not. An object may gain keys."""
    if isinstance(before, dict) and isinstance(now, dict):
        for key, value in before.items():
            if key in now:
                yield from losses(value, now[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(before, list) and isinstance(now, list):
        if len(before) != len(now):
            yield f"{where} had {len(before)} items and has {len(now)}"
        else:
            yield from losses(dict(enumerate(before)), dict(enumerate(now)), where)
    elif before != now:
        yield f"{where} was {before!r:.80} and is {now!r:.80}"


def lost_rows(before, now):
    for table, column in COUNTERS.items():
        for row in before.get(table, {}).values():
            row.pop(column, None)
    return losses(before, now, "rows")


def lost_findings(before, now, where):
    """Findings may be reworded, reordered and added to."""

    def unworded(finding):
        return {key: None if key in WORDING else value for key, value in finding.items()}

    unmatched = [unworded(finding) for finding in now]
    for finding in map(unworded, before):
        matches = [one for one in unmatched if not any(losses(finding, one, where))]
        if matches:
            unmatched.remove(matches[0])
        else:
            yield f"{where}: the finding {finding['code']} is gone or changed"


def lost_figures(release, folder):
    before = json.loads((release / "figures.json").read_text())["reports"]
    now = json.loads((folder / "figures.json").read_text())["reports"]
    assert any(report["fueleu"] for report in before.values())
    for line, report in before.items():
        findings = now.get(line, {}).get("findings", [])
        yield from lost_findings(report.pop("findings"), findings, f"report/{line}")
    yield from losses(before, now, "report")


def assert_none(lost):
    assert not lost, "\n".join([f"Differences: {len(lost)}.", *lost[:MOST_LISTED]])


def test_the_data_folder_opens_whole_and_gives_its_figures(release, tmp_path):
    data = tmp_path / "data"
    unpack(release, data)
    rows, files = database_rows(data / "db.sqlite3"), stored_files(data)
    open_installation(tmp_path)
    assert_none(
        [
            *lost_rows(rows, database_rows(tmp_path / "migrated.sqlite3")),
            *losses(files, stored_files(data), "data"),
            *lost_figures(release, tmp_path),
        ]
    )


@pytest.mark.parametrize("target", ["SQLite", "PostgreSQL"])
def test_the_backup_restores_whole_and_gives_its_figures(release, tmp_path, target):
    backup = release / "backup.zip"
    on_server = target == "PostgreSQL"
    with services.new_database(services.postgres_url()) if on_server else nullcontext("") as url:
        open_installation(tmp_path, backup, database_url=url)
    assert_none(
        [
            *lost_rows(backup_rows(backup), backup_rows(tmp_path / "backup.zip")),
            *losses(backup_files(backup), stored_files(tmp_path / "data"), "data"),
            *lost_figures(release, tmp_path),
        ]
    )


def test_every_statement_verifies(release, tmp_path):
    unpack(release, tmp_path)
    statements = sorted(tmp_path.glob("files/reports.statement/*/*.pdf"))
    assert len(statements) == len(database_rows(tmp_path / "db.sqlite3")["reports_statement"]) > 0
    for statement in statements:
        print(statement.relative_to(tmp_path))  # Names the one that fails.
        call_command("verify_statement", statement)
