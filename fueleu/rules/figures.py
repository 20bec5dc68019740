"""Units, and the one place where figures are rounded: on their way out."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

ZERO = Decimal(0)
ONE = Decimal(1)
GRAMS_PER_TONNE = Decimal(1_000_000)
MJ_PER_KWH = Decimal("3.6")

_ROUNDING = Context(prec=60, rounding=ROUND_HALF_UP)


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, ZERO)


@lru_cache(maxsize=1024)  # A log has few different lengths.
def hours(span: timedelta) -> Decimal:
    return Decimal(span // timedelta.resolution) / 3_600_000_000


def fraction(part: timedelta, whole: timedelta) -> Decimal:
    return ONE if part == whole else hours(part) / hours(whole)


def rounded(value: Decimal, places: int = 0) -> Decimal:
    result = value.quantize(ONE.scaleb(-places), context=_ROUNDING)
    return result if result else result.copy_abs()  # never "-0"


def grouped(value: Decimal, places: int = 0) -> str:
    return f"{rounded(value, places):,f}"


def plain(value: Decimal) -> str:
    """The value without trailing zeros or an exponent."""
    return f"{rounded(value, 10).normalize():,f}"


def moment(when: datetime) -> str:
    return f"{when:%Y-%m-%d %H:%M}"
