"""Memory follows the work, each limit refuses clearly, and long work holds no long lock.

The buffers and limits are made small here. `make bench` imports a file at the real limit.
"""

import io
import re
import tracemalloc
from contextlib import closing, nullcontext
from datetime import date, timedelta
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from openpyxl import Workbook
from openpyxl.styles import Font
from stdnum import imo

from bunkering.imports import content, csv_rows, drafts, limits, ship_rows, table
from bunkering.imports.content import Content
from bunkering.imports.problems import Problems, Source
from bunkering.imports.reading import Reading
from bunkering.imports.sheets import Options
from bunkering.imports.spill import Spill
from bunkering.imports.undoing import undo_import
from bunkering.models import Import, ReplacedRecord
from ships.models import LogEntry, Ship
from tests.support.files import FILES, IMO, LOG, SHIPS, thetis
from tests.support.own_files import burnt, reconciliation, stops, workbook
from tests.support.records import ROOT, imported

IMOS = [f"{number}{imo.calc_check_digit(str(number))}" for number in range(100_000, 100_030)]
OVD = "IMO,Date_UTC,Time_UTC,Time_Since_Previous_Report,Distance,ME_Consumption_HFO,Draft"
VOYAGES = "imo,kind,from_port,start,end,fuel,mass_t"


def ship_list(ships):
    rows = (f"{number},Ship {number},Bulk carrier,MT,44000" for number in IMOS[:ships])
    return "\n".join(["imo,name,type,flag,gross_tonnage", *rows])


def by_date(ships, days):
    """Each day has a row of every ship."""
    for day in range(days):
        for number in IMOS[:ships]:
            yield number, date(2025, 1, 1) + timedelta(day)


def ovd_log(ships, days, tonnes="20"):
    rows = (f"{number},{day},12:00,24,300,{tonnes},8" for number, day in by_date(ships, days))
    return "\n".join([OVD, *rows])


def stays(ships, days):
    """The second fuel of every stay comes after all the first ones."""
    rows = (
        f"{number},stay,NLRTM,{day} 06:00,{day} 18:00,{fuel},10"
        for fuel in ("HFO", "HFO")
        for number, day in by_date(ships, days)
    )
    return "\n".join([VOYAGES, *rows])


def thetis_fleet(ships, days):
    voyages = [
        (*("NLRTM", "DEHAM")[:: 1 if n % 2 else -1], f"{day:%d-%m}", f"{day + timedelta(1):%d-%m}")
        for n, (_, day) in enumerate(by_date(1, days))
    ]
    text = "".join(thetis(*voyages, imo=number) for number in IMOS[:ships])
    return f"<fleet>{text.replace('<amount>100', '<amount>20')}</fleet>"


def zipped(files, compression=ZIP_DEFLATED):
    packed = io.BytesIO()
    with ZipFile(packed, "w", compression) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def zipped_log(ships, days):
    return zipped({"log.csv": ovd_log(ships, days)})


@pytest.fixture
def small_buffers(monkeypatch):
    monkeypatch.setattr(drafts, "MOST_RECORDS_HELD", 100)
    monkeypatch.setattr(ship_rows, "MOST_CELLS_HELD", 500)
    monkeypatch.setattr(table, "CELLS_AT_A_TIME", 500)
    monkeypatch.setattr(content, "CHUNK_BYTES", 1000)
    monkeypatch.setattr(csv_rows, "CHARACTERS_SAMPLED", 1000)


def test_spilling_changes_no_record_and_no_sum(company, monkeypatch):
    files = FILES | {"fleet.csv": ship_list(3), "days.csv": ovd_log(2, 9)}
    files["stays.csv"] = stays(3, 4).replace("2025-01", "2025-06")

    def outcome():
        with transaction.atomic():
            batch = imported(company, files)
            assert batch.state == Import.State.DONE, batch.errors
            rows = LogEntry.objects.order_by("ship__imo", "start")
            entries = list(rows.values_list("start", "end", "source_row", "distance_nm"))
            found = batch.reconciliation, batch.counts, batch.warnings, burnt(), entries, stops()
            transaction.set_rollback(True)
        return found

    held = outcome()
    monkeypatch.setattr(drafts, "MOST_RECORDS_HELD", 3)
    monkeypatch.setattr(ship_rows, "MOST_CELLS_HELD", 30)
    assert outcome() == held


@pytest.mark.parametrize("log", [ovd_log, zipped_log, stays, thetis_fleet])
def test_reading_holds_neither_the_file_nor_its_drafts(db, small_buffers, log):
    def peak_bytes(ships, days=60):
        file, source = log(ships, days), Source("log", None, Problems())
        file = Content.of(file.encode() if isinstance(file, str) else file)
        with closing(Spill()) as spill:
            found = drafts.Drafts(spill=spill)
            tracemalloc.start()
            try:
                Reading(Options(), found).add(file, source, lambda *sheet: None)
                peak = tracemalloc.get_traced_memory()[1]
            finally:
                tracemalloc.stop()
            tonnes = [sum(entry.tonnes for entry in found.take(n).entries) for n in IMOS[:ships]]
        assert tonnes == [20 * days] * ships, source.problems.listed_errors()
        return peak

    peak_bytes(2)  # Fills the caches.
    few, many = peak_bytes(4), peak_bytes(16)
    # Held in memory, a report takes 500 bytes or more.
    assert (many - few) / (12 * 60) < 250


def test_a_fault_in_a_spilled_row_is_named_and_nothing_is_stored(company, small_buffers):
    rows = ovd_log(3, 60).splitlines()
    for index in (8, 12):  # Of the second ship and of the third.
        rows[index] = rows[index].replace(",24,", ",90,")
    batch = imported(company, {"ships.csv": ship_list(3), "log.csv": "\n".join(rows)})
    assert [error.partition(",")[2][:7] for error in batch.errors] == [" row 9,", " row 13"]
    assert not Ship.objects.exists()


def test_a_fault_in_every_row_is_counted_and_a_column_is_summed(company, small_buffers):
    batch = imported(company, {"ships.csv": ship_list(3), "log.csv": ovd_log(3, 100, "much")})
    assert batch.errors[0].endswith("The same goes for rows 3, 4, 5, 6, 7 and 294 more.")
    assert [column.sum for column in reconciliation(batch).columns_left_out] == [300 * 8]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("flags", "tonnes", "locked_between_ships"),
    [(["--preview"], "20", False), ([], "20", True), ([], "-20", False)],
    ids=["preview", "import", "refused"],
)
def test_only_writing_holds_a_lock_from_ship_to_ship(
    company, monkeypatch, tmp_path, flags, tonnes, locked_between_ships
):
    imported(company, {"ships.csv": ship_list(3)})
    in_transaction = []

    def watch(owner, name):
        method = getattr(owner, name)

        def watched(*arguments):
            in_transaction.append(connection.in_atomic_block)
            return method(*arguments)

        monkeypatch.setattr(owner, name, watched)

    watch(Reading, "add")
    watch(drafts.Drafts, "take")
    (log := tmp_path / "log.csv").write_text(ovd_log(3, 2, tonnes))
    with pytest.raises(CommandError) if tonnes == "-20" else nullcontext():
        call_command("import", log, *flags, company=company.name)
    reading, _, *later_ships = in_transaction
    assert (reading, later_ships) == (False, [locked_between_ships] * 2)
    stored = (2, 6) if locked_between_ships else (1, 0)
    assert (Import.objects.count(), LogEntry.objects.count()) == stored


def test_an_import_that_kept_its_copies_in_one_field_is_undone(company):
    imported(company, FILES)
    batch = imported(company, {"log.csv": LOG.replace("20.25", "50")})
    copy = ReplacedRecord.objects.get()
    batch.replaced = [{"objects": copy.copies, "version_left": copy.version_left}]
    batch.save()
    copy.delete()
    undo_import(batch, by=ROOT)
    assert burnt()["hfo"] == 120.25


def ship_workbook(far_value):
    book, packed = Workbook(), io.BytesIO()
    for line in SHIPS.splitlines():
        book.active.append(line.split(","))
    book.active["BS1048576"].font, book.active["BS1048576"] = Font(bold=True), far_value
    book.save(packed)
    return packed.getvalue()


def test_a_stray_cell_is_named_and_a_stray_format_does_no_harm(company):
    (error,) = imported(company, {"ships.xlsx": ship_workbook("x")}).errors
    assert "reaches to cell BS1048576" in error
    assert imported(company, {"ships.xlsx": ship_workbook(None)}).state == Import.State.DONE


def test_a_stray_cell_that_cannot_be_seen_beforehand_is_refused_too(company):
    """A cell need not give its place, and then follows from its row's."""
    with ZipFile(io.BytesIO(ship_workbook("x"))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub(rb'<c r="BS1048576"', b"<c/>" * 70 + b"<c", parts[sheet])
    assert "too large to open" in imported(company, {"ships.xlsx": zipped(parts)}).errors[0]


OWN = "Date,Distance (nm),ME HFO (t)\n2025-07-13,300,25\n2025-07-14,290,24\n"
VOYAGE = "NLRTM", "DEHAM", "01-03", "02-03"


@pytest.mark.parametrize(
    ("limit", "most", "files", "refusal"),
    [
        ("MOST_SHIPS", 2, {"ships.csv": ship_list(3)}, "at most 2 ships"),
        ("MOST_SHIPS", 2, {"stays.csv": stays(3, 1)}, "at most 2 ships"),
        ("MOST_RECORDS_OF_A_SHIP", 150, {"log": ovd_log(1, 76)}, "more than 150 records"),
        ("MOST_RECORDS_OF_A_SHIP", 150, {"log": stays(1, 76)}, "more than 150 records"),
        ("LONGEST_ROW", 100, {"log.csv": LOG}, "Row 1 has more than 100 characters"),
        ("LONGEST_ROW", 100, {"log.csv": "a,b\n" + '"1\n",' * 30}, "Row 2 has more than 100"),
        ("LONGEST_ROW", 100, {"a.xml": thetis(VOYAGE)}, "elements has more than 100"),
        ("LARGEST_FILE_MB", 1, {"log.zip": zipped({"log.csv": LOG * 3000})}, "larger than 1 MB"),
        ("LARGEST_WORKBOOK_MB", 0, {"a.xlsx": workbook(a=[["imo"]])}, "save its sheets as CSV"),
        ("MOST_OWN_ROWS", 5, {"a.csv": OWN, "b.csv": OWN}, "b.csv: Sheets in a layout of your"),
        ("MOST_OWN_CELLS", 17, {"a.csv": OWN, "b.csv": OWN}, "b.csv: Sheets in a layout of your"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_refuses(company, small_buffers, monkeypatch, limit, most, files, refusal):
    monkeypatch.setattr(limits, limit, most)
    assert refusal in imported(company, files, suggest=True, imo=IMO).errors[0]


def test_a_zip_that_could_inflate_without_a_bound_is_refused(company):
    batch = imported(company, {"log.zip": zipped(FILES, ZIP_BZIP2)})
    assert "unusual compression" in batch.errors[0]
