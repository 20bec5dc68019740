"""The charts that pages and statements share."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from decimal import Decimal
from itertools import accumulate

from django.utils.safestring import SafeString
from django.utils.text import Truncator

from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import new_year
from fueleu.rules.rulesets import later_limits
from fueleu.rules.vocabulary import FuelClass
from fueleu.rules.voyages.itinerary import LegLine
from fueleu.web.svg import BLUE, GREEN, INK, MUTED, RED, Canvas, Scale, value_axis
from fueleu.web.templatetags.figures import number, tonnes

WIDTH, HEIGHT, ROW = 390, 200, 26
MOST_FUELS = 7

Bar = tuple[str, float, str, str]
"""Its label, length, colour and caption."""


def bars(
    rows: Sequence[Bar], description: str, width: int = WIDTH, also_fits: Sequence[float] = ()
) -> SafeString:
    canvas = Canvas(width, ROW * len(rows) + 6, description)
    values = [0, *also_fits, *(value for _, value, _, _ in rows)]
    x = Scale(min(values), max(values), 150, width - 75)
    for index, (label, value, colour, caption) in enumerate(rows):
        y = 5 + index * ROW
        canvas.text(0, y + 13, Truncator(label).chars(21), colour=INK)
        canvas.bar(x(0), x(value), y, ROW - 8, colour)
        canvas.text(width - 2, y + 13, caption, "end", INK)
    canvas.line([(x(0), 0), (x(0), canvas.height)], MUTED)
    return canvas.svg()


def balances(
    named_grams: Sequence[tuple[str, Decimal | int]],
    by: str = "ship",
    also_fits: Sequence[float] = (),
) -> SafeString:
    rows = [(n, float(g), RED if g < 0 else GREEN, f"{tonnes(g, 0)} t") for n, g in named_grams]
    return bars(rows, f"Compliance balance by {by}, in tonnes of CO2eq", also_fits=also_fits)


def penalties(named_euros: Sequence[tuple[str, Decimal]], by: str = "ship") -> SafeString:
    rows = [(name, float(eur), RED, number(eur)) for name, eur in named_euros]
    return bars(rows, f"Penalties by {by}, in euros")


def fuel_mix(result: Result) -> SafeString:
    energy: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for use in result.fuels:
        as_fossil = use.factors.fuel_class is FuelClass.FOSSIL
        name = f"Unproven: {use.factors.name}" if use.factors.unproven else use.factors.name
        energy[_short(name), MUTED if as_fossil else GREEN] += use.allocated_mj
    energy["Shore power", BLUE] = result.shore_power_mj
    ranked = sorted(((key, mj) for key, mj in energy.items() if mj), key=lambda item: -item[1])
    if len(ranked) > MOST_FUELS:
        rest = sum((mj for _, mj in ranked[MOST_FUELS - 1 :]), Decimal(0))
        ranked[MOST_FUELS - 1 :] = [(("All others", MUTED), rest)]
    rows = [
        (name, float(mj), colour, f"{number(mj / result.energy_mj * 100, 1)} %")
        for (name, colour), mj in ranked
    ]
    return bars(rows, "Share of the energy in scope by fuel")


def _short(name: str) -> str:
    """ "Heavy fuel oil (HFO)" is "HFO" where room is short."""
    words, bracket, short = name.rstrip(")").partition(" (")
    lead = "Unproven " if words.startswith("Unproven") else ""
    return lead + short if bracket and len(name) > 20 else name


def year_axis(canvas: Canvas, year: int) -> Scale:
    x = Scale(new_year(year).timestamp(), new_year(year + 1).timestamp(), 56, canvas.width - 4)
    for month in range(1, 13, 2):
        first = datetime(year, month, 1, tzinfo=UTC)
        canvas.text(x(first.timestamp()), canvas.height - 6, f"{first:%b}")
    return x


def intensity_against_limit(result: Result, rules: RuleSet) -> SafeString:
    """The year's limit and the next two, against the ship's intensity."""
    assert result.intensity is not None
    intensity = float(result.intensity)
    start = rules.cut(result.year).from_year
    by_year = {start: result.limit} | later_limits(rules.code, result.year)
    years = list(by_year)[:3]
    limits = [float(by_year[year]) for year in years]
    end = max(years[-1] + 5, result.year + 1)
    canvas = Canvas(WIDTH, HEIGHT, "The ship's GHG intensity against the limits, in gCO2eq/MJ")
    y = value_axis(canvas, min(intensity, *limits) - 2, max(intensity, *limits) + 2)
    x = Scale(start, end, 56, WIDTH - 4)
    steps = []
    for first, after, limit in zip(years, [*years[1:], end], limits, strict=True):
        steps += [(x(first), y(limit)), (x(after), y(limit))]
        canvas.text(x(first), HEIGHT - 6, str(first))
        offset = 15 if intensity >= limit else -6
        canvas.text(x(after) - 5, y(limit) + offset, f"Limit {limit:.2f}", "end", BLUE)
    canvas.line(steps, BLUE, 2)
    colour, above = (RED, True) if result.intensity > result.limit else (GREEN, False)
    canvas.line([(56, y(intensity)), (WIDTH - 4, y(intensity))], colour, 1.5, dashed=True)
    canvas.dot(x(result.year + 0.5), y(intensity), colour)
    canvas.text(
        60, y(intensity) + (-9 if above else 18), f"This ship {intensity:.2f}", colour=colour
    )
    return canvas.svg()


def cumulative_balance(legs: Sequence[LegLine], year: int) -> SafeString:
    totals = [float(grams) / 1e6 for grams in accumulate(leg.balance_g for leg in legs)]
    canvas = Canvas(WIDTH, HEIGHT, "The balance through the year, in tonnes of CO2eq")
    y, x = value_axis(canvas, min(0, *totals), max(0, *totals)), year_axis(canvas, year)
    points = [(x(legs[0].start.timestamp()), y(0))]
    points += [(x(leg.end.timestamp()), y(value)) for leg, value in zip(legs, totals, strict=True)]
    colour = RED if totals[-1] < 0 else GREEN
    canvas.line(points, colour, 2)
    canvas.dot(*points[-1], colour)
    return canvas.svg()
