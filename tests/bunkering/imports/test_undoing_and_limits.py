import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.exceptions import ValidationError

from bunkering.imports import limits
from bunkering.imports.undoing import undo_import
from bunkering.models import DeliveryNote, Import
from reports.workflow import review
from ships.models import LogEntry, Ship
from tests.support import records
from tests.support.figures import near
from tests.support.files import ENERGY_MJ, FILES, IMO, LOG, SHIPS
from tests.support.records import ROOT, figures, imported


def test_undoing_takes_away_what_was_added(web, company):
    batch = imported(company, FILES)
    records.work()
    web.post(batch.get_absolute_url(), {"do": "undo"})
    records.work()
    assert Import.objects.get().state == Import.State.UNDONE
    assert Ship.objects.count() == DeliveryNote.objects.count() == 0


def test_undoing_brings_back_what_was_changed(company):
    first = imported(company, FILES)
    changes = {"log.csv": LOG.replace("20.25", "50"), "ships.csv": SHIPS.replace("Céfiro", "New")}
    second = imported(company, changes)
    with pytest.raises(ValidationError, match="Undo that one first"):
        undo_import(first, by=ROOT)
    undo_import(second, by=ROOT)
    assert (figures(IMO).result.energy_mj, Ship.objects.get().name) == (near(ENERGY_MJ), "Céfiro")
    undo_import(first, by=ROOT)
    assert not Ship.objects.exists()


def test_a_later_edit_is_never_undone_with_the_import(company):
    batch = imported(company, FILES)
    entry = LogEntry.objects.first()
    entry.distance_nm = 1
    records.save(entry)
    with pytest.raises(ValidationError, match="changed or used since"):
        undo_import(batch, by=ROOT)
    assert LogEntry.objects.count() == 3


def test_a_submitted_year_holds_against_an_undo(company):
    batch = imported(company, records.fleet_files())
    review.submit(records.year_of(Ship.objects.get(imo="1922011")), by=ROOT)
    with pytest.raises(ValidationError, match="2025"):
        undo_import(batch, by=ROOT)
    assert Ship.objects.count() == 4


@pytest.mark.parametrize(
    ("limit", "error"), [("MOST_ROWS", "more than 3 rows"), ("MOST_CELLS", "more than 3 cells")]
)
def test_too_large_a_table_is_refused(company, monkeypatch, limit, error):
    monkeypatch.setattr(limits, limit, 3)
    assert error in imported(company, {"log.csv": LOG}).errors[0]


def test_too_large_a_file_is_refused_before_it_is_stored(company, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE_MB", 1)
    with pytest.raises(ValidationError, match="larger than 1 MB"):
        imported(company, {"log.csv": LOG * 3000})
    assert not Import.objects.exists()


def test_a_workbook_is_measured_before_it_is_unpacked(company, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_UNPACKED_MB", 1)
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2**21)
    assert "1 MB" in imported(company, {"log.xlsx": content.getvalue()}).errors[0]
