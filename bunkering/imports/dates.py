"""Dates and times as people write them. Day and month are never guessed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import MAXYEAR, UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from bunkering.imports.numbers import SMALL_DIGIT

EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
# English, German, Dutch, Norwegian, French, Spanish, Portuguese and Italian, without accents.
MONTH_NAMES = (
    "january januar januari janvier enero janeiro gennaio",
    "february februar februari fevrier febrero fevereiro febbraio",
    "march marz mrz maart mrt mars marzo marco",
    "april avril abril aprile",
    "may mai mei mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augustus aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember desember decembre diciembre dezembro dicembre",
)
WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]? ?")
ORDINAL = re.compile(r"(?<=[0-9])(st|nd|rd|th)\b")
CLOCK_WORD = re.compile(r" ?\(?(?<![a-z])(lt|smt|h|hrs?|uhr)\)?$")
BARE_CLOCK = re.compile(r"(?<=[0-9]{4}) ([0-9]{2})\.?([0-9]{2})(?= ?(z|utc|gmt)?$)")
TIME = (
    r"(?P<hour>[0-9]{1,2})[:h](?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)? ?(?P<offset>[-+][0-9]{2}(?::?[0-9]{2})?)?"
)
TRAILING_TIME = re.compile(rf"(?:t|,? ){TIME}$")
YEAR_FIRST = re.compile(r"([0-9]{4})([-/.]?)([0-9]{1,2})\2([0-9]{1,2})")
YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})(?![0-9])")
NAMED = (
    re.compile(
        r"(?P<day>[0-9]{1,2})[-/. ]*(?P<month>[a-z]{3,10})[-/., ]*(?P<year>[0-9]{4}|[0-9]{2})"
    ),
    re.compile(r"(?P<month>[a-z]{3,10})[. ]+(?P<day>[0-9]{1,2}),? (?P<year>[0-9]{4})"),
)
SERIAL = re.compile(r"[3-7][0-9]{4}(?:[.,][0-9]+)?")

OFFSET = re.compile(r"(?:.*(?:gmt|utc) ?)?([-+]? ?[0-9]{1,2}(?:[.,][0-9]+)?)(?::([0-5][0-9]))?")
DURATION = re.compile(
    r"(?:([0-9]{1,3}) ?d(?:ays?)?,? ?)?([0-9]{1,4}) ?[:h] ?([0-5]?[0-9])"
    r"(?::([0-5][0-9])| ?m(?:in)?)?"
)
WIDEST_OFFSET = 14
LONGEST_SPAN = timedelta(days=1000)
# 0.30 is 00:30 or three tenths of a day. 0.25 and 0.50 are taken as the usual 06:00 and 12:00.
CLOCK_OR_FRACTION = re.compile(r"0\.(?!00|25|50)[0-5][0-9]")
UNIX_TIME = re.compile(r"(1[0-9]{9})(?:[0-9]{3})?(?:\.0*)?")

Stamp = tuple[datetime, bool]
"""A moment in UTC, and whether the cell gave a time of day."""


def _tidy(cell: Any) -> str:
    text = unicodedata.normalize("NFKD", SMALL_DIGIT.sub("?", str(cell))).lower()
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = WEEKDAY.sub("", " ".join(text.split()).removeprefix("'"))
    text = re.sub(r"^([0-9]{4})\u5e74([0-9]+)\u6708([0-9]+)\u65e5", r"\1-\2-\3", text)
    return BARE_CLOCK.sub(r" \1:\2", CLOCK_WORD.sub("", ORDINAL.sub("", text)))


def month_named(word: str) -> int | None:
    """By its name, or by three or more letters that begin no other month's."""
    word = _tidy(word)
    months = [
        number
        for number, names in enumerate(MONTH_NAMES, start=1)
        if len(word) >= 3 and any(name.startswith(word) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def has_offset(cell: Any) -> bool:
    """Whether a time says its own zone, as 14:30Z and 14:30+02:00 do."""
    text = _tidy(cell)
    return bool(
        UNIX_TIME.fullmatch(text)
        or re.search(r":[0-9.]+ ?(z|utc|gmt|(utc|gmt)? ?[-+][0-9:]{2,5})$", text)
    )


def _to_second(span: timedelta) -> timedelta:
    return timedelta(seconds=round(span.total_seconds()))


def _since_midnight(match: re.Match[str]) -> timedelta:
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        hour = (hour % 12 if hour <= 12 else 99) + (12 if match["half"] == "pm" else 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise ValueError(f'"{match[0].strip()}" is not a time of day.')
    offset = timedelta()
    if zone := (match["offset"] or "").replace(":", ""):
        offset = int(f"{zone[0]}1") * timedelta(hours=int(zone[1:3]), minutes=int(zone[3:] or 0))
        if abs(offset) > timedelta(hours=WIDEST_OFFSET) or int(zone[3:] or 0) > 59:
            raise ValueError(f'"{match[0].strip()}" is not in a time zone that exists.')
    return timedelta(hours=hour, minutes=minute, seconds=second) - offset


def read_time(cell: Any) -> timedelta:
    if isinstance(cell, datetime | time):
        return _to_second(
            timedelta(0, cell.second, cell.microsecond, minutes=cell.minute, hours=cell.hour)
        )
    if isinstance(cell, timedelta) and abs(cell) < LONGEST_SPAN:
        return _to_second(cell)
    text = _tidy(cell).removesuffix(".0")
    if CLOCK_OR_FRACTION.fullmatch(text):
        raise ValueError(f'"{text}" is a time or a fraction of a day. Write it as 00:30.')
    if re.fullmatch(r"0(?:[.,][0-9]+)?", text):
        return _to_second(timedelta(days=float(text.replace(",", "."))))
    text = re.sub(r"^([0-9]{1,2})\.([0-9]{2})$|^([0-9]{1,2})([0-9]{2})$", r"\1\3:\2\4", text)
    if match := re.fullmatch(TIME, text):
        return _since_midnight(match)
    raise ValueError(f'"{str(cell)[:40]}" is not a time. Write it as 14:30.')


def read_offset(text: str) -> timedelta:
    """How far a zone is ahead of UTC, from "2", "-3:30", "+0530", "UTC" or "GMT+2"."""
    tidied = _tidy(text).replace("\u2212", "-").removesuffix("h").strip()
    if tidied in ("utc", "gmt", "z"):
        return timedelta()
    if match := OFFSET.fullmatch(re.sub(r"^([-+][0-9]{2})([0-9]{2})$", r"\1:\2", tidied)):
        ahead = float(match[1].replace(" ", "").replace(",", "."))
        ahead += int(match[2] or 0) / (-60 if match[1].startswith("-") else 60)
        # 5.30 is meant as 5:30, and no clock is 5 h 18 min ahead.
        if abs(ahead) <= WIDEST_OFFSET and (minutes := round(ahead * 60)) % 5 == 0:
            return timedelta(minutes=minutes)
    raise ValueError(f'"{text[:40]}" is not a number of hours ahead of UTC.')


def read_duration(cell: Any) -> timedelta | None:
    """From "24:00", "1d 02:30", "6h 30m" or a workbook's [h]:mm. None if it is none of them."""
    if isinstance(cell, time) or (isinstance(cell, timedelta) and abs(cell) < LONGEST_SPAN):
        return read_time(cell)
    if isinstance(cell, date):
        # Under the format h:mm, 24:00 and more come as the first days of Excel's calendar.
        days = (date(cell.year, cell.month, cell.day) - date(1899, 12, 31)).days
        clock = read_time(cell) if isinstance(cell, datetime) else timedelta()
        return timedelta(days=days) + clock if 0 <= days < 60 else None
    if isinstance(cell, str) and (match := DURATION.fullmatch(_tidy(cell))):
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return None


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


class DateReader:
    def __init__(self, chosen: str, sample: Callable[[], Iterable[Any]]) -> None:
        self.chosen, self.sample = chosen, sample

    @cached_property
    def _orders_seen(self) -> set[str]:
        cells = (cell for cell in self.sample() if isinstance(cell, str))
        seen = set()
        for match in filter(None, (YEAR_LAST.match(_tidy(cell)) for cell in cells)):
            first, second = int(match[1]), int(match[2])
            if len(match[3]) == 4 and min(first, second) <= 12 < max(first, second):
                seen.add("dmy" if first > second else "mdy")
        return seen

    def read(self, cell: Any) -> Stamp:
        """Raises ValueError."""
        if isinstance(cell, date) and cell.year == MAXYEAR:
            raise ValueError(f'"{cell}" is not a date and time that exists.')
        if isinstance(cell, datetime):
            return EXCEL_EPOCH + _to_second(cell.replace(tzinfo=UTC) - EXCEL_EPOCH), True
        if isinstance(cell, date):
            # A workbook gives midnight as a bare date.
            return datetime.combine(cell, time(), UTC), True
        text = _tidy(cell)
        if SERIAL.fullmatch(text):
            return EXCEL_EPOCH + _to_second(timedelta(days=float(text.replace(",", ".")))), True
        if seconds := UNIX_TIME.fullmatch(text):
            return datetime.fromtimestamp(int(seconds[1]), UTC), True
        clock = TRAILING_TIME.search(text)
        year, month, day = self._parts(text[: clock.start()] if clock else text, str(cell)[:40])
        try:
            midnight = datetime(year, month, day, tzinfo=UTC)
            return (midnight + _since_midnight(clock), True) if clock else (midnight, False)
        except (ValueError, OverflowError) as error:
            raise ValueError(f'"{str(cell)[:40]}" is not a date and time that exists.') from error

    def _parts(self, text: str, shown: str) -> tuple[int, int, int]:
        if (match := YEAR_FIRST.fullmatch(text)) and (match[2] or len(text) == 8):
            return int(match[1]), int(match[3]), int(match[4])
        if match := YEAR_LAST.fullmatch(text):
            first, second, year = int(match[1]), int(match[2]), _full_year(match[3])
            short_year = len(match[3]) == 2
            if first == second and not short_year:
                return year, first, second
            day_first = self._order(shown, short_year=short_year) == "dmy"
            return (year, second, first) if day_first else (year, first, second)
        for pattern in NAMED:
            if (match := pattern.fullmatch(text)) and (named := month_named(match["month"])):
                return _full_year(match["year"]), named, int(match["day"])
        raise ValueError(f'"{shown}" is not a date. Write it as 2025-01-31.')

    def _order(self, shown: str, *, short_year: bool) -> str:
        if self.chosen:
            return self.chosen
        if len(self._orders_seen) == 1 and not short_year:
            return next(iter(self._orders_seen))
        raise ValueError(
            f'Does "{shown}" put the day or the month first? Import again and say which '
            "(--date-order), or write dates as 2025-01-31."
        )
