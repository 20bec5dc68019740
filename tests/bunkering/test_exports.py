import csv
import io
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from bunkering.imports.undoing import undo_import
from ships.models import Ship
from tests.support import records
from tests.support.figures import near
from tests.support.files import FLEET_2025
from tests.support.records import ROOT, figures, imported


def test_the_sample_fleet_comes_back_from_its_export(web, company):
    def headlines():
        years = (figures(imo) for imo in FLEET_2025)
        return [(a.result.balance_g, a.cii.corrected, a.ets.allowances_t) for a in years]

    batch = imported(company, records.fleet_files())
    before = headlines()
    archive = ZipFile(io.BytesIO(web.get(f"/companies/{company.pk}/ovd.zip").content))
    undo_import(batch, by=ROOT)
    assert not Ship.objects.exists()
    assert not imported(company, {name: archive.read(name) for name in archive.namelist()}).errors
    assert headlines() == [tuple(map(near, ship)) for ship in before]


def test_typed_voyages_come_back_too(web, company, ship):
    records.voyage(ship, tonnes=40, note=records.note(ship))
    records.voyage(ship, "03-08", "03-20", ("ESBCN", "USNYC"))
    archive = ZipFile(io.BytesIO(web.get(f"/ships/{ship.pk}/ovd.zip").content))
    imo = records.new_imo()
    files = {
        n: archive.read(n).replace(ship.imo.encode(), imo.encode()) for n in archive.namelist()
    }
    assert not imported(company, files).errors
    assert figures(imo).result.energy_mj == near(40 * 37_000 + 50 * 40_500)
    assert figures(imo).result.balance_g == near(figures(ship).result.balance_g)


@pytest.mark.parametrize("name", ["=1+1", "+SUM(A1)", "-2+3", "@A1"])
def test_a_name_never_becomes_a_formula(web, company, name):
    records.ship(company, name=name)
    cells = load_workbook(io.BytesIO(web.get("/ships/?export=xlsx").content)).active[2]
    assert [cell.data_type for cell in cells if cell.value == name] == ["s"]
    text = web.get("/ships/?export=csv").content.decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(text)))["name"] == f"'{name}"
    imported(company, {"ships.csv": text})
    assert Ship.objects.get().name == name
