"""Tables and spreadsheets, in words that tell each line from the next."""

import io
from decimal import Decimal

from python_calamine import CalamineWorkbook

from fueleu.rules.vocabulary import Review
from reports.presentation.year_view import YearView
from reports.workflow import review
from ships.models import FuelConsumer
from tests.support import records
from tests.support.records import ROOT, FuelLine, year_of


def sheet(response, name):
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    headings, *rows = book.get_sheet_by_name(name).to_python()
    return [dict(zip(headings, row, strict=True)) for row in rows]


def consumer(ship, role, kind="engine"):
    return records.save(FuelConsumer(ship=ship, name=f"Test {role}", role=role, kind=kind))


def burn(entry, *lines):
    records.save(entry, [*entry.stored_parts(), *(FuelLine(mass_t=10, **line) for line in lines)])


def lines_of(ship):
    year = year_of(ship)
    return YearView(year.assessment, year.rule_set).fuel_lines


def test_a_fuel_at_its_default_factors_is_one_line(ship):
    graded = records.note(ship, fuel="hfo", grade="RMG 380")
    boiler = consumer(ship, "boiler", "boiler")
    entry = records.whole_year(ship, tonnes=1000)
    burn(entry, {"note": graded}, {"fuel": "hfo", "consumer": boiler})
    [line] = lines_of(ship)
    assert (line.details, line.use.eligible_t) == ((), 1020)


def test_lines_with_other_factors_have_other_labels(ship):
    parts = [
        records.Component(fuel="biodiesel", mass_t=50, e=15, certificate="POS", lcv=Decimal(lcv))
        for lcv in ("0.037", "0.0365")
    ]
    note = records.DeliveryNote(ship=ship, number="B1", delivered_at=records.at("2024-12-01"))
    otto = consumer(ship, "auxiliary-engine", "lng-otto-medium")
    diesel = consumer(ship, "main-engine", "lng-diesel-slow")
    gas = [{"fuel": "lng", "consumer": engine} for engine in (otto, diesel)]
    burn(records.whole_year(ship), {"note": records.save(note, parts)}, *gas)
    assert len({line.label for line in lines_of(ship)}) == 5


def test_the_listings_name_each_engine_and_give_the_verdict_on_a_proof(web, ship, verifier):
    note = records.note(ship, feedstock="annex-ix-b", proof=records.scan())
    main, auxiliary = consumer(ship, "main-engine"), consumer(ship, "auxiliary-engine")
    entry = records.whole_year(ship)
    burn(entry, {"note": note, "consumer": main}, {"fuel": "hfo", "consumer": auxiliary})
    submission = review.submit(year_of(ship), by=ROOT)
    proof = f"component/{note.stored_parts()[0].pk}"
    review.judge_evidence(submission, proof, Review.ACCEPTED, "", by=verifier)

    listings = web.get(f"{year_of(ship).get_absolute_url()}listings.xlsx")
    assert {"Main engine", "Auxiliary engine"} <= {
        row["Consumer"] for row in sheet(listings, "Log")
    }
    assert sheet(listings, "Delivery notes")[0]["Review of the proof"] == "Accepted"


def test_excel_has_headings_in_words_and_csv_keeps_its_names(web, ship):
    records.with_balance(ship, -100)
    [row] = sheet(web.get("/fleet/2025/?export=xlsx"), "ship-years")
    assert round(row["Balance (t CO2eq)"]) == -100
    assert (row["Status"], row["Banked for next year (t CO2eq)"]) == ("Deficit", 0)
    assert not [heading for heading in row if "_" in heading]
    assert ",balance_g," in web.get("/fleet/2025/?export=csv").text


def test_a_finding_about_a_gap_links_to_the_gaps(web, ship):
    records.voyage(ship)
    address = year_of(ship).get_absolute_url()
    assert f'href="{address}gaps/">See the gaps' in web.get(address).text
