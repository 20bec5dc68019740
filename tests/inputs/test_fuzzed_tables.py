"""A file is imported with the values that were written into it, or refused in words."""

import io
import re
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from zipfile import ZipFile

import pytest
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from bunkering.models import FuelLine, Import
from ships.models import LogEntry
from tests.support import records
from tests.support.damaging import damaged_bytes
from tests.support.files import BUNKERS, IMO, LOG, SHIPS, thetis
from tests.support.fuzzing import fuzzed
from tests.support.own_files import csv_of, workbook

OWN_LOG = f"""\
Vessel IMO,Report date,Time (UTC),Steaming hours,Distance (nm),HFO cons (t),MGO cons (t),Port
{IMO},2025-04-01,12:00,24,300,20.5,1.5,Rotterdam
{IMO},2025-04-02,12:00,24,310,21.5,1.5,
{IMO},2025-04-03,12:00,24,290,19.5,1.25,Hamburg
"""
TABLES = {"ships": SHIPS, "log": LOG, "bunkers": BUNKERS, "own": OWN_LOG}
ROWS = {name: [line.split(",") for line in text.splitlines()] for name, text in TABLES.items()}
XML = thetis(("NLRTM", "DEHAM", "01-05", "02-05"), ("DEHAM", "Rotterdam", "03-05", "04-05"))
ODD_TEXTS = [
    *("", "0", "-2", "1e99", "1e-99", "999999999999", "NaN", "1,234", "½", "٣", "x" * 600, '"'),
    *("0001-01-01", "9999-12-31", "31-12-2099 23:59:59", "2025-02-30", "24:00", "9999:59", "+14"),
    *("Total", "# x", "Blend", "B1", "Arrival", "B100", "=1+1", "a\nb", IMO),
]
ODD_CELLS = [*ODD_TEXTS, True, -2.5, 1e300, 1e-300, time(), timedelta(days=10**6), datetime.max]  # noqa: DTZ901
CHANCE = st.randoms(use_true_random=True)


@pytest.fixture
def imported(company):
    """Imports one file, looks at what it stored, and takes that back."""
    records.imported(company, {"ships.csv": SHIPS, "bunkers.csv": BUNKERS})

    def import_and_take_back(content, **options):
        with transaction.atomic():
            batch = records.imported(company, {"file": content}, **options)
            lines = list(
                FuelLine.objects.order_by("entry__end").values_list("entry__end", "mass_t")
            )
            assert batch.state == (Import.State.REFUSED if batch.errors else Import.State.DONE)
            assert not (batch.errors and LogEntry.objects.exists())
            transaction.set_rollback(True)
        for error in batch.errors:
            assert not re.search(r"\d\.000000\b|Decimal\(|Error\b", error)
        return batch.errors, lines

    return import_and_take_back


@fuzzed(10)
@given(
    grams=st.lists(st.integers(1, 10**8), min_size=1, max_size=4),
    start=st.integers(0, 300 * 24 * 60),
    form=st.sampled_from(["utf-8-sig", "utf-16", "workbook", "XML"]),
    mark=st.sampled_from(["point", "comma"]),
)
def test_times_and_masses_come_back_as_they_were_written(imported, grams, start, form, mark):
    first = datetime(2025, 1, 2, tzinfo=UTC) + timedelta(minutes=start)
    lines = [(first + timedelta(days=n), Decimal(g).scaleb(-6)) for n, g in enumerate(grams)]
    heading = ["IMO", "Date_UTC", "Time_UTC", "Time_Since_Previous_Report", "ME_Consumption_HFO"]
    if form == "XML":
        content = "".join(
            f"<portEmission><ata>{end - timedelta(hours=5):%d-%m-%Y %H:%M:%S}</ata>"
            f"<atd>{end:%d-%m-%Y %H:%M:%S}</atd><portCode>NLRTM</portCode><emissions>"
            f"<amount>{mass_t}</amount><measuringUnitCode>M_TONNES</measuringUnitCode>"
            "<fuelTypeCode>HFO</fuelTypeCode></emissions></portEmission>"
            for end, mass_t in lines
        )
        content = f'<portEmissions shipImoNumber="{IMO}">{content}</portEmissions>'
    elif form == "workbook":
        rows = [[int(IMO), end.date(), end.time(), 24, float(mass_t)] for end, mass_t in lines]
        content = workbook(Log=[heading, *rows])
    else:
        sign, delimiter = {"point": ".,", "comma": ",;"}[mark]
        rows = [
            [IMO, f"{end:%d %b %Y}", f"{end:%I:%M %p}", 24, f"{mass_t:f}".replace(".", sign)]
            for end, mass_t in lines
        ]
        content = csv_of([heading, *rows], delimiter).encode(form)
    assert imported(content) == ([], lines)


@fuzzed(15)
@given(chance=CHANCE)
def test_odd_cells(imported, chance):
    name = chance.choice(list(ROWS))
    rows = [list(row) for row in ROWS[name]]
    for _ in range(chance.randint(1, 3)):
        row = chance.choice(rows[chance.random() < 0.9 :])
        row[chance.randrange(len(row))] = chance.choice(ODD_CELLS)
    content = workbook(Sheet=rows) if chance.random() < 0.4 else csv_of(rows)
    imported(content, suggest=name == "own")


@fuzzed(6)
@given(chance=CHANCE)
def test_odd_values_in_xml(imported, chance):
    value = chance.choice(list(re.finditer(r"(?<=>)[^<]+", XML)))
    imported(XML[: value.start()] + chance.choice(ODD_TEXTS) + XML[value.end() :])


def with_part(book, name, content):
    with ZipFile(io.BytesIO(book)) as old, ZipFile(out := io.BytesIO(), "w") as new:
        for member in old.namelist():
            new.writestr(member, content if member == name else old.read(member))
    return out.getvalue()


@st.composite
def damaged_files(draw):
    name = draw(st.sampled_from(list(TABLES)))
    form = draw(st.sampled_from(["CSV", "UTF-16", "XML", "workbook", "part", "part"]))
    if form == "part":
        book = ZipFile(io.BytesIO(content := workbook(Sheet=ROWS[name])))
        parts = [part for part in book.namelist() if re.search("sheet|workbook|Strings", part)]
        part = draw(st.sampled_from(parts))
        return with_part(content, part, draw(damaged_bytes(book.read(part))))
    if form == "workbook":
        return draw(damaged_bytes(workbook(Sheet=ROWS[name])))
    text = XML if form == "XML" else TABLES[name]
    return draw(damaged_bytes(text.encode("utf-16" if form == "UTF-16" else "utf-8")))


@fuzzed(20)
@given(content=damaged_files(), suggest=st.booleans())
def test_damaged_files(imported, content, suggest):
    imported(content, suggest=suggest)


def test_a_refusal_quotes_a_number_as_the_file_has_it(imported):
    errors, _ = imported(LOG.replace("300.5", "-2"))
    assert errors[0].endswith("not -2.")


@pytest.mark.parametrize("encoding", ["utf-7", "unicode_escape", "hex", "idna", "punycode"])
def test_xml_that_declares_a_codec_of_no_text(imported, encoding):
    errors, _ = imported(
        f'<?xml version="1.0" encoding="{encoding}"?><a>\\ud800'.encode() + b"\xe9</a>"
    )
    assert errors
