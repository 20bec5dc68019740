"""Which tables a ship is asked for, where their answers come from, and the document."""

import tomllib
from collections import defaultdict
from io import BytesIO
from pathlib import Path

import pytest
from openpyxl import load_workbook

from reports.filings.monitoring_plan import draft_document
from reports.models import PlanTable
from reports.monitoring.draft import contents_of, lacks_of
from ships.models import MonitoringPlan, ZeroEmissionTechnology
from tests.support import records
from tests.support.monitoring import DAY, complete

SHAPES = {
    "PROCEDURE": "version; UNVERSIONED",
    "UNVERSIONED": "reference; description; responsible; records are kept; IT system",
    "GAP_METHOD": "formulae; description; responsible; data sources; records are kept; IT system",
}
ICE = {"C.1.8", "C.3.2", "C.3.3", "D.4"}


def tables_of(ship):
    return {table.number: table for table in contents_of(ship, DAY)}


def write(web, ship, number, do, opened=0, reason="", **answers):
    form = {"do": do, "opened_version": opened, "not_applicable": reason}
    form |= {"rows-TOTAL_FORMS": 1, "rows-INITIAL_FORMS": 0}
    form |= {f"rows-0-{key}": answer for key, answer in answers.items()}
    return web.post(f"/ships/{ship.pk}/monitoring-plan/{number}/", form, follow=True)


def test_the_document_has_every_field_of_every_table(company):
    ship = records.ship(company, ship_type="container-ship")
    facts = {"ops_equipment": "fitted", "wind_power_kw": 1, "propulsion_power_kw": 9}
    records.save(
        MonitoringPlan(ship=ship, valid_from=DAY, ice_class="IA", claims_ice=True, **facts)
    )
    records.save(ZeroEmissionTechnology(ship=ship, name="Cells", kind="fuel-cell", power_kw=9))
    document = draft_document(complete(ship), DAY, 2025)
    labels = defaultdict(str)
    for table in document.content.entries():
        is_form = table.columns == ("Item", "Entry")
        words = [row[0].shown for row in table.rows] if is_form else table.columns
        labels[table.number] += " ".join(words).lower()
    annex = tomllib.loads(Path(__file__).with_name("annex_fields.toml").read_text())
    assert list(labels) == list(annex)
    assert len(annex) == 39
    for number, fields in annex.items():
        for shape, its_fields in SHAPES.items():
            fields = fields.replace(shape, its_fields)
        assert [one for one in fields.lower().split("; ") if one not in labels[number]] == []
    assert "Missing" not in {cell.shown for cell in document.content.cells()}
    assert len(document.lacks) == 1  # The assessment.


def test_a_plain_bulk_carrier_is_spared_what_it_does_not_have(ship):
    spared = {number for number, table in tables_of(ship).items() if table.not_applicable}
    assert spared == ICE | {"B.4", "B.5", "B.6", "B.7", "C.1.6", "C.1.7", "D.2"}


def test_a_ferry_states_its_demand_and_how_it_is_powered_at_berth(company, web):
    ferry = complete(records.ship(company, ship_type="ro-pax-ship"))
    assert tables_of(ferry)["B.6"].entries[0] == ("Power demand (kW)", "2,000")  # 25 % of 8,000
    assert {lack[:9] for lack in lacks_of(contents_of(ferry, DAY))} == {"Table B.4", "Table B.5"}
    for number in ("B.4", "B.5"):
        write(web, ferry, number, "ship", opened=1, reason="None until 2029")
    assert lacks_of(contents_of(ferry, DAY)) == []
    records.save(MonitoringPlan(ship=ferry, valid_from=DAY, ops_equipment="fitted"))
    assert tables_of(ferry)["B.4"].lacks == ("Fill it in.",)


def test_the_ice_tables_can_be_declined_only_until_the_ship_sails_in_ice(ship, web):
    records.save(MonitoringPlan(ship=ship, valid_from=DAY, ice_class="IA", claims_ice=True))
    write(web, ship, "C.1.8", "company", reason="Only the class is claimed")
    assert tables_of(ship)["C.1.8"].not_applicable == "Only the class is claimed"
    records.voyage(ship)
    ship.entries.update(distance_nm=100, ice_distance_nm=10)
    assert all(tables_of(ship)[number].lacks for number in ICE)


def test_the_back_up_method_must_differ_from_the_main_one(ship):
    ship = complete(ship)
    ship.consumers.filter(role="boiler").update(monitoring_methods=["A", "B"])
    (lack,) = lacks_of(contents_of(ship, DAY))
    assert lack.startswith("Table D.1")
    assert "Boiler uses B" in lack


def test_a_procedure_serves_every_ship_unless_one_overrides_it(company, ship, web):
    other = records.ship(company)

    def references():
        return [tables_of(one)["E.1"].entries[0][1] for one in (ship, other)]

    write(web, ship, "E.1", "company", reference="SMS 1")
    write(web, ship, "E.1", "ship", opened=1, reference="SMS 2")
    assert references() == ["SMS 2", "SMS 1"]
    assert "Someone else changed" in write(web, other, "E.1", "company", reference="Late").text
    write(web, ship, "E.1", "remove")
    assert references() == ["SMS 1", "SMS 1"]


def test_a_sister_starts_from_a_copy_that_overwrites_nothing(company, ship, api):
    complete(ship)
    sister = records.ship(company)
    sister.consumers.filter(role="boiler").update(monitoring_methods=["C"])
    records.save(PlanTable(company=company, ship=sister, number="C.2.1", rows=[{"name": "Own"}]))
    answer = api.post(f"/api/v1/ships/{sister.pk}/monitoring-plan/", {"sister": ship.pk})
    tables = {one["table"]["number"]: one["table"] for one in answer.json()}
    assert tables["C.1.4"]["rows"][0][0] == "Own fuel_or_tank of C.1.4"
    assert tables["C.2.1"]["rows"] == [["Own", "Missing", "Missing"]]
    assert [one.monitoring_methods for one in sister.consumers.all()] == [["A"], ["A"], ["C"]]


def test_a_ship_without_records_can_be_given_its_particulars(ship, web):
    page = f"/ships/{ship.pk}/monitoring-plan/particulars/"
    assert 'name="ship-owner_imo"' in web.get(page).text
    web.post(page, {"do": "particulars", "ship-owner_imo": "1234567"})
    ship.refresh_from_db()
    assert ("Owner's IMO number", "1234567") in tables_of(ship)["B.1"].entries


def test_bad_answers_are_refused(company, api):
    for body, field in [
        ({"number": "Z.9"}, "number"),
        ({"number": "C.2.1"}, "ship"),
        ({"number": "E.1", "not_applicable": "No"}, "not_applicable"),
        *(
            ({"number": "D.1", "rows": rows}, "rows")
            for rows in ("text", {}, [1], [{}, {}], [{"x": ""}], [{"system": 1}])
        ),
        ({"number": "D.1", "rows": [{"backup_method": "E"}]}, "rows"),
    ]:
        answer = api.post("/api/v1/plan-tables/", {"company": company.pk} | body, format="json")
        assert (answer.status_code, list(answer.json())) == (400, [field]), body


@pytest.mark.parametrize("text", ["<b>bold</b>", "=1+1"])
def test_an_answer_stays_text(text, ship, web):
    write(web, ship, "F.1", "company", term=text, explanation="So")
    page = f"/ships/{ship.pk}/monitoring-plan/"
    assert "<b>" not in web.get(f"{page}F.1/").text
    sheet = load_workbook(BytesIO(web.get(f"{page}?export=xlsx").content))["Report"]
    (cell,) = (cell for row in sheet for cell in row if text in str(cell.value))
    assert cell.data_type == "s"
