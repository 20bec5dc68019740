"""A ship's years are settled in order."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from reports.models import ComplianceDocument
from reports.workflow import pools
from ships.models import LogEntry
from tests.reports.workflow.test_ledger import (
    banked,
    call_without_a_log,
    confirm,
    document_for,
    pool_of,
)
from tests.support import records
from tests.support.figures import at
from tests.support.records import ROOT, verified, with_balance, year_of

CANNOT_POOL = (
    "Test Ship has no Document of Compliance for 2025 (Article 21(5)). Test Shipping must report "
    "and settle 2025, and record its document first."
)


@pytest.fixture(autouse=True)
def _in_june_2028(set_clock):
    set_clock("2028-06-15 12:00")


@pytest.fixture
def refusals(api):
    """What the page and the API answer to a document."""

    def record(ship_year, issued_on):
        paper = {"reference": "D", "issued_by": "V", "issued_on": issued_on}
        address = f"{ship_year.get_absolute_url()}settle/"
        page = api.post(address, paper | {"do": "document"}, format="multipart")
        answer = api.post("/api/v1/documents/", paper | {"ship_year": ship_year.pk})
        assert answer.status_code == 400
        return page.text, answer.text

    return record


def unpaid(ship):
    with_balance(ship, -100)


def unlogged(ship):
    call_without_a_log(ship, "2025-06-01")


def in_port_before_2026(ship):
    """After an earlier call, the stop that 2026 starts from needs its arrival."""
    for stop in ship.stops.filter(departure=at("2026-01-01"), arrival=None):
        stop.arrival = at("2025-12-31")
        records.save(stop)
    return year_of(ship, 2026)


def test_no_document_is_dated_in_the_future(api, ship, verifier, refusals):
    year = verified(with_balance(ship, 100), verifier)
    for text in refusals(year, "2028-06-16"):
        assert "is in the future. Record the document once it has been issued." in text
    paper = {"ship_year": year.pk, "reference": "D", "issued_by": "V", "issued_on": "2028-06-15"}
    assert api.post("/api/v1/documents/", paper).status_code == 201


@pytest.mark.parametrize("earlier_year", [unpaid, unlogged])
def test_no_document_while_an_earlier_year_is_unsettled(ship, verifier, refusals, earlier_year):
    earlier_year(ship)
    with_balance(ship, 100, 2026)
    for text in refusals(verified(in_port_before_2026(ship), verifier), "2027-06-01"):
        assert (
            "Test Ship 2025 has no Document of Compliance (Article 22(1) and (2)). Test Shipping "
            "must report and settle 2025, and record its document first."
        ) in text


def test_a_log_without_stops_is_unsettled(ship, verifier):
    records.save(LogEntry(ship=ship, start=at("03-01"), end=at("03-05")), [])
    later = verified(with_balance(ship, 100, 2027), verifier)
    with pytest.raises(ValidationError, match="2025 has no Document"):
        document_for(later)


def test_documents_are_recorded_in_order(ship, verifier):
    for year in [with_balance(ship, 100, year) for year in (2025, 2026, 2027)]:
        document_for(verified(year, verifier))
    assert ComplianceDocument.objects.count() == 3


def test_years_outside_the_scope_need_no_document(ship, verifier):
    records.voyage(ship, "2024-03-01", "2024-12-01", ("NLRTM", "SGSIN"))
    records.voyage(ship, "2025-03-01", "2025-04-01", ("SGSIN", "BRSSZ"))
    records.voyage(ship, "2026-03-01", "2026-04-01", ("BRSSZ", "NLRTM"), fuel="lpg-propane")
    records.absence(ship, "laid-up", "2026-04-01", None)
    assert document_for(verified(year_of(ship, 2026), verifier)).pk


def test_a_stored_document_out_of_order_opens_and_excuses_nothing(api, ship, verifier):
    unpaid(ship)
    second = verified(with_balance(ship, 100, 2026), verifier)
    stored = second.documents.create(reference="D-26", issued_on=date(2029, 1, 1))
    assert "D-26" in api.get(f"{second.get_absolute_url()}settle/").text
    assert api.get(f"/api/v1/documents/{stored.pk}/").status_code == 200
    with pytest.raises(ValidationError, match="2025 has no Document"):
        document_for(verified(with_balance(ship, 100, 2027), verifier))


@pytest.mark.parametrize("earlier_year", [unpaid, unlogged])
def test_a_ship_with_an_unreported_year_cannot_pool(api, company, ship, earlier_year):
    earlier_year(ship)
    year, pool = with_balance(ship, -100, 2026), pool_of(company, year=2026)
    page = api.post(
        pool.get_absolute_url(), {"do": "add", "ship_year": year.pk}, format="multipart"
    )
    assert CANNOT_POOL in page.text
    assert CANNOT_POOL in api.post(f"/api/v1/pools/{pool.pk}/add/", {"ship_years": [year.pk]}).text
    assert not pool.members.exists()


def test_a_surplus_carried_through_an_unlogged_year_does_not_report_it(company, ship, verifier):
    banked(first := with_balance(ship, 100), verifier)
    document_for(first)
    call_without_a_log(ship, "2026-06-01")
    with pytest.raises(ValidationError, match="no Document of Compliance for 2026"):
        pool_of(company, with_balance(ship, 100, 2027), year=2027)


def test_an_unreported_year_stops_a_confirmed_pool(company, ship, verifier, client):
    partner = records.ship(company)
    for one in (ship, partner):
        records.absence(one, "outside-scope", "2025-01-01", "2026-01-01")
    years = with_balance(ship, -100, 2026), with_balance(partner, 300, 2026)
    pool = pool_of(company, *years, year=2026)
    pools.allocate(pool, by=ROOT)
    confirm(pool, company)
    unlogged(ship)
    in_port_before_2026(ship)
    for year in years:
        verified(year, verifier)
    client.force_login(verifier)
    assert CANNOT_POOL in client.get(f"/admin/reports/pool/{pool.pk}/change/").text
    with pytest.raises(ValidationError) as refusal:
        pools.decide(pool, approved=True, by=verifier)
    advice = "If it was settled elsewhere, record that as the ship's opening position."
    assert refusal.value.messages == [f"{CANNOT_POOL} {advice}"]


def test_a_ship_whose_records_begin_later_must_show_why(company, ship, verifier):
    year = verified(with_balance(ship, 100, 2026), verifier)
    how = 'do not show where the ship was in 2025.* under "Periods without a log"'
    with pytest.raises(ValidationError, match=how):
        pool_of(company, year, year=2026)
    records.absence(ship, "not-yet-delivered", None, "2025-10-01")
    with pytest.raises(ValidationError, match=how):
        document_for(year)
    records.absence(ship, "laid-up", "2025-10-01", "2026-01-01")
    assert pool_of(company, year, year=2026).members.count() == 1


def test_a_year_with_another_company_needs_its_document(company, ship):
    records.absence(ship, "other-company", None, "2026-01-01")
    with pytest.raises(ValidationError, match="Another company had the ship in 2025"):
        pool_of(company, with_balance(ship, 100, 2026), year=2026)


def test_a_year_between_two_calls_in_the_scope_is_unreported(company, ship):
    records.voyage(ship, "2024-03-01", "2024-03-09", ("NLRTM", "ESBCN"))
    records.voyage(ship, "2026-03-01", "2026-03-09", ("ESVLC", "NLRTM"))
    records.absence(ship, "outside-scope", "2025-01-01", "2026-01-01")
    with pytest.raises(ValidationError, match="must report and settle 2025"):
        pool_of(company, year_of(ship, 2026), year=2026)


def test_a_ship_outside_the_scope_pools_only_what_it_brings(company, ship, verifier):
    stranger = records.ship(company)
    records.voyage(stranger, "01-01", "2026-01-01", ("SGSIN", "BRSSZ"))
    with pytest.raises(ValidationError, match=r"no balance to pool \(Article 21\(1\)\)"):
        pool_of(company, year_of(stranger))

    records.voyage(ship, "01-01", "2026-01-01", ("NLRTM", "SGSIN"), fuel="lpg-propane")
    records.voyage(ship, "2026-01-01", "2027-01-01", ("SGSIN", "BRSSZ"))
    banked(year_of(ship), verifier)
    document_for(year_of(ship))
    assert pool_of(company, year_of(ship, 2026), year=2026).members.get().entering_g > 0


def test_stops_abroad_on_either_side_do_not_show_where_the_ship_was(company, ship):
    records.voyage(ship, "2024-03-01", "2024-03-09", ("NLRTM", "USNYC"))
    records.voyage(ship, "2026-03-01", "2026-03-09", ("USHOU", "NLRTM"))
    with pytest.raises(ValidationError, match="do not show where the ship was in 2025"):
        pool_of(company, year_of(ship, 2026), year=2026)
    records.absence(ship, "outside-scope", "2025-01-01", "2026-01-01")
    assert pool_of(company, year_of(ship, 2026), year=2026).members.count() == 1
