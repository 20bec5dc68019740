"""The database refuses to change the audit trail, whatever the application does."""

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, models, transaction

from fueleu.accounts.models import Company, TrailEntry, User
from fueleu.web.writing import delete_record, save_record

CHANGES = ["UPDATE accounts_trailentry SET action = 'x'", "DELETE FROM accounts_trailentry"]
OF_ONE_DATABASE = {
    "sqlite": "INSERT OR REPLACE INTO accounts_trailentry SELECT * FROM accounts_trailentry",
    "postgresql": "TRUNCATE accounts_trailentry",
}


def assert_every_change_is_refused():
    entries = list(TrailEntry.objects.values())
    assert entries
    for statement in (*CHANGES, OF_ONE_DATABASE[connection.vendor]):
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            connection.cursor().execute(statement)
    assert list(TrailEntry.objects.values()) == entries


def test_plain_sql_cannot_change_it(ship):
    assert_every_change_is_refused()


def test_it_outlives_a_deleted_company_and_user(db):
    founder = User.objects.create_user("founder@test.example")
    delete_record(save_record(Company(name="Gone"), by=founder), by=founder)
    founder.delete()
    entries = TrailEntry.objects.filter(kind="accounts.company", by="founder@test.example")
    assert [entry.action for entry in entries] == ["deleted", "added"]


@pytest.mark.django_db(transaction=True)
def test_it_is_still_guarded_after_a_migration_has_rebuilt_its_table(ship):
    action, wider = TrailEntry._meta.get_field("action"), models.CharField(max_length=31)
    wider.set_attributes_from_name("action")
    wider.model = TrailEntry
    with connection.schema_editor() as editor:
        editor.alter_field(TrailEntry, action, wider)
        editor.alter_field(TrailEntry, wider, action)
    call_command("migrate", verbosity=0)
    assert_every_change_is_refused()
