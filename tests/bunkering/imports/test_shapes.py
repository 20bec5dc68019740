"""The shapes in which people keep their logs, bunkers, shore power and ships."""

from decimal import Decimal

import pytest

from bunkering.imports.saved_words import remember_word
from bunkering.imports.services import EVERY_STOP
from bunkering.models import Component, DeliveryNote, ShoreConnection
from ships.models import Ship
from tests.support import records
from tests.support.figures import at
from tests.support.own_files import burnt, reconciliation, sailed, spans, stops, suggested, workbook

DAYS = [["2025-03-13 12:00", 290, 24], ["2025-03-14 12:00", 300, 25], ["2025-03-15 12:00", 0, 3]]
HEADINGS = ["Date (UTC)", "Distance", "ME HFO"]
PORTS_ONLY = """\
Date (UTC),From,To,Distance,ME HFO
2025-03-13 12:00,Bilbao,Rotterdam,400,30
2025-03-14 12:00,Bilbao,Rotterdam,370,28
2025-03-15 12:00,Bilbao,Rotterdam,0,2
2025-03-16 12:00,Rotterdam,Hamburg,0,2
2025-03-17 12:00,Rotterdam,Hamburg,300,25
2025-03-18 12:00,Rotterdam,Hamburg,0,2
"""


def test_a_row_for_each_fuel_repeats_its_distance(company, ship):
    log = """\
Date (UTC),Distance,Fuel,Consumer,Consumed (t)
2025-03-13 12:00,290,HFO,Main engine,24
2025-03-13 12:00,290,MGO,Generators,2
2025-03-14 12:00,300,HFO,Main engine,25
,,MGO,Generators,3
,,Lube oil,Main engine,0.2
"""
    assert not suggested(company, log).errors
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 49, "mdo": 5}, 590, 2)
    assert burnt(consumer__role="auxiliary-engine") == {"mdo": 5}


def test_a_ledger_gives_only_its_consumption(company, ship):
    log = """\
Date (UTC),Entry,Grade,Quantity (t)
2025-03-13 12:00,Consumption,HFO,24
2025-03-14 09:00,Bunkered,HFO,400
2025-03-14 12:00,Consumption,HFO,25
2025-03-14 12:00,ROB,HFO,900
"""
    batch = suggested(company, log)
    assert burnt() == {"hfo": 49}
    assert [row.tonnes for row in reconciliation(batch).leftovers.rows] == [400, 900]


def test_a_voyages_fuel_in_port_lies_in_the_stay_after_it(company, ship):
    log = """\
From,ATD UTC,To,ATA UTC,HFO at sea,MGO in port
Bilbao,2025-03-13 06:00,Rotterdam,2025-03-16 06:00,70,4
Rotterdam,2025-03-18 06:00,Hamburg,2025-03-19 06:00,25,0
"""
    suggested(company, log)
    assert burnt(entry__start=at("03-16 06:00"), entry__end=at("03-18 06:00")) == {"mdo": 4}


def test_a_row_for_each_port_call(company, ship):
    log = """\
Port,Arrival (UTC),Departure (UTC),Miles,HFO at sea,MGO in port
Bilbao,2025-03-12 06:00,2025-03-13 06:00,,,2
Rotterdam,2025-03-16 06:00,2025-03-18 06:00,770,70,4
"""
    assert not suggested(company, log).errors
    assert burnt(entry__start=at("03-13 06:00"), entry__end=at("03-16 06:00")) == {"hfo": 70}
    assert stops()[1] == ("NLRTM", at("03-16 06:00"), at("03-18 06:00"))


def test_a_sheet_for_each_ship_known_by_name(company):
    tern, skua = (records.ship(company, name=name) for name in ("Tern", "Tern 2"))
    sheets = {"MV TERN": [HEADINGS, *DAYS], "Tern 2": [HEADINGS, *DAYS[:2]]}
    assert not suggested(company, workbook(**sheets)).errors
    assert [burnt(entry__ship=ship) for ship in (tern, skua)] == [{"hfo": 52}, {"hfo": 49}]


def test_a_file_that_names_another_ship_does_not_go_to_the_only_one(company, ship):
    batch = suggested(company, workbook(Log=[["MV Stranger"], HEADINGS, *DAYS]))
    assert "Which ship" in batch.questions[0]


@pytest.mark.parametrize(("summed_t", "tonnes"), [(52, {"hfo": 52}), (80, {})])
def test_a_summary_sheet_is_not_added_to_its_log(company, ship, summed_t, tonnes):
    summary = [["Week ending (UTC)", "HFO consumed"], ["2025-03-14 18:00", summed_t]]
    batch = suggested(company, workbook(Log=[HEADINGS, *DAYS], Weeks=summary))
    assert (burnt(), bool(batch.questions)) == (tonnes, not tonnes)


def test_days_of_the_month_that_the_sheet_names(company, ship):
    rows = [["Day", "Distance", "ME HFO"], [1, 290, 24], [2, 300, 25]]
    suggested(company, workbook(**{"March 2025": rows}), utc_offset="2", time_of_day="12:00")
    assert spans()[1] == (at("03-01 10:00"), at("03-02 10:00"))


def test_a_zone_description_is_behind_utc(company, ship):
    suggested(company, "Date,ZD,ME HFO\n2025-03-13 12:00,-2,24\n2025-03-14 12:00,-3,25\n")
    assert spans()[1] == (at("03-13 10:00"), at("03-14 09:00"))


def test_days_that_follow_each_other_settle_day_and_month(company, ship):
    rows = "".join(f"0{day}/03/25 12:00,290,24\n" for day in (1, 2, 3))
    suggested(company, f"Date (UTC),Distance,ME HFO\n{rows}")
    assert spans()[-1][1] == at("03-03 12:00")


def test_fuel_with_no_date_is_not_dropped(company, ship):
    batch = suggested(company, workbook(Log=[HEADINGS, DAYS[0], ["", 280, 23], *DAYS[1:]]))
    assert "row 3, Date (UTC): It has figures but no date" in batch.errors[0]


def test_two_reports_of_one_time_are_asked_about(company, ship):
    batch = suggested(company, workbook(Log=[HEADINGS, *DAYS, [DAYS[1][0], 300, 26]]))
    assert "a correction or a further report" in batch.questions[0]


def test_a_fault_of_a_whole_column_is_said_once(company, ship):
    rows = [[f"2025-03-{day} 12:00", 290, -24] for day in range(13, 23)]
    (error,) = suggested(company, workbook(Log=[HEADINGS, *rows])).errors
    assert error.startswith("own.xlsx, row 2, ME HFO: Must be between")
    assert error.endswith("The same goes for rows 3, 4, 5, 6, 7 and 4 more.")


def test_stops_are_proposed_and_stored_only_once_confirmed(company, ship):
    batch = suggested(company, PORTS_ONLY)
    assert (stops(), burnt()) == ([], {"hfo": 89})
    assert "--confirm-stops" in batch.warnings[0]
    suggested(company, PORTS_ONLY, confirmed_stops=[EVERY_STOP])
    assert stops() == [
        ("NLRTM", at("03-14 12:00"), at("03-16 12:00")),
        ("DEHAM", at("03-17 12:00"), None),
    ]


def log_to(port, miles, event="Arrival"):
    return (
        "Date (UTC),Event,From,To,Distance,ME HFO\n"
        f"2025-03-13 12:00,Departure,Valencia,{port},0,0\n"
        f"2025-03-29 12:00,{event},Valencia,{port},{miles},20\n"
    ).replace("Valencia", "ESVLC")


def test_the_distance_tells_two_ports_of_one_name_apart(company, ship):
    assert "taken as Cartagena (ESCAR)" in suggested(company, log_to("Cartagena", 170)).warnings[0]
    assert stops()[1][0] == "ESCAR"


def test_a_port_that_could_be_either_is_asked_once(company, ship):
    (word,) = suggested(company, log_to("Cartagena", 4400)).unknown_words
    assert (word["word"], word["suggestions"]) == ("Cartagena", ["ESCAR", "COCTG"])
    remember_word(company, "port", "CARTAGENA", "COCTG")
    assert not suggested(company, log_to("Cartagena", 4400)).errors
    assert stops()[1][0] == "COCTG"


def test_an_unknown_event_is_asked_once(company, ship):
    assert '"Gangway down"' in suggested(company, log_to("ESBCN", 160, "Gangway down")).questions[0]
    remember_word(company, "event", "gangway down", "arrival")
    suggested(company, log_to("ESBCN", 160, "Gangway down"))
    assert stops()[1] == ("ESBCN", at("03-29 12:00"), None)


def test_another_companys_words_do_not_count(company, ship, rival):
    remember_word(rival.memberships.get().company, "event", "gangway down", "arrival")
    assert suggested(company, log_to("ESBCN", 160, "Gangway down")).questions


def test_a_bunker_sheet(company, ship):
    sheet = """\
Date,BDN no,Port,Supplier,Product,Ordered (mt),Delivered (mt),Price USD,GHG intensity,PoS no
2025-03-13,A1,Rotterdam,Total,VLSFO RMG 380,500,498.2,540,,
2025-04-20,A2,Hamburg,Elbe Oil,B30 VLSFO,200,200,700,14.9,POS-7
Total,,,,,700,698.2,,,
"""
    assert not suggested(company, sheet).errors
    assert list(Component.objects.order_by("pk").values_list("fuel", "mass_t", "grade", "e")) == [
        ("vlsfo", Decimal("498.2"), "RMG 380", None),
        ("vlsfo", 140, "", None),
        ("biodiesel", 60, "", Decimal("14.9")),
    ]
    assert DeliveryNote.objects.get(number="A1").supplier == "Total"


def test_a_column_of_notes_is_for_the_fuel_that_the_note_holds(company, ship):
    records.note(ship, "N1")
    log = "Date (UTC),ME FAME,AE MGO,BDN in use\n2025-03-13 12:00,24,2,N1\n"
    suggested(company, log)
    assert burnt() == {"N1": 24, "mdo": 2}


def test_a_shore_power_log_with_meter_readings(company, ship):
    log = """\
Port,Plugged in (UTC),Unplugged (UTC),Meter start (kWh),Meter end (kWh),Cost
Hamburg,2025-03-13 08:00,2025-03-13 18:00,1000,5200,800
"""
    suggested(company, log)
    stored = ShoreConnection.objects.values_list("port", "end", "energy_kwh").get()
    assert stored == ("DEHAM", at("03-13 18:00"), 4200)


def test_a_ship_list_and_a_log_that_names_its_ship(company):
    ships = (
        "Schiffsname;Schiffstyp;IMO-Nr.;Flagge;BRZ\nTern;Containerschiff;1234567;Zypern;19.128\n"
    )
    log = "Vessel,Date (UTC),ME HFO\nM/V TERN,2025-03-13 12:00,24\n"
    assert not records.imported(company, {"a.csv": log, "b.csv": ships}, suggest=True).errors
    ship = Ship.objects.values_list("ship_type", "flag", "gross_tonnage").get()
    assert (ship, burnt()) == (("container-ship", "CY", 19_128), {"hfo": 24})


def test_a_slip_in_a_year_does_not_move_fuel_there(company, ship):
    rows = [DAYS[0], ["2024-03-14 12:00", 300, 25], DAYS[2]]
    assert (
        "far from the rows around it"
        in suggested(company, workbook(Log=[HEADINGS, *rows])).errors[0]
    )


def test_units_that_change_within_a_sheet_are_refused(company, ship):
    rows = [HEADINGS, *DAYS[:2], HEADINGS, ["", "nm", "kg"], ["2025-03-15 12:00", 0, 300]]
    assert "units change here" in suggested(company, workbook(Log=rows)).errors[0]


def test_a_stop_is_proposed_where_the_ship_lay_still(company, ship):
    log = PORTS_ONLY.replace("Bilbao,Rotterdam,370", "Rotterdam,Hamburg,370")
    suggested(
        company,
        log.replace("Bilbao,Rotterdam,0", "Rotterdam,Hamburg,0"),
        confirmed_stops=[EVERY_STOP],
    )
    assert stops()[0] == ("NLRTM", at("03-14 12:00"), at("03-16 12:00"))


def test_a_whole_blends_intensity_is_not_its_biofuels(company, ship):
    sheet = "Date,BDN no,Grade,Delivered (mt),E value\n2025-04-20,A2,B30 VLSFO,200,66\n"
    assert "too high for a biofuel" in suggested(company, sheet).errors[0]


@pytest.mark.parametrize("when", ["1741867200", "2025-03-13 00:00:00.000", "Thu 13th March 2025"])
def test_dates_as_databases_and_people_write_them(company, ship, when):
    log = f"Timestamp (UTC),Miles last 24 hrs,MEFOC_HFO\n{when},290,24\n"
    suggested(company, log, time_of_day="12:00")
    assert (spans()[0][1], burnt(), sailed()) == (at("03-13 12:00"), {"hfo": 24}, 290)


@pytest.mark.parametrize(
    ("last_row", "error"),
    [("\n32/03/2025 12:00,290,24", "is not a date"), ("2025-03-14 12:00,1,290,24", "more cells")],
)
def test_a_damaged_last_row_is_no_footer(company, ship, last_row, error):
    log = f"Date (UTC),Distance,ME HFO\n2025-03-13 12:00,290,24\n{last_row}\n"
    assert error in " ".join(suggested(company, log).errors)
