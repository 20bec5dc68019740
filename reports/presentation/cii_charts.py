from decimal import Decimal

from django.utils.safestring import SafeString

from fueleu.rules.cii import rating
from fueleu.rules.cii.assessment import Cii
from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.svg import INK, Canvas, Scale, value_axis
from reports.presentation.charts import HEIGHT, WIDTH, year_axis

BAND_COLOURS = ("#bfe3cf", "#dff0d8", "#fbf3cf", "#fbdfc0", "#f6cbc5")
LEFT, RIGHT = 56, WIDTH - 4

Column = tuple[float, float, tuple[Decimal, ...]]
"""Its left and right edges, and its four boundaries."""


def _paint_bands(canvas: Canvas, y: Scale, columns: list[Column]) -> None:
    for index, (name, colour) in enumerate(zip(rating.LETTERS, BAND_COLOURS, strict=True)):
        lower, upper = [], []
        for left, right, limits in columns:
            edges = [y.low, *map(float, limits), y.high]
            lower += [(left, y(edges[index])), (right, y(edges[index]))]
            upper += [(left, y(edges[index + 1])), (right, y(edges[index + 1]))]
        canvas.area([*lower, *reversed(upper)], colour)
        canvas.text(RIGHT - 5, (lower[-1][1] + upper[-1][1]) / 2 + 4, name, "end", INK)


def rating_bands(cii: Cii, year: int) -> SafeString:
    """The bands to their last year, with the ship carried on as it is."""
    latest, value = cii_rules(LAST_YEAR), float(cii.corrected)
    years = [one for one in sorted(latest.reduction) if one >= latest.first_year]
    x = Scale(years[0], years[-1] + 1, LEFT, RIGHT)
    columns = []
    for one in years:
        rules = cii_rules(one)
        needed = rating.required(cii.cii_type, cii.capacity, one, rules) or Decimal(0)
        columns.append(
            (x(one), x(one + 1), rating.boundaries(cii.cii_type, cii.capacity, needed, rules))
        )
    canvas = Canvas(WIDTH, HEIGHT, "The rating bands by year, with the ship's CII on them")
    low, high = min(value, float(columns[-1][2][0])), max(value, float(columns[0][2][-1]))
    y = value_axis(canvas, low * 0.97, high * 1.03)
    _paint_bands(canvas, y, columns)
    for one in years[1::2]:
        canvas.text(x(one + 0.5), HEIGHT - 6, str(one), "middle")
    start = x(min(year, years[-1]) + 0.5)
    canvas.line([(start, y(value)), (RIGHT - 18, y(value))], INK, 1.5, dashed=True)
    canvas.dot(start, y(value), INK)
    return canvas.svg()


def running(cii: Cii, year: int) -> SafeString:
    values = [float(value) for _, value in cii.running]
    span = [*values, *map(float, cii.boundaries)]
    canvas = Canvas(WIDTH, HEIGHT, "The CII from 1 January to each month's end")
    y, x = value_axis(canvas, min(span) * 0.97, max(span) * 1.03), year_axis(canvas, year)
    if cii.boundaries:
        _paint_bands(canvas, y, [(LEFT, RIGHT, cii.boundaries)])
    points = [(x(at.timestamp()), y(float(value))) for at, value in cii.running]
    canvas.line(points, INK, 2)
    canvas.dot(*points[-1], INK)
    return canvas.svg()
