"""The IMO DCS summary as a document."""

from datetime import date

import pytest

from fueleu.accounts.models import Company
from reports.filings.dcs_summary import DcsSummary, listing_rows
from reports.filings.document import Item, Table
from reports.filings.subjects import ShipSubject
from reports.workflow import review
from ships.models import Absence, FuelConsumer, Ship
from tests.support import records
from tests.support.figures import at
from tests.support.files import IMO, SHIPS
from tests.support.records import ROOT, imported, year_of

LOG = f"""\
IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,Time_Since_Previous_Report,Distance,Cargo_Mt,ME_Consumption_HFO,AE_Consumption_MGO,Shore_Side_Electricity_Reception
{IMO},2026-01-01,00:00,DEHAM,NLRTM,Departure,CargoOperations,,,,,,
{IMO},2026-01-01,04:00,DEHAM,NLRTM,BOSP,,4,40,50000,2,0.5,
{IMO},2026-01-01,22:00,DEHAM,NLRTM,EOSP,,18,240,50000,20,1.5,
{IMO},2026-01-02,00:00,DEHAM,NLRTM,Arrival,CargoOperations,2,20,50000,1,0.25,
{IMO},2026-01-03,00:00,NLRTM,DEHAM,Departure,CargoOperations,24,0,0,0,2,900
"""
WITHOUT_EVENTS = LOG.replace("BOSP", "Noon").replace("EOSP", "Noon")
ALWAYS = (
    "IMO number|Ship type|Gross tonnage|Net tonnage|Deadweight|Power of the main engines|"
    "Power of the auxiliary engines|Attained EEDI or EEXI|Ice class|How the fuel is measured|"
    "First day|Last day|Distance|Hours under way|Fuel by type|Indicator|Required CII|"
    "Attained CII before corrections|Attained CII after corrections|Rating"
)
FROM_2026 = (
    "Fuel by consumer (t)|Of which not under way (t)|Shore power|Transport work in tonne-miles|"
    "Laden distance (voluntary)|Innovative technology"
)


@pytest.fixture
def load(company):
    def load_log(log=LOG):
        assert not imported(company, {"ships.csv": SHIPS, "log.csv": log}).errors
        return Ship.objects.get(imo=IMO)

    return load_log


def document_of(ship, year=2026):
    return DcsSummary().document(ShipSubject.current(ship, year))


def values(document):
    found = {}
    for entry in document.content.entries():
        if isinstance(entry, Item):
            found[entry.label] = entry.value.raw
        elif isinstance(entry, Table):
            found[entry.title] = [[cell.raw for cell in row] for row in entry.rows]
    return found


def lacks(document):
    return " | ".join(lack.text for lack in document.lacks)


def test_it_has_every_item_of_its_year(load):
    later = values(document_of(load()))
    earlier = values(document_of(load(LOG.replace("2026-", "2025-")), 2025))
    assert later.keys() >= {*ALWAYS.split("|"), *FROM_2026.split("|")}
    assert earlier.keys() >= set(ALWAYS.split("|"))
    assert earlier.keys().isdisjoint(FROM_2026.split("|"))


def test_the_figures_of_a_voyage_with_its_events(load):
    document = document_of(load())
    found = values(document)
    assert (found["Distance"], found["Hours under way"], found["Shore power"]) == (300, 18, 900)
    assert found["Transport work in tonne-miles"] == 300 * 50_000
    gas_oil, heavy = (row[1:] for row in found["Of which not under way (t)"])
    assert (gas_oil, heavy) == ([0, 2.75, 0, 0, 2.75], [3, 0, 0, 0, 3])
    attained = (23 * 3.114 + 4.25 * 3.206) * 1e6 / (82_000 * 300)
    assert float(found["Attained CII before corrections"]) == pytest.approx(attained)
    assert "APPROXIMATED" not in str(document.content.notes)
    linked = {cell.line for cell in document.content.cells()} - {""}
    assert linked <= {line for leg in document.content.legs.rows for line in leg.lines}


def test_without_events_it_names_its_approximation(load):
    document = document_of(load(WITHOUT_EVENTS))
    assert values(document)["Hours under way"] == 24
    assert "24 h are APPROXIMATED" in document.content.notes[-1]


def test_a_year_in_one_entry_lacks_the_split_and_is_a_draft(ship):
    records.whole_year(ship, 2026, nm=60_000)
    document = document_of(ship)
    assert values(document)["Of which not under way (t)"] == "Missing"
    for text in ("while not under way", "consumer of each fuel line", "cargo on board for 60,000"):
        assert text in lacks(document)


def test_a_log_of_the_eu_s_scope_alone_is_a_draft_here_and_in_the_listings(load):
    ship = load(LOG.replace("NLRTM,DEHAM,Departure", "NLRTM,USNYC,Departure"))
    records.voyage(ship, "2026-01-03", "2026-01-15", ("NLRTM", "USNYC"), fuel="hfo")
    records.absence(ship, "outside-scope", "2026-01-15", "2027-01-01")
    subject = ShipSubject.current(ship, 2026)
    assert "outside the EU's scope" in str(DcsSummary().lacks(subject))
    assert "outside the EU's scope" in str(list(listing_rows(subject.inputs, subject.assessment)))


def test_a_complete_year_is_no_draft_even_without_a_cii_type(load):
    ship = load(LOG.replace(",900", ","))
    scrapped = Absence(
        ship=ship, reason="scrapped", start=at("2026-01-03"), document=records.scan()
    )
    Ship.objects.update(ship_type="other", net_tonnage=27_000, efficiency_index="not-applicable")
    Ship.objects.update(innovative_technology="None")
    FuelConsumer.objects.update(power_kw=900, monitoring_methods=["C"])
    records.save(scrapped)
    ship.refresh_from_db()
    document = document_of(ship)
    found = values(document)
    assert (lacks(document), found["Attained CII"]) == ("", "Not applicable")
    assert (found["First day"], found["Last day"]) == (date(2026, 1, 1), date(2026, 1, 2))


def test_a_submitted_year_keeps_to_the_log_that_was_submitted(load, monkeypatch):
    monkeypatch.setattr(review, "submission_blockers", lambda ship_year: [])
    review.submit(year_of(load(WITHOUT_EVENTS), 2026), by=ROOT)
    assert values(document_of(load()))["Hours under way"] == 24


def test_each_company_has_its_own_part_of_a_year_with_a_handover(company):
    buyer = Company.objects.create(name="Buyer")
    handover = records.partial_report(company, buyer).handover
    ship = Ship.objects.get(pk=handover.ship_id)
    outgoing = ShipSubject.current(ship, 2025, handover)
    first, second = values(DcsSummary().document(outgoing)), values(document_of(ship, 2025))
    assert first["Last day"] == date(2025, 6, 30)
    assert DcsSummary().due(outgoing).day == date(2025, 7, 1)
    assert float(first["Fuel by type"][0][1]) == pytest.approx(1000 * 181 / 365)
    assert float(second["Fuel (t)"][0][-1]) == pytest.approx(1000 * 184 / 365)


def test_it_is_due_on_31_march_and_a_small_ship_never_sees_it(company, ship):
    small = records.ship(company, gross_tonnage=4999)
    subjects = [ShipSubject.current(one, 2026) for one in (ship, small)]
    assert list(map(DcsSummary().touches, subjects)) == [True, False]
    assert DcsSummary().due(subjects[0]).day == date(2027, 3, 31)
