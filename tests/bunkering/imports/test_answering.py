"""Questions are answered on the pages, and the answers are remembered."""

from django.core.files.uploadedfile import SimpleUploadedFile

from bunkering.imports.mapping import signature_of
from bunkering.models import ColumnMapping, Import, WordMeaning
from tests.bunkering.imports.test_other_layouts import as_shown
from tests.bunkering.imports.test_shapes import PORTS_ONLY, log_to
from tests.support import records
from tests.support.files import IMO, SHIPS
from tests.support.own_files import burnt, stops, suggested

BLEND = "Date (UTC),ME HFO,ME B30,AE XYZ (t)\n2025-03-13 12:00,24,0,\n2025-03-14 12:00,0,20,\n"


def upload(web, company, *texts):
    files = [SimpleUploadedFile(f"{n}.csv", text.encode()) for n, text in enumerate(texts)]
    web.post("/imports/", {"company": company.pk, "uploads": files})
    records.work()
    return Import.objects.latest("pk")


def press(web, address, button, **answers):
    response = web.post(address, {"do": button, **answers})
    records.work()
    return response


def test_a_column_that_may_be_fuel_needs_a_decision(web, company, ship):
    batch = upload(web, company, BLEND)
    address = f"/imports/files/{batch.files.get().pk}/columns/"
    shown = as_shown(web.get(address))
    assert "Say what it means" in press(web, address, "save", **shown).text

    press(web, address, "save", **shown | {"c2-meaning": "fuel", "c2-fuel": "mdo 30 hvo"})
    press(web, batch.get_absolute_url(), "confirm")
    assert burnt() == {"hfo": 24, "mdo": 14, "hvo": 6}

    next_month = BLEND.replace("-03-", "-04-")
    assert not suggested(company, next_month).errors
    assert '"AE XYZ (t)"' in suggested(company, next_month.replace(",20,", ",20,2")).questions[0]


def test_a_ship_of_the_same_upload_can_be_the_answer(web, company, ship):
    batch = upload(web, company, SHIPS, "Date,ME HFO\n2025-03-13,24\n2025-03-14,25\n")
    address = batch.get_absolute_url()
    assert "waiting for your answers" in web.get(address).text
    press(web, address, "check", imo=IMO, utc_offset="0", time_of_day="12:00")
    press(web, address, "confirm")
    assert burnt(entry__ship__imo=IMO) == {"hfo": 49}


def test_a_word_is_remembered_until_it_is_forgotten(web, company, ship):
    log = log_to("Cartagena", 4400)
    press(web, upload(web, company, log).get_absolute_url(), "check", word0="Cartagena, Colombia")
    assert upload(web, company, log).state == Import.State.PREVIEWED
    assert "COCTG" in web.get("/imports/words/").text
    press(web, "/imports/words/", "forget", id=WordMeaning.objects.get().pk)
    assert upload(web, company, log).state == Import.State.REFUSED


def test_only_the_ticked_stops_are_stored(web, company, ship):
    address = upload(web, company, PORTS_ONLY).get_absolute_url()
    ticked = f"{ship.imo} NLRTM 2025-03-14T12:00"
    assert f'value="{ticked}"' in web.get(address).text
    press(web, address, "confirm", stop=[ticked])
    assert [port for port, _, _ in stops()] == ["NLRTM"]


def test_a_mapping_saved_by_the_first_release_still_reads(company, ship):
    columns = [
        {"meaning": "dateutc", "unit": "", "fuel": "", "role": ""},
        {"meaning": "", "unit": "", "fuel": "", "role": ""},
        {"meaning": "fuel", "unit": "kg", "fuel": "1", "role": "boiler"},
    ]
    saved = {"sheet": 0, "first_heading_row": 0, "first_data_row": 1, "columns": columns}
    ColumnMapping.objects.create(
        company=company,
        signature=signature_of(["When", "What", "How much"]),
        mapping=saved | {"zone": "2", "imo": ""},
    )
    log = "A title\nWhen,What,How much\n2025-03-13 12:00,LFO,900\n2025-03-14 12:00,MGO,800\n"
    assert not records.imported(company, {"log.csv": log}, imo=ship.imo).errors
    assert burnt(consumer__role="boiler") == {"lfo": 0.9, "mdo": 0.8}


def test_a_saved_total_is_held_to_its_parts_in_each_file(web, company, ship):
    log = "Date (UTC),ME HFO,AE HFO,Total HFO\n2025-03-13 12:00,24,2,26\n2025-03-14 12:00,23,2,25\n"
    address = f"/imports/files/{upload(web, company, log).files.get().pk}/columns/"
    press(web, address, "save", **as_shown(web.get(address)))
    (question,) = suggested(company, f"{log}2025-03-15 12:00,,,30\n").questions
    assert "sums to 81 here and its parts to 51" in question


def test_a_daily_rate_counts_for_the_hours_that_its_row_states(web, company, ship):
    log = (
        "Date (UTC),Hours,Minutes,ME HFO cons 24h\n"
        "2025-03-13 12:00,24,0,48\n"
        "2025-03-14 00:30,12,30,48\n"
        "2025-03-20 12:00,6,0,40\n"
        "2025-03-20 18:00,0,0,5\n"
    )
    batch = upload(web, company, log)
    address = f"/imports/files/{batch.files.get().pk}/columns/"
    answers = {"c1-meaning": "timesincepreviousreport", "c2-meaning": "minutes"}
    answers |= {"c3-meaning": "fuel", "c3-basis": "daily-rate"}
    press(web, address, "save", **as_shown(web.get(address)) | answers)
    press(web, batch.get_absolute_url(), "confirm")
    assert burnt() == {"hfo": 48 + 25 + 10}
    batch.refresh_from_db()
    assert any("row 5" in text and "lasts no time" in text for text in batch.warnings)
