"""Makes a release's fixture from a data folder on SQLite, by running that release's own code."""

import argparse
import os
import shutil
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
OWN_SETTINGS = ("FUELEU_", "DATABASE_URL", "REDIS_URL", "CACHE_URL", "EMAIL_URL")


def export_code(revision, target):
    archive = subprocess.run(["git", "archive", revision], cwd=CHECKOUT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"Git cannot export {revision}.")
    target.mkdir()
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=target, check=True)


def copy_data(source, target):
    """The database and the files. The secret key and the queue stay behind."""
    shutil.copytree(source / "files", target / "files")
    with (
        closing(sqlite3.connect(source / "db.sqlite3")) as original,
        closing(sqlite3.connect(target / "db.sqlite3")) as copy,
    ):
        original.backup(copy)
        copy.execute("VACUUM")  # Deleted rows would otherwise stay in the file.


def write_archive(data, target, local_paths):
    def ownerless(member):
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        return member

    for file in filter(Path.is_file, data.rglob("*")):
        for path in local_paths:
            if os.fsencode(f"{path}/") in file.read_bytes():
                sys.exit(f"{file.relative_to(data)} holds the local path {path}. Remove it first.")
    with tarfile.open(target, "w:xz") as archive:
        for name in ("db.sqlite3", "files"):
            archive.add(data / name, name, filter=ownerless)


def make_fixture(revision, source, target):
    with TemporaryDirectory() as scratch:
        code, data, fixture = (Path(scratch, name) for name in ("code", "data", "fixture"))
        fixture.mkdir()
        export_code(revision, code)
        copy_data(source, data)
        write_archive(data, fixture / "data.tar.xz", [source, CHECKOUT, Path.home()])
        environment = {k: v for k, v in os.environ.items() if not k.startswith(OWN_SETTINGS)}
        environment |= {"PYTHONPATH": str(code), "FUELEU_DATA_DIR": str(data)}
        for subject in ("offered", "installation"):
            command = [sys.executable, HERE / "record.py", subject, fixture]
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        shutil.copytree(fixture, target, ignore=shutil.ignore_patterns("migrated.sqlite3"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision", help="The release's tag or commit. It names the fixture.")
    parser.add_argument("data", type=Path, help="A data folder that the release has used.")
    parser.add_argument("--into", type=Path, default=HERE, help="By default, tests/releases.")
    options = parser.parse_args()
    target = options.into / options.revision
    if target.exists():
        sys.exit(f"{target} exists already, and a release's fixture never changes.")
    if not (options.data / "db.sqlite3").is_file():
        sys.exit(f"{options.data} holds no db.sqlite3.")
    if not any(options.data.glob("files/reports.statement/*/*.pdf")):
        sys.exit(f"{options.data} holds no statement. Issue some first.")
    make_fixture(options.revision, options.data.resolve(), target)
    print(f"Made {target}.")


if __name__ == "__main__":
    main()
