"""Text that an earlier release let SQLite store must not keep a backup from PostgreSQL."""

import psycopg

from tests.support.product import Product

STORE = r"""
from fueleu.accounts.models import Company
company = Company.objects.create(name="A\x00B")
company.imports.create(errors=["half \ud800"], counts={"note \x00": 1}, warnings=["\\u0000"])
"""


def test_it_is_replaced_and_each_replacement_is_named(migrated, product, database, tmp_path):
    product.run("shell", "-v0", "-c", STORE)
    said = product.run("backup", "old.zip").stderr
    assert 'bunkering.import 1, errors: "half <U+D800>"' in said

    said = Product(tmp_path / "new", DATABASE_URL=database).run("restore", tmp_path / "old.zip")
    assert 'accounts.company 1, name: "A<U+0000>B"' in said.stderr
    assert 'bunkering.import 1, counts: "note <U+0000>"' in said.stderr
    with psycopg.connect(database) as restored:
        assert restored.execute("SELECT name FROM accounts_company").fetchall() == [("A\ufffdB",)]
        rows = restored.execute("SELECT errors, counts, warnings FROM bunkering_import").fetchall()
    assert rows == [(["half \ufffd"], {"note \ufffd": 1}, ["\\u0000"])]
