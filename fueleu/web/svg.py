"""A small SVG canvas. It uses attributes only, so a browser and WeasyPrint draw it alike."""

from dataclasses import dataclass
from math import ceil, floor, log10

from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from fueleu.web.templatetags.figures import exact

INK, MUTED, GRID = "#1b2733", "#566573", "#dde3e9"
BLUE, GREEN, RED, AMBER = "#1f5f99", "#1a7a52", "#b3372c", "#a86a00"
FONT_SIZE = 12


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        span = (self.high - self.low) or 1
        return round(self.start + (value - self.low) / span * (self.end - self.start), 1)


def round_ticks(low: float, high: float, about: int = 4) -> list[float]:
    """Round values that enclose the range."""
    rough = ((high - low) or 1) / about
    power = 10 ** floor(log10(rough))
    step = next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= rough)
    first, last = floor(low / step), ceil(high / step)
    return [round(index * step, 10) for index in range(first, max(last, first + 1) + 1)]


class Canvas:
    def __init__(self, width: int, height: int, description: str) -> None:
        self.width, self.height, self.description = width, height, description
        self.shapes: list[str] = []

    def _add(self, tag: str, content: str = "", **attributes: object) -> None:
        named = {name.replace("_", "-"): value for name, value in attributes.items()}
        self.shapes.append(format_html("<{0}{1}>{2}</{0}>", tag, flatatt(named), content))

    def bar(self, x1: float, x2: float, y: float, height: float, colour: str) -> None:
        width = round(max(abs(x2 - x1), 1), 1)
        self._add("rect", x=min(x1, x2), y=y, width=width, height=height, fill=colour)

    def line(
        self, points: list[tuple[float, float]], colour: str, width: float = 1, dashed: bool = False
    ) -> None:
        dashes = {"stroke_dasharray": "5 4"} if dashed else {}
        path = " ".join(f"{x},{y}" for x, y in points)
        self._add(
            "polyline", "", points=path, fill="none", stroke=colour, stroke_width=width, **dashes
        )

    def area(self, points: list[tuple[float, float]], colour: str) -> None:
        self._add("polygon", points=" ".join(f"{x},{y}" for x, y in points), fill=colour)

    def dot(self, x: float, y: float, colour: str) -> None:
        self._add("circle", cx=x, cy=y, r=4, fill=colour)

    def text(
        self, x: float, y: float, words: str, anchor: str = "start", colour: str = MUTED
    ) -> None:
        self._add("text", words, x=x, y=y, text_anchor=anchor, fill=colour, font_size=FONT_SIZE)

    def svg(self) -> SafeString:
        return format_html(
            '<svg class="chart" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" '
            'aria-label="{}" font-family="DejaVu Sans, CJK, sans-serif">{}</svg>',
            self.width,
            self.height,
            self.description,
            mark_safe("".join(self.shapes)),  # Each shape was escaped as it was made.
        )


def value_axis(canvas: Canvas, low: float, high: float) -> Scale:
    """Draws the vertical axis with its grid, and returns its scale."""
    ticks = round_ticks(low, high)
    y = Scale(ticks[0], ticks[-1], canvas.height - 24, 10)
    for tick in ticks:
        canvas.line([(56, y(tick)), (canvas.width - 4, y(tick))], GRID if tick else MUTED)
        canvas.text(50, y(tick) + 4, exact(str(tick)).replace("-", "\N{MINUS SIGN}"), "end")
    return y
