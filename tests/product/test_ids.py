"""The audit trail outlives a company, so its id must never go to another."""

import json
import shutil
from zipfile import ZipFile

import pytest

from tests.support.product import Product

ADD = """
from fueleu.accounts.models import Company, command_line_user
from fueleu.web.writing import save_record
company = save_record(Company(name="{name}"), by=command_line_user())
print(company.pk)
"""


@pytest.fixture(scope="module")
def backups(tmp_path_factory, migrated_data):
    """Of an installation whose only company is deleted: as it is written, and as it once was."""
    old = Product(tmp_path_factory.mktemp("old"))
    shutil.copytree(migrated_data, old.folder / "data")
    old.run("shell", "-v0", "-c", ADD.format(name="Gone") + "company.delete()")
    old.run("backup", "new.zip")
    with ZipFile(old.folder / "new.zip") as new, ZipFile(old.folder / "old.zip", "w") as earlier:
        manifest = json.loads(new.read("manifest.json"))
        assert manifest.pop("last_ids")["accounts.company"] == 1
        earlier.writestr("manifest.json", json.dumps(manifest))
        for name in set(new.namelist()) - {"manifest.json"}:
            earlier.writestr(name, new.read(name))
    return old.folder


@pytest.mark.parametrize(("target", "backup"), [("SQLite", "old.zip"), ("PostgreSQL", "new.zip")])
def test_a_restore_gives_out_no_id_twice(tmp_path, request, backups, target, backup):
    url = request.getfixturevalue("database") if target == "PostgreSQL" else ""
    new = Product(tmp_path, DATABASE_URL=url)
    new.run("restore", backups / backup)
    assert new.run("shell", "-v0", "-c", ADD.format(name="Next")).stdout == "2\n"
