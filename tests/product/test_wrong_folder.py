"""A command that needs an installation refuses where there is none, and makes nothing."""

import psycopg
import pytest

from tests.support.product import Product


@pytest.mark.parametrize("line", ["backup new.zip", "dumpdata", "createsuperuser"])
@pytest.mark.parametrize("folder_exists", [False, True])
def test_a_folder_without_an_installation_is_left_as_it_is(product, line, folder_exists):
    data = product.folder / "data"
    if folder_exists:
        data.mkdir()
    done = product.run(*line.split(), status=1)
    assert f"There is no installation in {data}." in done.stderr
    assert list(product.folder.rglob("*")) == [data] * folder_exists


def test_help_needs_no_installation(product):
    assert "usage: fueleu backup" in product.run("backup", "--help").stdout


def test_the_backup_of_an_installation_that_nobody_uses_has_a_warning(migrated):
    assert "no account and no company" in migrated.run("backup", "new.zip").stderr


def test_on_postgresql_a_backup_needs_the_right_folder_and_the_right_database(tmp_path, database):
    product = Product(tmp_path, DATABASE_URL=database)
    assert "no installation" in product.run("backup", "new.zip", status=1).stderr
    assert not list(tmp_path.iterdir())

    (tmp_path / "data" / "files").mkdir(parents=True)
    assert "no installation in the database" in product.run("backup", "new.zip", status=1).stderr
    assert not (tmp_path / "new.zip").exists()
    with psycopg.connect(database) as connection:
        tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        assert tables.fetchall() == []
