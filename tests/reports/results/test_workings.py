"""What pages keep of a year's log is used again, and never once its basis has changed."""

from decimal import Decimal

import pytest
from django.conf import settings
from django.core.cache import caches
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from fueleu.web.writing import delete_record
from reports import workings
from reports.models import Revision
from reports.workflow import review
from reports.workings import kept_for_submission, kept_for_year
from ships.models import Charter
from tests.support import records
from tests.support.figures import at
from tests.support.filings import document_of, values_of
from tests.support.records import ROOT, year_of

PAGES = (
    "voyages/",
    "rule-sets/",
    "charters/",
    "gaps/",
    "filings/fueleu-report/",
    "filings/mrv-report/",
    "filings/dcs-summary/",
    "what-if/?shore_kwh=1000",
)


@pytest.fixture
def year(ship):
    records.voyage(ship, "03-01", "03-05", tonnes=100, nm=1000, fuel="hfo")
    return year_of(ship)


def kept(ship_year, value, given=None):
    return kept_for_year(ship_year, "test", str, lambda: value, given=given)


def opened(web, address):
    """Its text below the menu, and whether it read the log."""
    with CaptureQueriesContext(connection) as queries:
        text = web.get(address).text.partition("<main")[2]
    lines = [line for line in text.splitlines() if "csrfmiddlewaretoken" not in line]
    return lines, any("bunkering_fuelline" in query["sql"] for query in queries)


def test_a_page_reads_the_log_once_and_again_after_a_change(web, ship, year):
    addresses = [year.get_absolute_url() + page for page in PAGES]
    addresses.append(f"/companies/{ship.company_id}/filings/2025/mrv-company-report/")
    first = {address: opened(web, address)[0] for address in addresses}
    for address in addresses:
        assert opened(web, address) == (first[address], False), address

    records.voyage(ship, "04-01", "04-05", ("ESBCN", "NLRTM"), 70, nm=1000, fuel="hfo")
    year_of(ship)
    changed = {address: opened(web, address)[0] for address in addresses}
    for address in addresses:
        caches["workings"].clear()
        assert changed[address] != first[address], address
        assert opened(web, address) == (changed[address], True), address


def test_nothing_is_used_or_kept_while_the_results_are_stale(ship, year):
    kept(year, "old")
    records.save(Charter(ship=ship, charterer="Invented", start=at("03-01"), end=at("04-01")))
    assert [kept(year, "new"), kept(year, "newer")] == ["new", "newer"]


def test_a_count_of_changes_that_recurs_does_not_bring_back_its_workings(ship, year):
    """As after a restore. The year's row is the same, as it is when a change does not reach it."""

    def after_a_change(value):
        records.note(ship, value, delivered="2025-06-01")
        year_of(ship)
        return Revision.objects.get(ship=ship).changed, kept(year, value)

    with transaction.atomic():
        count, _ = after_a_change("lost")
        transaction.set_rollback(True)
    assert after_a_change("real") == (count, "real")


def test_it_follows_what_it_is_given_and_the_code(year, monkeypatch):
    assert [kept(year, "a", Decimal(80)), kept(year, "b", Decimal(80))] == ["a", "a"]
    assert kept(year, "c", Decimal(90)) == "c"
    monkeypatch.setattr(workings, "_code_digest", lambda: "the next release")
    assert kept(year, "d", Decimal(90)) == "d"


def test_a_filing_follows_its_verifier_whose_change_recomputes_nothing(ship, year, verifier):
    document_of(ship)
    verifier.verifier.name = "Renamed Verification"
    verifier.verifier.save()
    assert values_of(document_of(ship), "B(a)") == ["Renamed Verification"]


def test_a_submission_is_known_by_its_contents_and_not_by_its_id(ship):
    def submitted(tonnes):
        with transaction.atomic():
            records.whole_year(ship, tonnes=tonnes)
            submission = review.submit(year_of(ship), by=ROOT)
            transaction.set_rollback(True)
        submission.pk = 1
        return [kept_for_submission(submission, "test", int, lambda n=n: n) for n in (tonnes, 0)]

    assert [submitted(100), submitted(200)] == [[100, 100], [200, 200]]


def test_a_full_disk_costs_only_time(year, monkeypatch):
    def refuse(*arguments):
        raise OSError("No space left on device")

    monkeypatch.setattr(caches["workings"], "set", refuse)
    assert [kept(year, "a"), kept(year, "b")] == ["a", "b"]


def test_a_deleted_ship_leaves_no_working(ship, year):
    kept(year, "private")
    assert list((settings.DATA_DIR / "workings").iterdir())
    delete_record(ship, by=ROOT)
    assert not list((settings.DATA_DIR / "workings").iterdir())
