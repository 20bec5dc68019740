import shutil

import pytest
from django.core.cache import cache, caches
from django.core.management.commands import flush
from django.db import connection
from django.utils import timezone
from rest_framework.test import APIClient

from fueleu.accounts.models import Company, Role, User, Verifier
from fueleu.accounts.trail_guard import unguard_trail
from fueleu.web.pdf import PangoMissing, load_weasyprint
from tests.support import records
from tests.support.figures import at
from tests.support.needs import missing, reference_folder
from tests.support.product import Product
from tests.support.shared_folders import made_once


@pytest.fixture(scope="session")
def migrated_data(tmp_path_factory):
    """Migrating takes seconds, so tests start from a copy of this data folder."""
    folder = made_once(tmp_path_factory, "migrated", lambda new: Product(new).run("migrate"))
    return folder / "data"


@pytest.fixture(scope="session")
def django_db_keepdb(request, django_db_modify_db_settings, django_db_use_migrations):
    """On SQLite, pytest-django is handed a database that is migrated already."""
    if connection.vendor != "sqlite" or not django_db_use_migrations:
        return request.config.getvalue("reuse_db")
    migrated = request.getfixturevalue("migrated_data") / "db.sqlite3"
    shutil.copy(migrated, connection.settings_dict["TEST"]["NAME"])
    return True


@pytest.fixture(autouse=True)
def _empty_cache():
    cache.clear()
    caches["workings"].clear()


@pytest.fixture(scope="session", autouse=True)
def _flushable_trail():
    """Lets Django empty the tables after a test. The `post_migrate` of that restores the guard."""
    handle = flush.Command.handle

    def handle_unguarded(command, **options):
        unguard_trail(connection)
        return handle(command, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", handle_unguarded)
        yield


@pytest.fixture
def set_clock(monkeypatch):
    """Stops Django's clock at a time. Sign in afterwards, because sessions expire by it."""

    def set_to(time):
        monkeypatch.setattr(timezone, "now", lambda: at(time))

    return set_to


@pytest.fixture
def verifier(db):
    body = Verifier.objects.create(name="Test Verification")
    return User.objects.create_user("verifier@test.example", verifier=body)


@pytest.fixture
def company(verifier):
    return Company.objects.create(name="Test Shipping", verifier=verifier.verifier)


@pytest.fixture
def manager(company):
    return records.member(company, Role.MANAGER)


@pytest.fixture
def administrator(db):
    return User.objects.create_superuser("admin@test.example")


@pytest.fixture
def ship(company, manager):
    return records.ship(company)


@pytest.fixture
def rival(db):
    """The manager of another company."""
    return records.member(Company.objects.create(name="Rival Shipping"), Role.MANAGER)


@pytest.fixture
def browser_of():
    def signed_in(user):
        client = APIClient()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def web(client, manager):
    client.force_login(manager)
    return client


@pytest.fixture
def api(browser_of, manager):
    return browser_of(manager)


@pytest.fixture(scope="session")
def reference_data():
    return reference_folder()


@pytest.fixture(scope="session")
def pango():
    try:
        load_weasyprint()
    except PangoMissing:
        missing("Pango")


@pytest.fixture
def mails(mailoutbox):
    """Runs a step, and returns to whom it sent mail."""

    def sent_by(step):
        records.send_mail()
        mailoutbox.clear()
        step()
        records.send_mail()
        return [address for mail in mailoutbox for address in mail.to]

    return sent_by
