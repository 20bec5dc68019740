from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bunkering.models import Debunkering, FuelLine, Import
from ships.models import LogEntry, Ship, Stop
from tests.support import records
from tests.support.figures import codes, near
from tests.support.files import (
    BUNKERS,
    ENERGY_MJ,
    FILES,
    FLEET_2025,
    IMO,
    INTENSITY,
    LOG,
    SHIPS,
    thetis,
)
from tests.support.records import figures, imported

HEADER, *ROWS = LOG.splitlines()


def with_columns(columns, *values):
    """The first voyage only, with other fuel columns on its arrival row."""
    lead = HEADER.partition(",ME_Consumption_HFO")[0]
    rows = [",".join(row.split(",")[:9]) for row in ROWS[:2]]
    return FILES | {"log.csv": f"{lead},{columns}\n{rows[0]}\n{rows[1]},{','.join(values)}\n"}


def test_the_sample_fleet(company):
    assert not imported(company, records.fleet_files()).errors
    for imo, ship in FLEET_2025.items():
        result, expected = figures(imo).result, ship["fueleu"]
        for name, within in {
            "energy_mj": 0.05,
            "intensity": 1e-7,
            "balance_g": 1,
            "penalty_eur": 0.5,
        }.items():
            assert getattr(result, name) == near(expected[name], within), (imo, name)


def test_a_real_ships_thetis_files(company, reference_data):
    paths = (reference_data / "samples" / "thetis").iterdir()
    assert not imported(company, {path.name: path.read_bytes() for path in paths}).errors
    result = figures("9715490").result
    assert (result.energy_mj, result.intensity) == (near("18451085.6"), near("91.22820", 5e-6))
    assert (result.balance_g, result.penalty_eur) == (near(-34.898e6, 500), near(22_393, 0.5))


def test_files_are_known_by_their_content_in_any_order(company):
    imported(company, {f"{n}.txt": text for n, text in enumerate([BUNKERS, LOG, SHIPS])})
    result = figures(IMO).result
    assert (result.energy_mj, result.intensity) == (near(ENERGY_MJ), near(INTENSITY))


def test_the_same_files_twice_change_nothing(company):
    files = records.fleet_files()
    imported(company, files)
    again = imported(company, files)
    assert {outcome for counts in again.counts.values() for outcome in counts} == {"unchanged"}


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_log_may_come_in_parts(company, order):
    imported(company, {"ships.csv": SHIPS, "bunkers.csv": BUNKERS})
    for index in order:
        part = "\n".join([HEADER, *ROWS[2 * index : 2 * index + 2]])
        assert not imported(company, {"log.csv": part}).errors
    assert Stop.objects.count() == 3
    assert figures(IMO).result.energy_mj == near(ENERGY_MJ)


def test_a_repeated_key_corrects_within_a_file_and_across_imports(company):
    corrected = ROWS[1].replace("20.25", "21.25")
    batch = imported(company, FILES | {"log.csv": f"{LOG}{corrected}\n"})
    assert "replaces log.csv, row 3" in batch.warnings[0]
    assert figures(IMO).result.energy_mj == near(ENERGY_MJ + 40_500)
    assert imported(company, FILES).counts["Log entries"] == {"changed": 1, "unchanged": 2}
    assert figures(IMO).result.energy_mj == near(ENERGY_MJ)


@pytest.mark.parametrize(
    ("columns", "values", "tonnes"),
    [
        (
            "AE_Consumption_MGO,Boiler_Consumption_MGO,Cargo_Heating_Consumption_MGO",
            "1.55,0.4,0.2",
            "1.95",
        ),
        (
            "ME_Consumption_HFO,ME_Projected_Consumption,ME_Cylinder_Oil_Consumption,HFO_ROB",
            "9,8,7,6",
            "9",
        ),
        ("ME_Consumption_HFO,ME_Consumption", "9,9", "9"),
        ("ME_Fuel_BDN,ME_Consumption,ME_1_Consumption,ME_2_Consumption", "B1,9,4,5", "9"),
        ("ME_Fuel_BDN,ME_1_Consumption,ME_2_Consumption", "B1,4,5", "9"),
        ("ME_Fuel_BDN,ME_1_Consumption,ME_Consumption_MGO", "B1,20,0.5", "20.5"),
        ("ME_Consumption_HFO,ME_1_Consumption,ME_2_Consumption", "9,4,5", "9"),
        ("ME_Consumption_HFO,Draft_Actual_Fore,Swell_Force,Other_Fuel", "9,8.1,2,0.00", "9"),
        ("AE_Fuel_BDN_2,Boiler_Consumption_BDN_2,AE_Consumption_BDN_2", "B1,1,2", "3"),
        (
            "Inert_Gas_Consumption_M,Incinerator_Consumption_O,Incinerator_Consumption_O_Type",
            "1,2,MDO",
            "3",
        ),
        ("ME_Consumption_LNG,ME_Consumption_O,ME_Consumption_O_type", "5,1,LNGN2", "5"),
    ],
)
def test_each_tonne_is_counted_once(company, columns, values, tonnes):
    assert not imported(company, with_columns(columns, values)).errors
    assert sum(line.mass_t for line in FuelLine.objects.all()) == Decimal(tonnes)


@pytest.mark.parametrize(
    ("name", "old", "new", "error"),
    [
        ("ships.csv", IMO, "1234568", "ships.csv, row 2, imo: 1234568 fails the IMO check digit"),
        ("ships.csv", "Bulk carrier", "Raft", 'ships.csv, row 2, type: "Raft" is not one of'),
        ("ships.csv", "44000", "-4", "ships.csv, row 2, gross_tonnage: Must be more than zero"),
        ("ships.csv", "44000", "1e99", "row 2, gross_tonnage: 1E+99 is too large"),
        ("log.csv", "20.25", "-20.25", "log.csv, row 3, ME_Consumption_HFO: Must be between 0"),
        ("log.csv", "20.25", "NaN", 'log.csv, row 3, ME_Consumption_HFO: "NaN" is not a number'),
        ("log.csv", "20.25", "inf", 'log.csv, row 3, ME_Consumption_HFO: "inf" is not a number'),
        (
            "log.csv",
            ",264,",
            ",300,",
            "log.csv, row 5, Time_Since_Previous_Report: 300 hours overlaps",
        ),
        ("log.csv", "03-14", "02-30", 'log.csv, row 5, Date_UTC: "2025-02-30" is not a date'),
        ("log.csv", ",B1,", ",B7,", 'log.csv, row 5, ME_Fuel_BDN: there is no delivery note "B7"'),
        (
            "log.csv",
            ",B1,100",
            ",,50",
            "log.csv, row 5, ME_Consumption: This mass names no delivery note",
        ),
        ("log.csv", "ITGOA,Arrival", "Cartagena,Arrival", 'row 5, Voyage_To: "Cartagena" could be'),
        ("log.csv", "_HFO", "_Coal", 'The column "ME_Consumption_Coal" looks like fuel'),
        ("log.csv", "_HFO", "_HFO (kg)", 'The column "ME_Consumption_HFO (kg)" looks like fuel'),
        ("log.csv", "Distance", "Distance (km)", "is not in the unit OVD uses"),
        ("log.csv", "AE_Consumption_MGO", "me consumption hfo", "Two columns mean the same"),
        ("log.csv", "2400.5", "2400,5", "log.csv, row 5: It has more cells than the header"),
        ("log.csv", ",20.25", ',"20.25', "Row 3 opens a quotation mark"),
        ("bunkers.csv", "FAME", "Coal", 'bunkers.csv, row 4, Fuel_Type: There is no fuel "Coal"'),
        ("bunkers.csv", "FAME", "B30LFO", "does not say what is in the blend"),
        (
            "bunkers.csv",
            "1200.5",
            "1500",
            "row 2, Mass: The blend's components add up to 1,200.5 t",
        ),
        ("bunkers.csv", ",37,", ",370,", "row 4, EU_Lower_Calorific_Value: Must be between"),
        ("bunkers.csv", BUNKERS, "", "bunkers.csv: It is empty."),
        ("bunkers.csv", BUNKERS, "a,b\n1,2", "Its header is not one of a known format"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_input_names_its_row_and_stores_nothing(company, name, old, new, error):
    batch = imported(company, FILES | {name: FILES[name].replace(old, new)})
    assert error in "\n".join(batch.errors)
    assert not Ship.objects.exists()


def test_every_error_is_listed_at_once(company):
    log = LOG.replace("20.25", "x").replace("2.125", "-1").replace(",B1,", ",B7,")
    assert len(imported(company, FILES | {"log.csv": log}).errors) == 3


def test_another_companys_ship_is_refused(company, rival):
    imported(rival.memberships.get().company, {"ships.csv": SHIPS})
    assert "registered to another company" in imported(company, FILES).errors[0]


def test_an_import_may_not_overlap_a_typed_voyage(company):
    records.voyage(records.ship(company, imo=IMO), "03-10", "03-20")
    assert "overlaps" in imported(company, FILES).errors[0]
    assert LogEntry.objects.count() == 1


def test_debunkering_and_fuel_drawn_from_an_earlier_delivery(company):
    header = "IMO,BDN_Number,Bunker_Delivery_Date,Fuel_Type,Mass,Used_By_BDN,Coming_From_BDN,EU_GHG_Intensity,Sustainability"  # noqa: E501
    rows = [
        "PURE,2025-01-01,HVO,100,,,16,POS-2",
        "PURE,2025-01-02,HVO,-10,,,,",
        "MIX,2025-01-03,Blend,,,,,",
        "MIX-1,2025-01-03,HVO,30,MIX,PURE,,",
        "MIX-2,2025-01-03,MGO,70,MIX,,,",
    ]
    report = "\n".join([header, *(f"{IMO},{row}" for row in rows)])
    assert not imported(company, {"ships.csv": SHIPS, "bunkers.csv": report}).errors
    notes = {note.number: note for note in Ship.objects.get().notes.all()}
    assert (notes["PURE"].debunkered_t, Debunkering.objects.count()) == (40, 2)
    assert notes["MIX"].components.get(fuel="hvo").certificate == "POS-2"


def test_a_stop_with_only_a_name_does_not_inherit_the_port_before(company):
    voyages = thetis(("ITGOA", "ESTAR", "01-03", "03-03"), ("ESTAR", "Sulina", "04-03", "12-03"))
    imported(company, {"ships.csv": SHIPS, "voyages.xml": voyages})
    assert Stop.objects.first().port == "ROSUL"
    assert "purpose-missing" not in codes(figures(IMO))


@pytest.mark.parametrize(
    ("xml", "error"),
    [
        (
            thetis(("NLRTM", "DEHAM", "05-03", "03-03")),
            "voyageEmission 1, ata: The arrival is not after",
        ),
        (
            thetis(("NLRTM", "DEHAM", "01-03", "04-03"), ("DEHAM", "SEGOT", "03-03", "05-03")),
            "overlaps",
        ),
        (thetis(("NLRTM", "DEHAM", "01-03", "03-03")).replace("HFO", "COAL"), 'no fuel "COAL"'),
        (thetis(("NLRTM", "DEHAM", "01-03", "03-03")).replace("M_TONNES", "M3"), "Only M_TONNES"),
        (thetis(("NLRTM", "DEHAM", "01-03", "03-03"), imo="1234568"), "check digit"),
        ("<voyageEmissions>", "not well-formed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
    ],
    ids=range(7),
)
def test_bad_xml(company, xml, error):
    assert error in imported(company, {"ships.csv": SHIPS, "voyages.xml": xml}).errors[0]
    assert not Ship.objects.exists()


def uploads():
    return [SimpleUploadedFile(name, text.encode()) for name, text in FILES.items()]


def test_an_upload_is_previewed_and_then_written_by_the_worker(web, company):
    address = web.post("/imports/", {"company": company.pk, "uploads": uploads()}).url
    assert "Waiting for the worker" in web.get(address).text
    records.work()
    assert "Import these records" in web.get(address).text
    assert not Ship.objects.exists()

    web.post(address, {"do": "confirm"})
    records.work()
    assert Ship.objects.get().years.get().energy_mj == near(ENERGY_MJ)
    entry_page = web.get(LogEntry.objects.last().get_absolute_url()).text
    assert "row 3" in entry_page


def test_the_api_imports_in_one_step(api, company):
    api.post("/api/v1/imports/", {"company": company.pk, "files": uploads()}, format="multipart")
    records.work()
    assert (Import.objects.get().state, Ship.objects.count()) == (Import.State.DONE, 1)
