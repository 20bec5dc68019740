"""The chart of a reconciliation, on which a wrong column or a missing month stands out."""

from datetime import timedelta

from django.utils.safestring import SafeString

from bunkering.imports.reconciliation import ShipAccount
from fueleu.web.svg import BLUE, Canvas, Scale, value_axis

WIDTH, HEIGHT = 470, 170


def daily_fuel(account: ShipAccount) -> SafeString | None:
    daily_t = account.daily_t
    if not (account.first_day and any(tonnes for _, tonnes in daily_t)):
        return None
    days, most = sum(days for days, _ in daily_t), max(t for _, t in daily_t)
    canvas = Canvas(WIDTH, HEIGHT, f"Tonnes burnt each day. The most is {most:,.1f}.")
    y, x = value_axis(canvas, 0, most), Scale(0, days, 56, WIDTH - 4)
    points, day = [(x(0), y(0))], 0
    for length, tonnes in daily_t:
        points += [(x(day), y(tonnes)), (x(day + length), y(tonnes))]
        day += length
    canvas.area([*points, (x(days), y(0))], BLUE)
    for offset, edge, anchor in ((0, 0, "start"), (days - 1, days, "end")):
        label = account.first_day + timedelta(days=offset)
        canvas.text(x(edge), HEIGHT - 6, f"{label.day} {label:%b %Y}", anchor)
    return canvas.svg()
