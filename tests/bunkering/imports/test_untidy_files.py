"""What ships' own files do, beyond the letter of their formats."""

import io
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from bunkering.imports import limits
from bunkering.models import Component, DeliveryNote, FuelLine, ShoreConnection
from ships.models import LogEntry, Ship, Stop
from tests.support.figures import at, near
from tests.support.files import BUNKERS, ENERGY_MJ, FILES, IMO, SHIPS, thetis
from tests.support.records import figures, imported

LOG = "Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Time_Since_Previous_Report,ME_Consumption_HFO"
NOTES = "BDN_Number,Bunker_Delivery_Date,Fuel_Type,Mass,Used_By_BDN,EU_GHG_Intensity,Bunker_Port"
POWER = "EDN_Number,Electricity_Delivery_Date,Electricity_Delivery_Time,Electrical_Work,Port_Of_Reception"  # noqa: E501
LEAVES = "2025-03-01,08:00,DEHAM,NLRTM,Departure,0,0"
ARRIVES = "2025-03-02,08:00,DEHAM,NLRTM,Arrival,24,25"


@pytest.fixture
def given(company):
    def import_rows(header, *rows):
        text = "\n".join([f"IMO,{header}", *(f"{IMO},{row}" for row in rows)])
        return imported(company, {"ships.csv": SHIPS, "file.csv": text})

    return import_rows


def spans():
    return list(LogEntry.objects.order_by("start").values_list("start", "end"))


def test_an_opening_row_of_zeros_and_two_events_in_one_minute(given):
    marks = "2025-03-01,08:00,,,BOSP,0,", "2025-03-02,08:00,,,EOSP,24,25"
    batch = given(LOG, LEAVES, *marks, "2025-03-02,08:00,DEHAM,NLRTM,Arrival,0,0")
    assert (batch.errors, batch.warnings, Stop.objects.count()) == ([], [], 2)
    assert figures(IMO).result.energy_mj == 25 * 40_500


def test_without_hours_a_report_does_not_stretch_over_missing_ones(given):
    batch = given(LOG, *(f"2025-{day},12:00,,,Noon,,20" for day in ("03-01", "03-02", "06-01")))
    assert {end - start for start, end in spans()} == {at("03-02") - at("03-01")}
    assert len(batch.warnings) == 2


def test_fuel_in_no_time_takes_the_time_since_the_report_before(given):
    assert "0 hours" in given(LOG, LEAVES, ARRIVES.replace(",24,", ",0,")).warnings[0]
    assert spans() == [(at("03-01 08:00"), at("03-02 08:00"))]


def test_months_in_reverse_order_across_a_clock_change(given):
    given(LOG, "2025-03-03,08:00,NLRTM,BEANR,Departure,25,2")
    assert not given(LOG, LEAVES, ARRIVES).errors
    assert spans()[1] == (at("03-02 08:00"), at("03-03 08:00"))


def test_an_arrival_corrected_to_a_noon_is_pointed_out(given):
    given(LOG, LEAVES, ARRIVES)
    assert "stop at NLRTM" in given(LOG, ARRIVES.replace("Arrival", "Noon")).warnings[0]


def test_an_excel_date_needs_its_time(company):
    workbook, content = Workbook(), io.BytesIO()
    workbook.active.append(["IMO", *LOG.split(",")])
    workbook.active.append([IMO, date(2025, 3, 2), None, None, None, "Noon", 24, 25])
    workbook.save(content)
    batch = imported(company, {"ships.csv": SHIPS, "log.xlsx": content.getvalue()})
    assert "time of day is needed" in batch.errors[0]


def test_a_noon_report_with_the_ships_name_is_no_ship_list(given):
    batch = given("Vessel,Date,Distance,ME HFO", "MV Other,2025-03-01 12:00,300,20")
    assert "map its columns" in batch.errors[0]


def test_an_electricity_note_is_known_by_its_number(given):
    given(POWER, "E1,2025-03-02,10:00,3000,NLRTM")
    assert "overlaps" in given(POWER, "E2,2025-03-02,10:00,2000,NLRTM").errors[0]
    given(POWER, "E1,2025-03-02,11:00,3000,NLRTM")
    assert ShoreConnection.objects.get().start == at("03-02 11:00")
    given(POWER, "E1,2025-03-02,11:00,3000,NLRTM", "E1,2025-03-02,20:00,500,NLRTM")
    assert ShoreConnection.objects.count() == 2


def test_a_reused_number_does_not_overwrite_last_years_note(given):
    given(NOTES, "1,2025-02-01,HFO,500,,,")
    assert "another number" in given(NOTES, "1,2026-02-01,MGO,70,,,").errors[0]
    assert Component.objects.get().mass_t == 500


def test_a_blend_whose_parts_repeat_its_number_and_have_no_date(given):
    batch = given(NOTES, "B,2025-02-01,Blend,100,,,Offshore", "B,,HFO,70,B,,", "B,,FAME,30,B,0,")
    assert [(part.mass_t, part.e) for part in DeliveryNote.objects.get().stored_parts()] == [
        (70, None),
        (30, None),
    ]
    assert [word in " ".join(batch.warnings) for word in ("Offshore", "A 0 in")] == [True, True]


def test_an_unknown_bunker_column_is_named(given):
    assert "LCV" in given(f"{NOTES},LCV", "1,2025-02-01,FAME,50,,,,37").warnings[0]


def test_a_registers_words_in_the_ship_list(company):
    header = "IMO No.,Vessel Name,Vessel Type,Flag,GRT,Summer DWT,Ice Class"
    rows = "1.234567E+06,Müller,LNG Tanker,MT,30000,50000,1A", "9074729,B,MPP,MT,9000,9000,None"
    assert not imported(company, {"a.csv": "\n".join([header, *rows]).encode("cp1252")}).errors
    ship = Ship.objects.get(imo=IMO)
    assert (ship.name, ship.deadweight, ship.plans.get().ice_class) == ("Müller", 50_000, "IA")


def test_the_largest_ports_by_name(given):
    given(
        LOG,
        *(
            row.replace("NLRTM", "Rotterdam").replace("DEHAM", "Singapore")
            for row in (LEAVES, ARRIVES)
        ),
    )
    assert {stop.port for stop in Stop.objects.all()} == {"SGSIN", "NLRTM"}


def test_thetis_fuel_by_volume(company):
    xml = thetis(("NLRTM", "DEHAM", "01-03", "03-03")).replace("M_TONNES", "M3")
    xml = xml.replace("</emissions>", "<density>0.95</density></emissions><sses/>")
    assert "sses" in imported(company, {"ships.csv": SHIPS, "voyages.xml": xml}).warnings[0]
    assert FuelLine.objects.get().mass_t == 95


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return {"all.zip": content.getvalue()}


def test_a_zip_of_files(company, monkeypatch):
    faulty = zipped(FILES | {"bunkers.csv": BUNKERS.replace("FAME", "Coal")})
    assert "all.zip, bunkers.csv, row 4" in imported(company, faulty).errors[0]
    assert not imported(company, zipped(FILES)).errors
    assert figures(IMO).result.energy_mj == near(ENERGY_MJ)
    monkeypatch.setattr(limits, "MOST_FILES", 2)
    assert "more than 2 files" in imported(company, zipped(FILES)).errors[0]
