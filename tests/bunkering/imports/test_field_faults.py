"""Small files shaped like ones from the field. The expected figures are their columns' sums."""

from datetime import timedelta
from pathlib import Path

import pytest

from bunkering.imports.saved_words import remember_word
from bunkering.models import DeliveryNote, FuelLine, ShoreConnection
from ships.models import LogEntry, Ship
from tests.support.figures import at, codes, near
from tests.support.own_files import burnt, reconciliation, sailed, spans, stops
from tests.support.records import figures, imported

FAULTS = Path(__file__).parent / "faults"


@pytest.fixture
def given(company):
    def import_case(case, *names, suggest=True, **options):
        files = {name: (FAULTS / case / name).read_bytes() for name in ("ships.csv", *names)}
        return imported(company, files, suggest=suggest, **options)

    return import_case


def ports():
    return [port for port, _, _ in stops()]


@pytest.mark.parametrize("name", ["log.csv", "log.xlsx"])
def test_dates_without_times_are_asked_about_once_and_a_day_is_added_up(given, name):
    (question,) = given("date-without-time", name, utc_offset="0").errors
    assert "time of day" in question
    assert not given("date-without-time", name, utc_offset="0", time_of_day="12:00").errors
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 73.5}, 770, 4)


def test_dnvs_excel_form(given):
    assert not given("dnv-excel-form", "form.xlsx").errors
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 70, "mdo": 1}, 770, 2)
    assert burnt(consumer__role="inert-gas") == {"mdo": 1}
    assert DeliveryNote.objects.get().components.get().mass_t == 400


def test_dnvs_excel_form_without_suggestions_says_to_map_it(given):
    assert "map its columns" in given("dnv-excel-form", "form.xlsx", suggest=False).errors[0]


def test_everyday_event_words(given):
    given("event-words", "log.csv")
    assert ports() == ["DEHAM", "NLRTM", "BEANR"]
    assert figures("1901134").result.energy_mj == 37 * 40_500 + 6 * 42_700


def test_unused_rows_and_a_footer(given):
    batch = given("footer-rows-refuse-file", "log.csv")
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 49}, 590, 2)
    assert "3 rows are passed over" in batch.warnings[0]
    assert [row.rows for row in reconciliation(batch).leftovers.rows] == ["rows 4 to 5", "row 6"]


def test_no_word_in_a_heading_hides_fuel(given, company):
    (question,) = given("fuel-column-left-out-silently", "log.csv").errors
    assert '"ME B30 (t)"' in question
    remember_word(company, "fuel", "B30", "hfo 30 biodiesel")
    assert not given("fuel-column-left-out-silently", "log.csv").errors
    assert burnt() == {"hfo": 24 + 8 + 18.2, "lsfo-blend": 25, "biodiesel": 7.8, "mdo": 8}


@pytest.mark.parametrize(
    ("name", "tonnes"), [("log.csv", {"hfo": 56}), ("log.xlsx", {"hfo": 56, "mdo": 3})]
)
def test_hours_as_hh_mm(given, name, tonnes):
    assert not given("hours-as-hh-mm", name).warnings
    assert [(end - start) / timedelta(hours=1) for start, end in spans()] == [24, 24, 6.5]
    assert (burnt(), sailed()) == (tonnes, 670)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("electricity.csv", 'It needs a column "Port_Of_Reception"'),
        ("log.csv", 'It needs a column "Voyage_To"'),
        ("short_list.csv", 'It needs a column "gross_tonnage"'),
        ("direct.xml", "measured CO2 and no mass of fuel"),
    ],
)
def test_messages_use_the_files_own_words(given, name, message):
    errors = "\n".join(given("messages-in-internal-words", name, suggest=False).errors)
    assert errors.count(message) == 1
    assert "cannot be" not in errors


def test_a_column_for_each_day(given):
    given("one-column-per-day", "log.xlsx")
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 73.5, "mdo": 6}, 885, 3)


def test_a_row_for_each_voyage(given):
    given("one-row-per-voyage", "voyages.csv")
    assert ports() == ["NLRTM", "ESBIO", "GBFXT"]
    assert spans() == [(at("03-01 06:00"), at("03-04 06:00")), (at("03-06 06:00"), at("03-09"))]
    assert figures("1901213").result.energy_mj == (70 + 32) * 40_500 + (5 + 2) * 42_700


def test_a_sheet_for_each_month(given):
    given("one-sheet-per-month", "log.xlsx")
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 120}, 1455, 5)


def test_only_a_next_port(given):
    assert not given("only-next-port", "log.csv").warnings
    assert (burnt(), sailed(), len(spans())) == ({"hfo": 73}, 870, 4)
    assert stops() == [
        ("NLRTM", at("04-02 12:00"), at("04-03 12:00")),
        ("DEHAM", at("04-04 12:00"), None),
    ]


def test_an_own_bunker_sheet_lets_biofuel_earn_its_value(given):
    assert not given("own-bunker-sheet", "log.csv", "bunkers.csv").errors
    result = figures("1901160").result
    assert burnt() == {"FT-25-01": 60}
    assert (result.intensity, result.balance_g) == (near("16.384", 5e-4), near(161.956e6, 500))


def test_a_ports_name_in_capitals_is_no_code(given):
    assert not given("port-name-taken-as-code", "voyages.csv", suggest=False).errors
    assert figures("1901043").result.energy_mj == 20 * 40_500
    assert figures("1901172").result.energy_mj == 0


def test_everyday_ship_types_and_flags(given):
    assert not given("ship-list-words", suggest=False).errors
    ships = list(Ship.objects.order_by("imo"))
    assert " ".join(ship.flag for ship in ships) == "MT TR RU AG PT CW VC KR BS IT NO"
    assert [ships[n].ship_type for n in (0, 6, 8, 10)] == [
        "oil-tanker",
        "oil-tanker",
        "cruise-ship",
        "vehicle-carrier",
    ]


def test_a_start_time_is_not_the_reports_time(given):
    given("start-time-taken-as-report-time", "log.csv")
    assert figures("1901263", 2025).result.energy_mj == 25 * 40_500 + 6 * 42_700
    assert figures("1901263", 2026).result.energy_mj == 43 * 40_500 + 4 * 42_700


def test_a_stated_zero_is_no_gap(given):
    given("stated-zero-becomes-gap", "log.csv")
    assert LogEntry.objects.count() == 6
    assert "log-gap" not in codes(figures("1901108"))


def test_stock_is_not_fuel_burnt(given):
    batch = given("stock-suggested-as-burnt", "log.csv")
    assert burnt() == {"hfo": 52, "mdo": 4}
    assert not FuelLine.objects.filter(entry__shore_power_kwh__isnull=False)
    assert not ShoreConnection.objects.exists()
    left_out = {column.heading: column.sum for column in reconciliation(batch).columns_left_out}
    assert left_out == {
        "Opening balance HFO (t)": 2327,
        "Opening balance M.D.O. (t)": 267,
        "Slops landed ashore (m3)": 12,
    }
