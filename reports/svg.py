"""The canvas, under its released name."""

from fueleu.web.svg import Canvas, Scale, round_ticks

__all__ = ["Canvas", "Scale", "round_ticks"]
