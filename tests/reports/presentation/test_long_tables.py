"""A page shows part of a long table, and leads to the rest. A download has all of it."""

import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fueleu.web import paging
from reports.filings.layout import document_html
from reports.workflow import review
from tests.support import records
from tests.support.filings import document_of, sheets_of
from tests.support.records import ROOT, year_of

DAYS = ["2025-03-01", "2025-03-03", "2025-03-05"]


@pytest.fixture
def year(ship, monkeypatch):
    monkeypatch.setattr(paging, "ROWS_AT_ONCE", 2)
    ports = ["NLRTM", "ESBCN", "ITGOA", "FRLEH"]
    for number, (start, end) in enumerate(zip(DAYS, [*DAYS[1:], "2025-03-07"], strict=True)):
        proof = {"feedstock": "annex-ix-b", "proof": records.scan()}
        note = records.note(ship, f"NOTE-{number}", delivered="02-01", **proof)
        records.voyage(ship, start, end, ports[number : number + 2], 10, note=note)
    records.idle_but_for(ship, DAYS[0], "2025-03-07")
    return year_of(ship)


def table_pages(browser, address, key):
    """The text of the table's first page, and of the second, to which it must link."""
    first = browser.get(address).text
    if f'id="{key}"' not in first:  # A folded table is only a link, until it is opened.
        first = browser.get(address + re.search(rf'href="(\?{key}=1)#', first)[1]).text
    link = unescape(re.search(rf'href="(\?[^"]*{key}=2)#{key}"', first)[1])
    second = browser.get(address.partition("?")[0] + link).text
    return [page.partition(f'id="{key}"')[2].partition('"paged"')[0] for page in (first, second)]


@pytest.mark.parametrize(
    ("page", "key", "rows"),
    [
        ("", "each-leg", ["Rotterdam", "Barcelona", "Le Havre"]),
        ("", "stock", ["NOTE-0", "NOTE-1", "NOTE-2"]),
        ("ets/", "ets-legs", DAYS),
        ("filings/fueleu-report/", "table-da-voyages", ["Rotterdam", "Barcelona", "Le Havre"]),
        ("filings/fueleu-report/?line=E(d)", "legs", ["Rotterdam", "Barcelona", "Le Havre"]),
    ],
)
def test_every_row_is_on_one_of_the_pages(web, year, page, key, rows):
    first, second = table_pages(web, year.get_absolute_url() + page, key)
    assert [row in first for row in rows] == [True, True, False]
    assert (rows[0] in second, rows[2] in second) == (False, True)


@pytest.mark.parametrize("number", ["0", "99", "x", "-1", ""])
def test_a_page_that_does_not_exist_gives_one_that_does(web, year, number):
    assert "NOTE-" in web.get(year.get_absolute_url(), {"stock": number}).text


def test_downloads_are_whole(web, ship, year):
    assert "Le Havre" in document_html(document_of(ship))
    workbook = web.get(f"{year.get_absolute_url()}filings/fueleu-report/?export=xlsx").getvalue()
    assert len(sheets_of(workbook)["D(a) Voyages"]) >= 1 + len(DAYS)


def test_a_verdict_returns_to_its_page_of_the_papers(year, verifier, client):
    client.force_login(verifier)
    submission = review.submit(year, by=ROOT)
    address = f"/admin/reports/submission/{submission.pk}/change/"
    first, second = table_pages(client, address, "evidence")
    assert (first.count('name="record"'), second.count('name="record"')) == (2, 1)
    paper = re.search(r'name="record" value="([^"]+)"', second)[1]
    done = client.post(f"{address}?evidence=2", {"do": "accept", "record": paper})
    assert done.url == f"{address}?evidence=2"
    assert "still to accept or reject: 2." in client.get(address).text


def test_the_choice_of_a_call_takes_no_query_for_each(web, ship):
    def queries_after(month):
        records.voyage(ship, f"{month}-01", f"{month}-05")
        records.voyage(ship, f"{month}-10", f"{month}-15", ("ESBCN", "NLRTM"))
        with CaptureQueriesContext(connection) as queries:
            assert "Barcelona" in web.get(f"/ships/{ship.pk}/certificates/add/").text
        return len(queries)

    assert queries_after("03") == queries_after("04")


def test_a_choice_stays_text(web, ship):
    records.note(ship, '"><script>&')
    page = web.get(f"/ships/{ship.pk}/log/add/").text
    assert ">&quot;&gt;&lt;script&gt;&amp;</option>" in page
