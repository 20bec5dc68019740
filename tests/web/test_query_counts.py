"""The main pages make as many queries for a larger fleet as for a small one, and not many."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fueleu.accounts.models import Company, Role
from fueleu.rules.vocabulary import Feedstock
from fueleu.urls import router
from reports.models import Pool, Statement
from reports.planning.prices import Prices
from reports.planning.service import request_plan
from reports.workflow import handovers, ledger, pools, review
from ships.models import CompanyParticulars
from tests.support import records
from tests.support.every_record import KINDS
from tests.support.monitoring import plan_rows
from tests.support.records import ROOT

YEAR = 2025
# The administrator keeps these, and they do not grow with a fleet.
REFERENCE_LISTS = {"verifiers", "exemptions", "covered-ports", "eea-accessions", "rfnbo-years"}


def queries_of(client, address):
    client.get(address)  # The first request fills caches, such as that of the content types.
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200, address
    return len(queries)


def assert_flat(ceilings, *, small, large):
    """Each maps a page to a number of queries. A ceiling is three or four above the count."""
    growing = {page: (small[page], large[page]) for page in ceilings if large[page] > small[page]}
    assert growing == {}
    assert {page: large[page] for page in ceilings if large[page] > ceilings[page]} == {}


def sailed_ship(company, voyages):
    """Each voyage burns biodiesel from a delivery note and proof of its own."""
    ship = records.ship(company)
    for month in range(1, voyages + 1):
        note = records.note(ship, f"N{month}", feedstock=Feedstock.OTHER, proof=records.scan())
        ports = ("NLRTM", "ESBCN") if month % 2 else ("ESBCN", "NLRTM")
        records.voyage(ship, f"{month:02}-01", f"{month + 1:02}-01", ports, 50, note=note)
    records.absence(ship, "laid-up", f"{voyages + 1:02}-01", None)
    return ship


def imported_ships(company, ships):
    imos = [records.new_imo() for _ in range(ships)]
    ship_list = "imo,name,type,flag,gross_tonnage,deadweight\n"
    log = "IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Time_Since_Previous_Report,"
    log += "Distance,ME_Consumption_HFO\n"
    for imo in imos:
        ship_list += f"{imo},Ship {imo},Bulk carrier,MT,44000,82000\n"
        log += f"{imo},2025-03-01,08:00,NLRTM,DEHAM,Departure,,,\n"
        log += f"{imo},2025-03-02,08:00,NLRTM,DEHAM,Arrival,24,300,20\n"
    batch = records.imported(company, {"ships.csv": ship_list, "log.csv": log})
    assert not batch.errors
    return batch


def test_the_fleet_and_the_ship_list(company, web):
    pages = {reverse("fleet", args=[YEAR]): 26, reverse("ship-list"): 9}

    def counts_after_adding(ships):
        for _ in range(ships):
            records.with_balance(records.ship(company), -100)
        records.work()
        return {page: queries_of(web, page) for page in pages}

    assert_flat(pages, small=counts_after_adding(2), large=counts_after_adding(4))


def test_a_ships_year_and_its_records(company, web):
    year_pages = {
        "ship-year": 19,
        "ship-year-cii": 19,
        "ship-year-ets": 20,
        "ship-year-review": 28,
        "ship-year-settle": 31,
    }
    list_pages = {"logentry-list": 13, "stop-list": 11, "deliverynote-list": 12, "ship-trail": 13}

    def counts_with(voyages):
        ship = sailed_ship(company, voyages)
        records.work()
        addresses = {name: reverse(name, args=[ship.pk, YEAR]) for name in year_pages}
        addresses |= {name: reverse(name, args=[ship.pk]) for name in list_pages}
        return {name: queries_of(web, address) for name, address in addresses.items()}

    assert_flat(year_pages | list_pages, small=counts_with(2), large=counts_with(6))


def test_the_imports_and_one_import(company, web):
    def counts_after_importing(imports, ships):
        batches = [imported_ships(company, ships) for _ in range(imports)]
        return {
            "list": queries_of(web, reverse("imports")),
            "import": queries_of(web, reverse("import-detail", args=[batches[-1].pk])),
        }

    small = counts_after_importing(imports=1, ships=1)
    large = counts_after_importing(imports=3, ships=4)
    assert_flat({"list": 11, "import": 14}, small=small, large=large)


def test_the_verifiers_queue(company, verifier, browser_of):
    pages = {reverse("admin:index"): 8, reverse("admin:reports_submission_changelist"): 9}

    def counts_after_adding(ships):
        for _ in range(ships):
            ship_year = records.with_balance(records.ship(company), 100)
            review.submit(ship_year, by=ROOT)
            ledger.bank_surplus(ship_year, 1, by=ROOT)
        return {page: queries_of(browser_of(verifier), page) for page in pages}

    assert_flat(pages, small=counts_after_adding(1), large=counts_after_adding(3))


def test_a_submission(company, verifier, browser_of):
    def counts_with(voyages):
        ship = sailed_ship(company, voyages)
        submission = review.submit(records.year_of(ship), by=ROOT)
        for _ in range(voyages):
            review.raise_query(submission, "", "Why?", by=verifier)
        address = reverse("admin:reports_submission_change", args=[submission.pk])
        return {"submission": queries_of(browser_of(verifier), address)}

    assert_flat({"submission": 27}, small=counts_with(2), large=counts_with(5))


def add_one_of_everything(company, api, verifier):
    ship = records.ship(company)
    records.member(company, Role.VIEWER)
    for kind in KINDS:
        if kind.model.parent_field == "ship":
            assert api.post(f"/api/v1/{kind.endpoint}/", kind.body(ship)).status_code == 201
    taker = Company.objects.create(name=f"Taker of {ship.imo}")
    handovers.offer(ship, taker.name, date(2026, 7, 1), by=ROOT)
    records.partial_report(company, taker)
    imported_ships(company, 1)

    ship_year = records.with_balance(records.ship(company), 100)
    review.raise_query(submission := review.submit(ship_year, by=ROOT), "", "Why?", by=verifier)
    records.misstatement(submission, verifier)
    ship_year.outside_verifications.create(submission=submission, verified_on=date(2026, 3, 1))
    pool = Pool(company=company, name=ship.imo, year=YEAR, verifier=company.verifier)
    pools.add_ships(pools.create_pool(pool, by=ROOT), [ship_year], by=ROOT)
    ledger.bank_surplus(ship_year, 1, by=ROOT)
    ship_year.payments.create(amount_eur=1, paid_on=date(2026, 6, 1))
    ship_year.documents.create(reference="1", issued_on=date(2026, 6, 1))
    Statement.objects.create(kind="ship", company=company, year=YEAR, ship_year=ship_year)
    company.surrenders.create(year=YEAR, allowances_t=1, surrendered_on=date(2026, 6, 1))
    records.uk_fuel_claim(ship)
    company.uk_steps.create(
        year=2026 + company.uk_steps.count(), step="plan", taken_on="2026-07-01"
    )
    company.filing_files.create(year=YEAR)
    CompanyParticulars.objects.create(company=taker)
    request_plan(company, YEAR, Prices(), by=ROOT)
    plan_rows(ship)


def test_every_list_of_the_api(company, verifier, administrator, browser_of):
    api = browser_of(administrator)
    for _ in range(3):
        add_one_of_everything(company, api, verifier)
    lists = {prefix: f"/api/v1/{prefix}/" for prefix, _, _ in router.registry}
    too_short = {name for name, address in lists.items() if api.get(address).json()["count"] < 3}
    assert too_short <= REFERENCE_LISTS, "Add the new kind to add_one_of_everything."

    assert_flat(
        dict.fromkeys(lists, 7) | {"register-entries": 11, "pools": 13},
        small={name: queries_of(api, f"{address}?page_size=1") for name, address in lists.items()},
        large={name: queries_of(api, address) for name, address in lists.items()},
    )
