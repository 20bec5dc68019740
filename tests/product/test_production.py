"""The deployment page, followed: PostgreSQL, Redis, gunicorn, two workers and beat."""

import json
import re
import shutil
from contextlib import ExitStack
from decimal import Decimal
from zipfile import ZipFile

import pytest

from tests.support import services
from tests.support.files import FILES, IMO
from tests.support.product import Api, Product, eventually, is_healthy

NEW_TOKEN = (
    "from fueleu.accounts import models, tokens;"
    "user = models.User.objects.create_superuser('admin@test.example');"
    "print(tokens.issue(models.ApiToken(user=user, may_write=True)))"
)


def import_files(product):
    for name, text in FILES.items():
        (product.folder / name).write_text(text, "utf-8")
    product.run("import", "--company", "Test Shipping", *FILES)


def test_work_goes_on_after_redis_has_been_down(tmp_path, database):
    port = services.free_port()
    with services.Redis() as redis, ExitStack() as running:
        product = Product(tmp_path, DATABASE_URL=database, REDIS_URL=redis.url)
        import_files(product)
        token = product.run("shell", "--no-imports", "-c", NEW_TOKEN).stdout.strip()
        for process in (
            product.started("gunicorn", "fueleu.wsgi", "--bind", f"127.0.0.1:{port}"),
            product.started("celery", "-A", "fueleu.celery", "beat"),
            product.worker(),
            product.worker(),
        ):
            running.enter_context(process)
        api = Api(f"http://127.0.0.1:{port}", token)
        eventually(lambda: is_healthy(api.address))
        [before] = eventually(lambda: api("ship-years/")["results"])

        redis.stop()
        entry = api("log-entries/?end__lt=2025-03-03")["results"][0]
        more = [*entry["fuel_lines"], {"fuel": "hfo", "mass_t": 10}]
        api(f"log-entries/{entry['id']}/", "PATCH", {"fuel_lines": more})
        assert api(f"ship-years/{before['id']}/")["is_stale"]

        redis.start()
        eventually(lambda: not api(f"ship-years/{before['id']}/")["is_stale"])
        after = api(f"ship-years/{before['id']}/")
        assert Decimal(after["energy_mj"]) - Decimal(before["energy_mj"]) == 405_000


def contents(path):
    """Every row and file. PostgreSQL orders a JSON object's keys in its own way."""
    with ZipFile(path) as archive:
        found = {name: archive.read(name) for name in archive.namelist()}
    tables = (name for name in found if name.startswith("tables/"))
    return found | {
        name: sorted(
            json.dumps(json.loads(line), sort_keys=True) for line in found[name].splitlines()
        )
        for name in tables
    }


@pytest.mark.parametrize("target", ["SQLite", "PostgreSQL"])
def test_a_backup_moves_a_whole_installation(tmp_path, request, target, demo_backup):
    url = request.getfixturevalue("database") if target == "PostgreSQL" else ""
    new = Product(tmp_path, DATABASE_URL=url)
    assert re.search(r"Restored [\d,]+ rows and [1-9]", new.run("restore", demo_backup).stdout)
    new.run("backup", "again.zip")
    assert contents(tmp_path / "again.zip") == contents(demo_backup)
    assert "in use" in new.run("restore", demo_backup, status=1).stderr
    import_files(new)  # New rows must not collide with the restored ids.
    assert json.loads(new.run("report", IMO, 2025).stdout)["fueleu"]


@pytest.fixture(scope="module")
def demo_backup(tmp_path_factory, unsettled_data):
    old = Product(tmp_path_factory.mktemp("old"))
    shutil.copytree(unsettled_data, old.folder / "data")
    old.run("backup", "backup.zip")
    return old.folder / "backup.zip"


def test_a_damaged_backup_restores_nothing(tmp_path):
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04 and no more")
    assert "not a whole backup" in Product(tmp_path).run("restore", "cut.zip", status=1).stderr
