"""Input that is well formed, and still cannot be meant."""

import pytest

from bunkering.imports.dates import DateReader, read_time
from tests.support import records
from tests.support.files import LOG, SHIPS


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("2025-01-01T00:00+16:56", "14 hours"),
        ("2025-01-01T00:00-23:00", "14 hours"),
        ("0001-01-01T00:00+05:00", "outside the years"),
    ],
)
def test_a_time_filter_needs_a_time_that_exists(api, time, cause):
    answer = api.get("/api/v1/stops/", {"arrival__gte": time})
    assert answer.status_code == 400
    assert cause in answer.json()["arrival__gte"][0]


def test_a_records_time_needs_a_zone_that_exists(api, web, ship):
    stop = {"ship": ship.pk, "port": "NLRTM", "arrival": "2025-01-01T20:00+16:56"}
    assert "14 hours" in api.post("/api/v1/stops/", stop).json()["arrival"][0]
    assert "14 hours" in web.post(f"/ships/{ship.pk}/stops/add/", stop).text
    stored = api.post("/api/v1/stops/", stop | {"arrival": "2025-01-01T20:00+14:00"})
    assert stored.json()["arrival"] == "2025-01-01T06:00:00Z"


@pytest.mark.parametrize("path", ["calculate/", "ships/"])
def test_a_body_that_is_too_large_is_refused_in_json(api, path):
    answer = api.post(f"/api/v1/{path}", b" " * 3_400_000, content_type="application/json")
    assert answer.status_code == 400
    assert "may hold 2.5 MB" in answer.json()["detail"]


def test_all_else_that_the_api_refuses_is_json_too(api):
    nested = api.post("/api/v1/ships/", "[" * 100_000, content_type="application/json")
    assert "nested too deeply" in nested.json()["detail"]
    assert "no such path" in api.get("/api/v1/boats/").json()["detail"]
    assert "host name" in api.get("/api/v1/", HTTP_HOST="other.example").json()["detail"]
    assert "5,000 fields" in api.get("/api/v1/ships/?" + "a&" * 6000).json()["detail"]


def test_no_stay_lasts_seventy_years(api, ship):
    start, end = "2025-01-01T00:00", "2095-01-01T00:00"
    stop = {"ship": ship.pk, "port": "NLRTM", "arrival": start, "departure": end}
    assert "longer than 10 years" in api.post("/api/v1/stops/", stop).json()["departure"][0]
    power = {"ship": ship.pk, "port": "NLRTM", "start": start, "end": end, "energy_kwh": 1}
    assert "longer than 10 years" in api.post("/api/v1/shore-power/", power).json()["end"][0]
    laid_up = stop | {"departure": "2029-01-01T00:00"}
    assert api.post("/api/v1/stops/", laid_up).status_code == 201


def test_no_imported_stay_lasts_seventy_years(company):
    heading, _, arrival, departure, _ = LOG.splitlines()
    log = "\n".join([heading, arrival, departure.replace("2025", "2095")])
    batch = records.imported(company, {"ships.csv": SHIPS, "log.csv": log})
    assert any("row 3" in error and "longer than 10 years" in error for error in batch.errors)


def test_a_cell_needs_a_zone_and_a_month_that_exist():
    with pytest.raises(ValueError, match="time zone"):
        read_time("14:30+99:99")
    with pytest.raises(ValueError, match="not a date"):
        DateReader("", list).read("1 junk 2025")


def test_text_that_is_named_as_a_workbook_is_called_that(company):
    [error] = records.imported(company, {"log.xlsx": "Dear all,\nthe log follows."}).errors
    assert "named as a workbook, but holds plain text" in error
