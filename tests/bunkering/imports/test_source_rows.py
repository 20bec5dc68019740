import io

from openpyxl import Workbook

from bunkering.imports.source_rows import source_rows
from ships.models import LogEntry
from tests.support import records
from tests.support.files import FILES, IMO, SHIPS


def test_a_row_of_an_own_workbook_is_found_under_its_headings(company, manager):
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Noon reports"])
    book.active.append([])
    book.active.append(["IMO", "Report time (UTC)", "Distance (nm)", "HFO consumed (t)"])
    for day in range(1, 6):
        book.active.append([IMO, f"2025-03-0{day} 12:00", 300 + day, 20.5 + day])
    book.save(content)
    records.imported(company, {"ships.csv": SHIPS, "noon.xlsx": content.getvalue()}, suggest=True)
    entry = LogEntry.objects.get(distance_nm=303)
    row = source_rows([entry], manager)[entry]
    ((_, cells),) = row.cells_by_sheet
    assert (row.file.name, row.number) == ("noon.xlsx", 6)
    assert cells[2:] == [("Distance (nm)", "303"), ("HFO consumed (t)", "23.5")]


def test_a_stranger_gets_no_row_and_a_lost_file_no_cells(company, manager, rival):
    batch = records.imported(company, FILES)
    entry = LogEntry.objects.first()
    assert not source_rows([entry], rival)
    stored = batch.files.get(name="log.csv").file
    stored.storage.delete(stored.name)
    assert source_rows([entry], manager)[entry].cells_by_sheet == []
