"""A cell reads as the value that was written into it, or is refused in words."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bunkering.imports.dates import DateReader, read_duration, read_offset, read_time
from bunkering.imports.numbers import NumberReader
from tests.support.fuzzing import fuzzed

MOMENTS = st.datetimes(datetime(2000, 1, 1), datetime(2099, 12, 31), timezones=st.just(UTC)).map(  # noqa: DTZ001
    lambda moment: moment.replace(microsecond=0)
)
ZONES = st.integers(-48, 56).map(lambda quarters: timezone(timedelta(minutes=15 * quarters)))
DAYS = {
    "": ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %B %Y", "%d-%b-%y", "%b %d, %Y", "%a, %d %b %Y"],
    "dmy": ["%d/%m/%Y", "%d.%m.%y", "%d-%m-%Y"],
    "mdy": ["%m/%d/%Y", "%m/%d/%y"],
}
DAY_FORMATS = st.sampled_from([(order, form) for order in DAYS for form in DAYS[order]])
CLOCKS = ["%H:%M:%S", "%I:%M:%S %p", "%H:%M:%S.%f"]
PIECES = [*"0123456789 :./,-+'TZeh²½", "2025", "12", "31", "99", "0000", "Jan", "pm", "UTC", "d"]
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.text(max_size=12),
    st.floats(),
    st.integers(),
    st.booleans(),
    st.datetimes(),
    st.dates(),
    st.times(),
    st.timedeltas(),
)


@fuzzed(100)
@given(MOMENTS, ZONES, DAY_FORMATS, st.sampled_from(CLOCKS))
def test_a_moment_in_any_zone_and_format(moment, zone, day_format, clock):
    order, day = day_format
    text = moment.astimezone(zone).strftime(f"{day} {clock} %z")
    if "%y" not in day or 2000 <= moment.astimezone(zone).year <= 2099:
        assert DateReader(order, list).read(text) == (moment, True)


@fuzzed(50)
@given(MOMENTS)
def test_a_moment_as_a_number(moment):
    serial = 36526 + (moment - datetime(2000, 1, 1, tzinfo=UTC)) / timedelta(days=1)
    assert DateReader("", list).read(serial) == (moment, True)


@fuzzed(50)
@given(st.lists(MOMENTS, min_size=1, max_size=3), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_day_and_month_are_never_swapped(moments, form):
    cells = [moment.strftime(form) for moment in moments]
    with suppress(ValueError):
        assert DateReader("", lambda: cells).read(cells[0])[0].date() == moments[0].date()


@fuzzed(100)
@given(st.integers(0, 23), st.integers(0, 59), st.sampled_from([":", "h", ".", ""]), st.booleans())
@example(0, 30, ".", False)
def test_a_time_of_day(hour, minute, mark, is_padded):
    text = f"{hour:0{1 + is_padded}}{mark}{minute:02}"
    if text in ("0.25", "0.50"):
        return  # As fractions of a day, these are the everyday 06:00 and 12:00.
    try:
        assert read_time(text) == timedelta(hours=hour, minutes=minute)
    except ValueError:
        assert (hour, mark, is_padded) == (0, ".", False)


@fuzzed(50)
@given(st.integers(0, 9999), st.integers(0, 59), st.integers(0, 59), ZONES)
def test_a_duration_and_an_offset(hours, minutes, seconds, zone):
    span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    assert read_duration(f"{hours}:{minutes:02}:{seconds:02}") == span
    ahead = zone.utcoffset(None)
    for text in (str(zone), f"{datetime.now(zone):%z}", f"{ahead / timedelta(hours=1):g}"):
        assert read_offset(text) == ahead


@fuzzed(150)
@given(
    st.integers(-(10**12), 10**12),
    st.integers(0, 6),
    st.sampled_from([".", ",", ".,", ",.", ". ", ", ", ",\N{NO-BREAK SPACE}", ".'"]),
)
def test_a_number_in_any_style(digits, places, marks):
    number, mark, separator = Decimal(digits).scaleb(-places), marks[0], marks[1:]
    text = f"{number:,f}".translate({ord("."): mark, ord(","): separator})
    style = "point" if mark == "." else "comma"
    assert NumberReader(style, True, list).read(text) == number
    with suppress(ValueError):
        assert NumberReader("", False, lambda: [text]).read(text) == number


READERS = {
    "date": DateReader("dmy", list).read,
    "time": read_time,
    "offset": lambda cell: read_offset(str(cell)),
    "number": NumberReader("point", True, list).read,
}


@fuzzed(300)
@given(CELLS)
@example(datetime.max)  # noqa: DTZ901
@example(timedelta.max)
def test_any_cell_is_read_or_quoted_in_a_refusal(cell):
    read_duration(cell)
    for read in READERS.values():
        try:
            read(cell)
        except ValueError as error:
            assert str(error).startswith('"')  # noqa: PT017


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        ("number", "12.5\N{SUPERSCRIPT ONE}"),
        ("number", "12.5 100"),
        ("number", "2025 100"),
        ("date", "2025-03-1\N{SUPERSCRIPT TWO}"),
        ("offset", "2:99"),
        ("offset", "5.30"),
    ],
)
def test_what_only_looks_like_a_value_is_refused(kind, cell):
    with pytest.raises(ValueError, match="is not a"):
        READERS[kind](cell)


def test_only_a_year_of_two_digits_is_in_this_century():
    assert READERS["date"]("0025-03-01")[0].year == 25
    assert READERS["date"]("01.03.25")[0].year == 2025
