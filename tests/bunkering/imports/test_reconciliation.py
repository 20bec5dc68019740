"""Every tonne in a file is stored, or listed as left out."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bunkering.imports import log_writer
from bunkering.models import FuelLine
from tests.support.files import FILES, IMO, LOG, SHIPS
from tests.support.own_files import burnt, reconciliation
from tests.support.records import imported

OVD = "IMO,Date_UTC,Time_UTC,Time_Since_Previous_Report,Sort_Number,ME_Consumption_HFO"


def balances(batch):
    (account,) = reconciliation(batch).ships
    return {one.label: (one.in_file, one.replaced, one.stored) for one in account.balances}


def test_each_fuel_of_the_files_stands_beside_what_is_stored(company):
    batch = imported(company, FILES)
    stored = {label: (float(a), b, float(c)) for label, (a, b, c) in balances(batch).items()}
    assert stored == {
        "Burnt: Heavy fuel oil (HFO)": (190.25, 0, 190.25),
        "Burnt: Diesel or gas oil (MDO, MGO)": (13.625, 0, 13.625),
        "Burnt: Biodiesel (FAME)": (30, 0, 30),
        "Distance": (2701, 0, 2701),
        "Delivered: Heavy fuel oil (HFO)": (840.35, 0, 840.35),
        "Delivered: Biodiesel (FAME)": (360.15, 0, 360.15),
    }
    (account,) = reconciliation(batch).ships
    assert (account.first_day, sum(days for days, _ in account.daily_t)) == (date(2025, 3, 1), 14)
    assert sum(days * t for days, t in account.daily_t) == pytest.approx(233.875, abs=0.7)


@settings(max_examples=25, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.tuples(st.integers(1, 4), st.sampled_from("12"), st.integers(1, 99)), min_size=1)
)
def test_a_files_tonnes_are_those_stored_and_those_listed(company, rows):
    lines = [f"{IMO},2025-03-0{day},12:00,12,{order},{tonnes}" for day, order, tonnes in rows]
    with transaction.atomic():
        batch = imported(company, {"ships.csv": SHIPS, "log.csv": "\n".join([OVD, *lines])})
        listed_t = sum(row.tonnes for row in reconciliation(batch).leftovers.rows)
        stored_t = burnt()["hfo"]
        transaction.set_rollback(True)
    assert stored_t == sum({(day, order): tonnes for day, order, tonnes in rows}.values())
    assert stored_t + float(listed_t) == sum(tonnes for *_, tonnes in rows)


def test_a_lost_tonne_refuses_the_import(company, monkeypatch):
    insert_rows = log_writer.insert_rows

    def losing_a_line(model, columns, rows):
        insert_rows(model, columns, list(rows)[model is FuelLine :])

    monkeypatch.setattr(log_writer, "insert_rows", losing_a_line)
    assert (
        "the files have 190.250 t, but 170.000 would be stored"
        in imported(company, FILES).errors[0]
    )
    assert not burnt()


def test_a_known_formats_footer_unread_columns_and_corrections_are_listed(company):
    imported(company, FILES)
    header, *rows = LOG.replace("20.25", "21").splitlines()
    log = "\n".join([f"{header},Draft", *(f"{row},8" for row in rows), "Total,,,,,,,,,121"])
    found = reconciliation(imported(company, {"log.csv": log}))
    assert [(row.rows, row.tonnes) for row in found.leftovers.rows] == [
        ("row 6", 121),
        ("row 3", Decimal("21.75")),
    ]
    assert [(column.heading, column.sum) for column in found.columns_left_out] == [("Draft", 32)]


def test_the_verifier_and_the_api_have_it(company, verifier, browser_of):
    batch, reader = imported(company, FILES), browser_of(verifier)
    assert (
        batch.get_absolute_url() in reader.get(f"/admin/bunkering/import/{batch.pk}/change/").text
    )
    page = reader.get(batch.get_absolute_url()).text
    assert ("190.250 t" in page, "Tonnes burnt each day" in page) == (True, True)
    as_json = reader.get(f"/api/v1/imports/{batch.pk}/reconciliation/").json()
    assert Decimal(as_json["ships"][0]["balances"][0]["stored"]) == Decimal("190.25")


def test_the_command_lists_its_questions_or_prints_the_reconciliation(company, ship, tmp_path):
    (log := tmp_path / "log.csv").write_text("Date,ME cons\n2025-03-13,24\n2025-03-14,25\n")
    command = "import", "--company", company.name, "--suggest", log
    with pytest.raises(CommandError) as refusal:
        call_command(*command)
    assert all(flag in str(refusal.value) for flag in ("--fuel", "--utc-offset", "--time-of-day"))
    assert not burnt()

    printed = io.StringIO()
    answers = "--fuel", "MGO", "--utc-offset", "-3", "--time-of-day", "12:00"
    call_command(*command, *answers, stdout=printed, stderr=io.StringIO())
    assert "Burnt: Diesel or gas oil (MDO, MGO) (t) 49.000 0.000 49.000" in " ".join(
        printed.getvalue().split()
    )
    assert "2025-03-12 15:00 to 2025-03-14 15:00 UTC" in printed.getvalue()


@pytest.mark.parametrize(
    ("option", "error"),
    [
        ("--utc-offset=20", "hours ahead of UTC"),
        ("--time-of-day=noon", "such as 12:00"),
        ("--word=Cartagena", "Write --word as"),
        ("--word=event:Moored=docked", "cannot mean"),
    ],
)
def test_a_bad_answer_is_refused(company, tmp_path, option, error):
    (ships := tmp_path / "ships.csv").write_text(SHIPS)
    with pytest.raises(CommandError, match=error):
        call_command("import", "--company", company.name, option, ships)
