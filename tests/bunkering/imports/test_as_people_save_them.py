"""Every way of saving the files gives the clean result, or a question that names the cause."""

import csv
import io
import re
from datetime import date, time
from decimal import Decimal

import pytest
from openpyxl import Workbook

from bunkering.models import DeliveryNote
from ships.models import LogEntry, Ship, Stop
from tests.support.figures import at, near
from tests.support.files import ENERGY_MJ, FILES, IMO, INTENSITY, LOG, SHIPS
from tests.support.records import figures, imported

DAY, CLOCK = re.compile(r"(\d{4})-(\d\d)-(\d\d)"), re.compile(r"\d\d:\d\d")
NUMBER = re.compile(r"\d+\.\d+|\d{1,5}")


def written(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def each_cell(change, delimiter=","):
    return lambda rows: written([rows[0], *(map(change, row) for row in rows[1:])], delimiter)


def numbers(decimal, thousands, delimiter):
    marks = str.maketrans({".": decimal, ",": thousands})

    def spelt(cell):
        return f"{Decimal(cell):,}".translate(marks) if NUMBER.fullmatch(cell) else cell

    return each_cell(spelt, delimiter)


def dates(spelling):
    return each_cell(lambda c: f"{date.fromisoformat(c):{spelling}}" if DAY.fullmatch(c) else c)


def words(**others):
    return each_cell(lambda cell: others.get(cell, cell))


def typed(cell):
    if DAY.fullmatch(cell):
        return date.fromisoformat(cell)
    if CLOCK.fullmatch(cell):
        return time.fromisoformat(cell)
    return float(cell) if NUMBER.fullmatch(cell) or cell == IMO else cell or None


def workbook(rows, cell=typed):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([cell(one) for one in row])
    book.save(content)
    return content.getvalue()


def serial_day(cell):
    return str((typed(cell) - date(1899, 12, 30)).days) if DAY.fullmatch(cell) else cell


FORMS = {
    **{
        encoding: lambda rows, encoding=encoding: written(rows).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "tabs": lambda rows: written(rows, "\t"),
    "old Mac line ends": lambda rows: written(rows, lineterminator="\r"),
    "all quoted": lambda rows: written(rows, quoting=csv.QUOTE_ALL),
    "declared separator": lambda rows: "sep=;\r\n" + numbers(",", "", ";")(rows),
    "decimal commas": numbers(",", "", ";"),
    "quoted decimal commas": numbers(",", "", ","),
    "thousands with commas": numbers(".", ",", ","),
    "thousands with points": numbers(",", ".", ";"),
    "thousands with spaces": numbers(",", "\N{NO-BREAK SPACE}", ";"),
    "thousands with apostrophes": numbers(".", "'", ";"),
    "upper case": lambda rows: written(rows).upper().replace("CÉFIRO", "Céfiro"),
    "lower case": lambda rows: written(rows).lower().replace("céfiro", "Céfiro"),
    "stray spaces": lambda rows: written([f" {cell}  " for cell in row] for row in rows),
    "spaces in headings": lambda rows: written([[h.replace("_", " ") for h in rows[0]], *rows[1:]]),
    "columns reversed": lambda rows: written(row[::-1] for row in rows),
    "rows reversed": lambda rows: written([rows[0], *rows[:0:-1]]),
    "title, blank and total rows": lambda rows: written(
        [["Fleet report"], [], *rows[:2], [""] * 8, *rows[2:], ["Total", *[""] * 5, "99"]]
    ),
    "Excel": workbook,
    "Excel, all as text": lambda rows: workbook(rows, str),
    "Excel's serial days": each_cell(serial_day),
    **{
        f"dates as {spelling}": dates(spelling)
        for spelling in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d-%b-%y", "%B %d, %Y")
    },
    "IMO in the number": words(**{IMO: f"IMO {IMO}"}),
    "spaced codes": words(NLRTM="NL RTM", DEHAM="de ham"),
    "name and code": words(DEHAM="Hamburg - DEHAM", NLRTM="Rotterdam (NLRTM)"),
    "port names": words(NLRTM="Rotterdam, Netherlands", ITGOA="Genoa"),
    "fuel synonyms": words(HFO="Heavy fuel oil", FAME="Biodiesel"),
}


def assert_clean_result():
    result = figures(IMO).result
    assert (result.energy_mj, result.intensity) == (near(ENERGY_MJ), near(INTENSITY))
    ship, note = Ship.objects.get(), DeliveryNote.objects.get()
    assert (ship.name, ship.gross_tonnage, ship.deadweight) == ("Céfiro", 44_000, 82_000)
    assert (note.delivered_at, note.port) == (at("2025-02-28 17:00"), "NLRTM")
    assert sorted(part.mass_t for part in note.components.all()) == [near(360.15), near(840.35)]
    assert set(Stop.objects.values_list("port", flat=True)) == {"NLRTM", "DEHAM", "ITGOA"}
    assert list(LogEntry.objects.order_by("end").values_list("end", "distance_nm")) == [
        (at("03-02 08:00"), Decimal("300.5")),
        (at("03-03 08:00"), 0),
        (at("03-14 08:00"), Decimal("2400.5")),
    ]


@pytest.mark.parametrize("form", FORMS)
def test_it_reads_as_the_clean_files(company, form):
    files = {name: FORMS[form](list(csv.reader(text.splitlines()))) for name, text in FILES.items()}
    assert files != FILES
    assert not imported(company, files).errors
    assert_clean_result()


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Céfiro", "cp1252"),
        ("Šťastný", "cp1250"),
        ("Ναυσικά", "cp1253"),
        ("Волга № 2", "cp1251"),
        ("式表アィセシ", "cp932"),
    ],
)
def test_a_code_page_is_read_right_or_asked_for(company, name, page):
    files = {"ships.csv": SHIPS.replace("Céfiro", name).encode(page)}
    if errors := imported(company, files).errors:
        assert "code page" in errors[0]
        imported(company, files, encoding=page)
    assert Ship.objects.get().name == name


@pytest.mark.parametrize(("order", "first"), [("dmy", "03-02 08:00"), ("mdy", "02-03 08:00")])
def test_day_and_month_are_never_guessed(company, order, first):
    log = DAY.sub(r"\3/\2/\1", "\n".join(LOG.splitlines()[:3])).replace(",24,", ",,")
    files = FILES | {"log.csv": log}
    assert "day" in imported(company, files).errors[0]
    assert not imported(company, files, date_order=order).errors
    assert LogEntry.objects.get().end == at(first)


@pytest.mark.parametrize(("mark", "tonnes"), [("comma", "1.234"), ("point", "1234")])
def test_a_mark_that_could_be_either_is_asked_about(company, mark, tonnes):
    report = f"IMO;BDN_Number;Bunker_Delivery_Date;Fuel_Type;Mass\n{IMO};N;2025-01-20;HFO;1,234"
    files = {"ships.csv": SHIPS, "bunkers.csv": report}
    assert "decimal" in imported(company, files).errors[0]
    imported(company, files, decimal_mark=mark)
    assert DeliveryNote.objects.get().components.get().mass_t == Decimal(tonnes)
