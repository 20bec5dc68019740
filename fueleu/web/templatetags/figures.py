"""How figures look on pages and statements."""

from decimal import Decimal

from django import template

from fueleu.rules import figures, steps

register = template.Library()
NOTHING = "\N{EM DASH}"

Number = Decimal | int | str | None


@register.filter
def number(value: Number, places: int = 0) -> str:
    if value is None or value == "":
        return NOTHING
    return steps.number(Decimal(value), places)


@register.filter
def signed(value: Number, places: int = 0) -> str:
    positive = value and figures.rounded(Decimal(value), places) > 0
    return ("+" if positive else "") + number(value, places)


@register.filter
def tonnes(grams: Number, places: int = 3) -> str:
    """A balance in grams, as signed tonnes."""
    if grams is None or grams == "":
        return NOTHING
    return signed(Decimal(grams) / figures.GRAMS_PER_TONNE, places)


@register.filter
def headline_tonnes(grams: Number) -> str:
    """Whole tonnes, unless that would hide a small surplus or deficit."""
    is_small = grams and abs(Decimal(grams)) < figures.GRAMS_PER_TONNE
    return tonnes(grams, 3 if is_small else 0)


@register.filter
def gigajoules(megajoules: Decimal) -> str:
    return number(megajoules / 1000)


@register.filter
def euros(value: Number) -> str:
    return NOTHING if value is None or value == "" else f"EUR\N{NO-BREAK SPACE}{number(value)}"


@register.filter
def exact(value: Number) -> str:
    return NOTHING if value is None or value == "" else figures.plain(Decimal(value))


@register.filter
def or_words(figure: str, words: str) -> str:
    """For a document, in which a dash would leave the reader to guess why there is no figure."""
    return words if figure == NOTHING else figure


@register.filter
def percent(share: Decimal) -> str:
    return steps.percent(share)


register.filter("moment", figures.moment)


@register.filter
def typed_tonnes(grams: int) -> str:
    """As it would be typed into a form, to the gram."""
    return f"{(grams / figures.GRAMS_PER_TONNE).normalize():f}"
